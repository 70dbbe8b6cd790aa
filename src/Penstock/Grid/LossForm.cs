using System.Numerics;
using CSparse.Complex.Factorization;
using CSparse.Storage;
using Penstock.Numerics;

namespace Penstock.Grid;

/// <summary>
/// The Hermitian form Vᴴ·M(y)·V = Σ βᵢ·Pᵢ + Σ yᵢ·gᵢ for a flow's delivery factors β, where gᵢ is what a load flow is
/// given at bus i: |Vᵢ|² if it holds its voltage, otherwise Qᵢ. M(y) is the Hermitian part of diag(β)·Y + diag(y)·R,
/// with row i of R that of the identity or of j·Y.
/// </summary>
internal sealed class LossForm
{
    // The allowance for a Cholesky factor's backward error, as a share of the matrix's norm.
    private const double FactorRounding = 1e-14;

    private readonly LoadFlow solver;
    private readonly (int Row, int Column, Complex Weighted, Complex Given)[] entries;

    public LossForm(LoadFlow solver, PowerFlow flow)
    {
        this.solver = solver;
        entries =
        [
            .. solver
                .Admittances.Matrix.EnumerateIndexedAsValueTuples()
                .Select(y =>
                    (
                        y.row,
                        y.column,
                        flow.Weights[y.row].Real * y.value,
                        Holds(y.row) ? (y.row == y.column ? Complex.One : 0) : Complex.ImaginaryOne * y.value
                    )
                ),
        ];
    }

    public int Size => solver.Buses.Count;

    public bool Holds(int bus) => solver.Buses[bus].VoltagePu is not null;

    /// <summary>R·x.</summary>
    public Complex[] Given(Complex[] x)
    {
        var product = new Complex[Size];
        foreach (var (row, column, _, given) in entries)
            product[row] += given * x[column];
        return product;
    }

    public CompressedColumnStorage<Complex> Matrix(double[] y)
    {
        var matrix = new CoordinateStorage<Complex>(Size, Size, 2 * entries.Length);
        foreach (var (i, k, weighted, given) in entries)
        {
            var half = (weighted + y[i] * given) / 2;
            matrix.At(i, k, half);
            matrix.At(k, i, Complex.Conjugate(half));
        }

        return CompressedColumnStorage<Complex>.OfIndexed(matrix);
    }

    /// <summary>Vᴴ·M(y)·V.</summary>
    public double At(double[] y, Complex[] voltages) =>
        entries.Sum(entry =>
            (
                Complex.Conjugate(voltages[entry.Row])
                * (entry.Weighted + y[entry.Row] * entry.Given)
                * voltages[entry.Column]
            ).Real
        );

    /// <summary>
    /// Null unless M(y) is positive definite with room for the factor's own rounding, which is taken off its diagonal.
    /// </summary>
    public SparseCholesky? Factor(double[] y)
    {
        var matrix = Matrix(y);
        var rounding = FactorRounding * matrix.L1Norm();
        for (var k = 0; k < Size; k++)
        {
            var diagonal = Array.IndexOf(
                matrix.RowIndices,
                k,
                matrix.ColumnPointers[k],
                matrix.ColumnPointers[k + 1] - matrix.ColumnPointers[k]
            );
            if (diagonal >= 0)
                matrix.Values[diagonal] = matrix.Values[diagonal].Real - rounding;
        }

        return y.All(double.IsFinite)
            ? Factors.OrNull(() => SparseCholesky.Create(matrix, solver.Admittances.Order))
            : null;
    }
}
