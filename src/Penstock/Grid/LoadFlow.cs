using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using CSparse.Double;
using CSparse.Double.Factorization;
using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Grid;

/// <summary>
/// The AC load flow by Newton-Raphson in polar form. It keeps no state between solves, so threads may share it.
/// <code>
/// Sᵢ = Pᵢ + jQᵢ = Σₖ Tᵢₖ,   Tᵢₖ = Vᵢ·conj(Yᵢₖ·Vₖ),   ∂Sᵢ/∂θₖ = j·(δᵢₖ·Sᵢ − Tᵢₖ),   |Vₖ|·∂Sᵢ/∂|Vₖ| = δᵢₖ·Sᵢ + Tᵢₖ.
/// </code>
/// Bus b has the unknowns θ and Δ|V|/|V| and the equations for P and Q, at places 2b and 2b + 1. Where the angle or the
/// magnitude is held, the Jacobian J has a one on its diagonal instead, so one ordering serves for every solve,
/// whichever buses are at a reactive limit.
/// With g the gradient of the reference buses' P, the one solve Jᵀ·y = g gives y = ∂P_ref/∂(P, Q) for all buses at
/// once.
/// The delivery factor is β = −∂P_ref/∂P = 1 − ∂loss/∂P, and the penalty factor 1/β (Yaşar and Fadıl, equation 15).
/// </summary>
internal sealed class LoadFlow
{
    private const int MostIterations = 25;
    private const double FinestTolerancePu = 1e-10;

    // A diagonal pivot, which keeps the ordering's sparsity, is taken if it is at least this fraction of the largest.
    private const double PivotThreshold = 1e-3;

    // After a step that cuts the mismatch by this factor the Jacobian hardly changes, and its factors serve again.
    private const double Contraction = 1e-2;

    private static readonly ConditionalWeakTable<Topology, LoadFlow> Known = [];

    private readonly int[] order;
    private readonly bool[] isReference;

    /// <summary>For a valid network in which every island has a reference bus.</summary>
    public LoadFlow(IReadOnlyList<Bus> buses, AcNetwork network)
    {
        (Buses, Network, Admittances) = (buses, network, new(buses, network));
        order = [.. Admittances.Order.SelectMany(b => new[] { 2 * b, 2 * b + 1 })];
        isReference = [.. buses.Select(bus => bus.IsReference)];

        // A branch of next to no impedance makes the rounding of a mismatch large.
        TolerancePu = Math.Max(FinestTolerancePu, 4e-15 * Admittances.Matrix.Values.Max(y => y.Magnitude));
    }

    public IReadOnlyList<Bus> Buses { get; }

    public AcNetwork Network { get; }

    public Admittances Admittances { get; }

    /// <summary>The largest mismatch of a converged flow.</summary>
    public double TolerancePu { get; }

    /// <summary>That of a case, ordered once for all its audits and models; null without an AC network.</summary>
    public static LoadFlow? Of(Topology topology) =>
        topology.Case.AcNetwork is { } network
            ? Known.GetValue(topology, _ => new(topology.Case.Buses, network))
            : null;

    /// <param name="period">Whose demand to serve.</param>
    /// <param name="supplyMW">The power put in at each bus. That at a reference bus is not used.</param>
    /// <param name="warm">
    /// A flow to start from. If that fails, or there is none, the start is the network's own.
    /// </param>
    public PowerFlow Solve(int period, IReadOnlyList<double> supplyMW, PowerFlow? warm = null)
    {
        var (wanted, voltages, holds) = (new Complex[Buses.Count], new Complex[Buses.Count], new bool[Buses.Count]);
        var isWarm = warm is { Converged: true };
        for (var b = 0; b < wanted.Length; b++)
        {
            var (bus, start) = (Buses[b], isWarm ? warm!.Voltages[b] : Buses[b].StartVoltagePu);
            wanted[b] = new Complex(supplyMW[b] - bus.DemandMW[period], -bus.DemandMVAr[period]) / Network.BaseMVA;
            (voltages[b], holds[b]) = bus.VoltagePu is { } held
                ? (start * (held / start.Magnitude), true)
                : (start, false);
        }

        for (var iterations = 0; ; )
        {
            if (Iterate(wanted, voltages, holds, ref iterations) is { } misses)
                return isWarm ? Solve(period, supplyMW) : new(this, iterations, voltages, holds, Divergence(misses));
            if (!(Network.ReactiveLimits && Release(period, wanted, voltages, holds)))
                return new(this, iterations, voltages, holds, null);
        }
    }

    /// <summary>
    /// −∂P_ref/∂P − j·∂P_ref/∂Q for each bus, and one at a reference bus. NaN where the Jacobian is singular.
    /// </summary>
    public Complex[] Weights(Complex[] voltages, bool[] holds)
    {
        var (gradient, y) = (new double[order.Length], new double[order.Length]);
        if (Factor(voltages, Admittances.Injections(voltages), holds, gradient) is { } jacobian)
            jacobian.SolveTranspose(gradient, y);
        else
            Array.Fill(y, double.NaN);
        return [.. isReference.Select((isOne, b) => isOne ? Complex.One : new(-y[2 * b], -y[2 * b + 1]))];
    }

    /// <returns>Null once converged; otherwise the mismatches of the iterate that came closest.</returns>
    private double[]? Iterate(Complex[] wanted, Complex[] voltages, bool[] holds, ref int iterations)
    {
        var (closest, step) = (default((double Worst, double[] Misses)?), new double[order.Length]);
        var (jacobian, last) = (default(SparseLU), 0.0);
        for (var k = 0; ; k++, iterations++)
        {
            var (power, misses, worst) = (Admittances.Injections(voltages), new double[order.Length], 0.0);
            for (var b = 0; b < power.Length; b++)
            {
                if (!isReference[b])
                    misses[2 * b] = wanted[b].Real - power[b].Real;
                if (!holds[b])
                    misses[2 * b + 1] = wanted[b].Imaginary - power[b].Imaginary;
                worst = Math.Max(worst, Math.Max(Math.Abs(misses[2 * b]), Math.Abs(misses[2 * b + 1])));
            }

            if (worst <= TolerancePu)
                return null;
            if (closest is null || worst < closest.Value.Worst)
                closest = (worst, misses);
            if (k == MostIterations || !double.IsFinite(worst))
                return closest.Value.Misses;
            (jacobian, last) = (
                worst < Contraction * last && worst < Contraction ? jacobian : Factor(voltages, power, holds, null),
                worst
            );
            if (jacobian is null)
                return closest.Value.Misses;
            jacobian.Solve(misses, step);
            for (var b = 0; b < power.Length; b++)
                voltages[b] *= Complex.FromPolarCoordinates(1 + step[2 * b + 1], step[2 * b]);
        }
    }

    // Every bus beyond a reactive limit is fixed at it, and stays so for this solve.
    private bool Release(int period, Complex[] wanted, Complex[] voltages, bool[] holds)
    {
        var (power, any) = (Admittances.Injections(voltages), false);
        foreach (var (b, bus) in Buses.Index().Where(bus => holds[bus.Index] && !isReference[bus.Index]))
        {
            var mvar = power[b].Imaginary * Network.BaseMVA + bus.DemandMVAr[period];
            var allowed = Math.Clamp(mvar, bus.MinMVAr, bus.MaxMVAr);
            if (Math.Abs(mvar - allowed) <= 1e-6)
                continue;
            (wanted[b], holds[b], any) = (
                new(wanted[b].Real, (allowed - bus.DemandMVAr[period]) / Network.BaseMVA),
                false,
                true
            );
        }

        return any;
    }

    /// <summary>The factors of J, or null if it is singular. Adds g to the gradient, if there is one.</summary>
    private SparseLU? Factor(Complex[] voltages, Complex[] power, bool[] holds, double[]? gradient)
    {
        var y = Admittances.Matrix;
        var (starts, rows, values, count) = (
            new int[order.Length + 1],
            ArrayPool<int>.Shared.Rent(4 * y.NonZerosCount),
            ArrayPool<double>.Shared.Rent(4 * y.NonZerosCount),
            0
        );
        for (var column = 0; column < order.Length; starts[++column] = count)
        {
            var (k, isAngle) = (column / 2, column % 2 == 0);
            if (isAngle ? isReference[k] : holds[k])
            {
                (rows[count], values[count++]) = (column, 1);
                continue;
            }

            for (var entry = y.ColumnPointers[k]; entry < y.ColumnPointers[k + 1]; entry++)
            {
                var i = y.RowIndices[entry];
                var (term, own) = (
                    voltages[i] * Complex.Conjugate(y.Values[entry] * voltages[k]),
                    i == k ? power[i] : 0
                );
                var slope = isAngle ? Complex.ImaginaryOne * (own - term) : own + term;
                if (isReference[i])
                    gradient?[column] += slope.Real;
                else
                    (rows[count], values[count++]) = (2 * i, slope.Real);
                if (!holds[i])
                    (rows[count], values[count++]) = (2 * i + 1, slope.Imaginary);
            }
        }

        var factors = Factors.OrNull(() =>
            SparseLU.Create(new SparseMatrix(order.Length, order.Length, values, rows, starts), order, PivotThreshold)
        );
        ArrayPool<int>.Shared.Return(rows);
        ArrayPool<double>.Shared.Return(values);
        return factors;
    }

    private string Divergence(double[] misses)
    {
        var worst = Buses
            .Select((bus, b) => (bus.Name, MVA: double.Hypot(misses[2 * b], misses[2 * b + 1]) * Network.BaseMVA))
            .OrderByDescending(bus => bus.MVA)
            .Take(5)
            .ToList();
        var named = worst
            .Where(bus => !(bus.MVA < 0.01 * worst[0].MVA))
            .Select(bus => $"bus {bus.Name} ({Words.Number(bus.MVA, 4)} MVA)");
        return $"the load flow does not converge. At its closest, the mismatch was largest at {Words.List([.. named])}. Check the loads and impedances there: the network may be unable to carry them.";
    }
}
