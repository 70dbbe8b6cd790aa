using System.Numerics;
using CSparse.Complex.Factorization;
using CSparse.Storage;

namespace Penstock.Grid;

/// <summary>
/// Proves how far the losses of any load flow can lie under their tangent at a given one, V₀. With that flow's weights c = β + jμ, and C = diag(c),
/// <code>
/// Σ βᵢ·Pᵢ + Σ μᵢ·Qᵢ + Σ νᵢ·|Vᵢ|² = Vᴴ·M·V,   M = (C·Y + (C·Y)ᴴ)/2 + diag(ν).
/// </code>
/// μ is zero except where Q is given, and ν except where |V| is held, so between two flows of one period only Σ β·P changes. Write V = V₀ + W,
/// with W zero at the reference bus, and strike that bus from M and from r = M·V₀. If M is then positive definite, as its Cholesky factor shows,
/// <code>
/// Σ β·(P − P₀) = 2·Re(Wᴴ·r) + Wᴴ·M·W ≥ −rᴴ·M⁻¹·r.
/// </code>
/// Any ν will do. The one that makes r zero proves the tangent itself; if M is not definite there, a larger one may prove a lower plane.
/// </summary>
internal static class LossCertificate
{
    // Added to ν [pu]. What a shift costs grows with its square.
    private static readonly double[] Shifts = [0, 1e-4, 1e-3, 4e-3, 1.6e-2, 6.4e-2];

    /// <summary>The most by which the losses can undercut the tangent [MW]; null if nothing is proven. For a network with one reference bus.</summary>
    public static double? MarginMW(LoadFlow solver, PowerFlow flow)
    {
        // At a reactive limit a bus trades its held voltage for a given Q, and the argument needs one or the other throughout.
        if (solver.Network.ReactiveLimits) return null;
        var (buses, voltages) = (solver.Buses, flow.Voltages);
        var (residual, solved) = (new Complex[buses.Count], new Complex[buses.Count]);
        Form(solver, flow, new double[buses.Count], strikesReference: false).Multiply(voltages, residual);
        double[] stationary = [.. buses.Select((bus, b) => bus.VoltagePu is null ? 0 : -(residual[b] / voltages[b]).Real)];
        foreach (var shift in Shifts)
        {
            double[] nu = [.. buses.Select((bus, b) => bus.VoltagePu is null ? 0 : stationary[b] + shift)];
            if (Factor(Form(solver, flow, nu, strikesReference: true), solver.Admittances.Order) is not { } factor) continue;
            Complex[] r = [.. buses.Select((bus, b) => bus.IsReference ? 0 : residual[b] + nu[b] * voltages[b])];
            factor.Solve(r, solved);

            // The second term covers rounding and the load flow's own tolerance.
            return solver.Network.BaseMVA * (1.001 * r.Zip(solved, (a, b) => (Complex.Conjugate(a) * b).Real).Sum() + 10 * buses.Count * solver.TolerancePu);
        }

        return null;
    }

    private static CompressedColumnStorage<Complex> Form(LoadFlow solver, PowerFlow flow, double[] nu, bool strikesReference)
    {
        var y = solver.Admittances.Matrix;
        var entries = new CoordinateStorage<Complex>(nu.Length, nu.Length, 2 * y.NonZerosCount + nu.Length);
        foreach (var (i, k, admittance) in y.EnumerateIndexedAsValueTuples().Where(entry => !IsStruck(entry.row) && !IsStruck(entry.column)))
        {
            var half = flow.Weights[i] * admittance / 2;
            entries.At(i, k, half);
            entries.At(k, i, Complex.Conjugate(half));
        }

        for (var b = 0; b < nu.Length; b++) entries.At(b, b, IsStruck(b) ? 1 : nu[b]);
        return CompressedColumnStorage<Complex>.OfIndexed(entries);

        bool IsStruck(int bus) => strikesReference && solver.Buses[bus].IsReference;
    }

    // Null unless the matrix is positive definite with room for the factor's own rounding, which is taken off its diagonal.
    private static SparseCholesky? Factor(CompressedColumnStorage<Complex> matrix, int[] order)
    {
        var rounding = 1e-13 * matrix.L1Norm();
        for (var k = 0; k < matrix.ColumnCount; k++)
        {
            var diagonal = Array.IndexOf(matrix.RowIndices, k, matrix.ColumnPointers[k], matrix.ColumnPointers[k + 1] - matrix.ColumnPointers[k]);
            if (diagonal >= 0) matrix.Values[diagonal] = matrix.Values[diagonal].Real - rounding;
        }

        return Factors.OrNull(() => SparseCholesky.Create(matrix, order));
    }
}
