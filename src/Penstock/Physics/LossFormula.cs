using System.Collections.Immutable;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Penstock.Physics;

/// <summary>
/// Transmission losses by Kron's formula: loss = Σᵢⱼ Pᵢ·Bᵢⱼ·Pⱼ + Σᵢ B0ᵢ·Pᵢ + B00 [MW], with each source's power P in
/// MW.
/// </summary>
public sealed record LossFormula
{
    /// <summary>
    /// The thermal units, hydro plants and renewables that the rows stand for, by name. Any others cause no loss.
    /// </summary>
    public required ImmutableArray<string> Sources { get; init; }

    /// <summary>
    /// A row and a column for each source [1/MW]; symmetric and positive semidefinite, so the loss is convex.
    /// </summary>
    public required ImmutableArray<ImmutableArray<double>> B { get; init; }

    /// <summary>A pure number for each source; empty if all are zero.</summary>
    public ImmutableArray<double> B0 { get; init; } = [];

    /// <summary>The constant loss [MW].</summary>
    public double B00 { get; init; }

    /// <summary>The loss [MW] at these powers, in the order of the sources.</summary>
    internal double LossMW(ReadOnlySpan<double> powerMW)
    {
        var loss = BeyondTangentMW(powerMW) + B00;
        for (var i = 0; i < powerMW.Length; i++)
            loss += Linear(i) * powerMW[i];
        return loss;
    }

    /// <summary>ΔPᵀ·B·ΔP: how far the loss is above its tangent after the powers change by ΔP.</summary>
    internal double BeyondTangentMW(ReadOnlySpan<double> changeMW)
    {
        var sum = 0.0;
        for (var i = 0; i < changeMW.Length; i++)
            sum += changeMW[i] * Row(i, changeMW);
        return sum;
    }

    /// <summary>∂loss/∂Pᵢ = 2·Σⱼ Bᵢⱼ·Pⱼ + B0ᵢ.</summary>
    internal double IncrementalLoss(int source, ReadOnlySpan<double> powerMW) =>
        2 * Row(source, powerMW) + Linear(source);

    /// <summary>B0ᵢ.</summary>
    internal double Linear(int source) => B0.IsEmpty ? 0 : B0[source];

    /// <summary>That of B's symmetric part, which alone counts in the loss [1/MW].</summary>
    internal double LeastEigenvalue() => Eigensystem().EigenValues.Min(value => value.Real);

    /// <summary>Vectors f with PᵀBP ≤ Σ (f·P)²; equal, but for eigenvalues that rounding has made negative.</summary>
    internal double[][] Factors()
    {
        var system = Eigensystem();
        return
        [
            .. system
                .EigenValues.Index()
                .Where(value => value.Item.Real > 0)
                .Select(value => (Math.Sqrt(value.Item.Real) * system.EigenVectors.Column(value.Index)).ToArray()),
        ];
    }

    private Evd<double> Eigensystem()
    {
        var b = Matrix<double>.Build.DenseOfRows(B.Select(row => row.AsEnumerable()));
        return ((b + b.Transpose()) / 2).Evd(Symmetricity.Symmetric);
    }

    private double Row(int source, ReadOnlySpan<double> powerMW)
    {
        var sum = 0.0;
        for (var j = 0; j < powerMW.Length; j++)
            sum += B[source][j] * powerMW[j];
        return sum;
    }
}
