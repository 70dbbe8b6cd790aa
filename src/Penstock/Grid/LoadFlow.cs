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
    private const int MaxIterations = 25;
    private const double FinestTolerancePu = 1e-10;

    // A diagonal pivot, which keeps the ordering's sparsity, is taken if it is at least this fraction of the largest.
    private const double PivotThreshold = 1e-3;

    // After a step that cuts the mismatch by this factor the Jacobian hardly changes, and its factors serve again.
    private const double Contraction = 1e-2;

    // The rounding of a mismatch, as a share of the largest admittance: some twenty units in the last place.
    private const double MismatchRounding = 4e-15;

    // A bus this close to its reactive limit keeps its voltage. It is above the load flow's own error.
    private const double ReactiveToleranceMVAr = 1e-6;

    // A message leaves out buses with less than this share of the largest mismatch.
    private const double MinMismatchShareNamed = 0.01;

    private static readonly ConditionalWeakTable<IndexedCase, LoadFlow> Known = [];

    private readonly int[] order;
    private readonly bool[] isReference;

    /// <summary>For a valid network in which every island has a reference bus.</summary>
    public LoadFlow(IReadOnlyList<Bus> buses, AcNetwork network)
    {
        Buses = buses;
        Network = network;
        Admittances = new(buses, network);
        order = [.. Admittances.Order.SelectMany(b => new[] { 2 * b, 2 * b + 1 })];
        isReference = [.. buses.Select(bus => bus.IsReference)];

        // A branch of next to no impedance makes the rounding of a mismatch large.
        TolerancePu = Math.Max(FinestTolerancePu, MismatchRounding * Admittances.Matrix.Values.Max(y => y.Magnitude));
    }

    public IReadOnlyList<Bus> Buses { get; }

    public AcNetwork Network { get; }

    public Admittances Admittances { get; }

    /// <summary>The largest mismatch of a converged flow.</summary>
    public double TolerancePu { get; }

    /// <summary>That of a case, ordered once for all its audits and models; null without an AC network.</summary>
    public static LoadFlow? Of(IndexedCase indexedCase) =>
        indexedCase.Case.AcNetwork is { } network
            ? Known.GetValue(indexedCase, _ => new(indexedCase.Case.Buses, network))
            : null;

    /// <param name="period">Whose demand to serve.</param>
    /// <param name="supplyMW">The power put in at each bus. That at a reference bus is not used.</param>
    /// <param name="warm">
    /// A flow to start from. If that fails, or there is none, the start is the network's own.
    /// </param>
    public PowerFlow Solve(int period, IReadOnlyList<double> supplyMW, PowerFlow? warm = null)
    {
        var specified = new Complex[Buses.Count];
        var voltages = new Complex[Buses.Count];
        var holdsVoltage = new bool[Buses.Count];
        var isWarm = warm is { Converged: true };
        for (var b = 0; b < specified.Length; b++)
        {
            var bus = Buses[b];
            var start = isWarm ? warm!.Voltages[b] : Buses[b].StartVoltagePu;
            specified[b] = new Complex(supplyMW[b] - bus.DemandMW[period], -bus.DemandMVAr[period]) / Network.BaseMVA;
            (voltages[b], holdsVoltage[b]) = bus.VoltagePu is { } held
                ? (start * (held / start.Magnitude), true)
                : (start, false);
        }

        for (var iterations = 0; ; )
        {
            if (Iterate(specified, voltages, holdsVoltage, ref iterations) is { } mismatches)
                return isWarm
                    ? Solve(period, supplyMW)
                    : new(this, iterations, voltages, holdsVoltage, Divergence(mismatches));
            if (!(Network.ReactiveLimits && SwitchPvBusesToPq(period, specified, voltages, holdsVoltage)))
                return new(this, iterations, voltages, holdsVoltage, null);
        }
    }

    /// <summary>
    /// −∂P_ref/∂P − j·∂P_ref/∂Q for each bus, and one at a reference bus. NaN where the Jacobian is singular.
    /// </summary>
    public Complex[] Weights(Complex[] voltages, bool[] holdsVoltage)
    {
        var gradient = new double[order.Length];
        var y = new double[order.Length];
        if (Factor(voltages, Admittances.Injections(voltages), holdsVoltage, gradient) is { } jacobian)
            jacobian.SolveTranspose(gradient, y);
        else
            Array.Fill(y, double.NaN);
        return [.. isReference.Select((isOne, b) => isOne ? Complex.One : new(-y[2 * b], -y[2 * b + 1]))];
    }

    /// <returns>Null once converged; otherwise the mismatches of the iterate that came closest.</returns>
    private double[]? Iterate(Complex[] specified, Complex[] voltages, bool[] holdsVoltage, ref int iterations)
    {
        var closest = default((double Worst, double[] Mismatches)?);
        var step = new double[order.Length];
        var jacobian = default(SparseLU);
        var last = 0.0;
        for (var k = 0; ; k++, iterations++)
        {
            var power = Admittances.Injections(voltages);
            var mismatches = new double[order.Length];
            var worst = 0.0;
            for (var b = 0; b < power.Length; b++)
            {
                if (!isReference[b])
                    mismatches[2 * b] = specified[b].Real - power[b].Real;
                if (!holdsVoltage[b])
                    mismatches[2 * b + 1] = specified[b].Imaginary - power[b].Imaginary;
                worst = Math.Max(worst, Math.Max(Math.Abs(mismatches[2 * b]), Math.Abs(mismatches[2 * b + 1])));
            }

            if (worst <= TolerancePu)
                return null;
            if (closest is null || worst < closest.Value.Worst)
                closest = (worst, mismatches);
            if (k == MaxIterations || !double.IsFinite(worst))
                return closest.Value.Mismatches;
            jacobian =
                worst < Contraction * last && worst < Contraction
                    ? jacobian
                    : Factor(voltages, power, holdsVoltage, null);
            last = worst;
            if (jacobian is null)
                return closest.Value.Mismatches;
            jacobian.Solve(mismatches, step);
            for (var b = 0; b < power.Length; b++)
                voltages[b] *= Complex.FromPolarCoordinates(1 + step[2 * b + 1], step[2 * b]);
        }
    }

    // Every bus beyond a reactive limit is fixed at it, and stays so for this solve.
    private bool SwitchPvBusesToPq(int period, Complex[] specified, Complex[] voltages, bool[] holdsVoltage)
    {
        var power = Admittances.Injections(voltages);
        var any = false;
        foreach (var (b, bus) in Buses.Index().Where(bus => holdsVoltage[bus.Index] && !isReference[bus.Index]))
        {
            var mvar = power[b].Imaginary * Network.BaseMVA + bus.DemandMVAr[period];
            var allowed = Math.Clamp(mvar, bus.MinMVAr, bus.MaxMVAr);
            if (Math.Abs(mvar - allowed) <= ReactiveToleranceMVAr)
                continue;
            specified[b] = new(specified[b].Real, (allowed - bus.DemandMVAr[period]) / Network.BaseMVA);
            holdsVoltage[b] = false;
            any = true;
        }

        return any;
    }

    /// <summary>The factors of J, or null if it is singular. Adds g to the gradient, if there is one.</summary>
    private SparseLU? Factor(Complex[] voltages, Complex[] power, bool[] holdsVoltage, double[]? gradient)
    {
        var y = Admittances.Matrix;
        var starts = new int[order.Length + 1];
        var rows = ArrayPool<int>.Shared.Rent(4 * y.NonZerosCount);
        var values = ArrayPool<double>.Shared.Rent(4 * y.NonZerosCount);
        var count = 0;
        for (var column = 0; column < order.Length; starts[++column] = count)
        {
            var k = column / 2;
            var isAngle = column % 2 == 0;
            if (isAngle ? isReference[k] : holdsVoltage[k])
            {
                rows[count] = column;
                values[count++] = 1;
                continue;
            }

            for (var entry = y.ColumnPointers[k]; entry < y.ColumnPointers[k + 1]; entry++)
            {
                var i = y.RowIndices[entry];
                var term = voltages[i] * Complex.Conjugate(y.Values[entry] * voltages[k]);
                var own = i == k ? power[i] : 0;
                var slope = isAngle ? Complex.ImaginaryOne * (own - term) : own + term;
                if (isReference[i])
                    gradient?[column] += slope.Real;
                else
                {
                    rows[count] = 2 * i;
                    values[count++] = slope.Real;
                }
                if (!holdsVoltage[i])
                {
                    rows[count] = 2 * i + 1;
                    values[count++] = slope.Imaginary;
                }
            }
        }

        var factors = Factors.OrNull(() =>
            SparseLU.Create(new SparseMatrix(order.Length, order.Length, values, rows, starts), order, PivotThreshold)
        );
        ArrayPool<int>.Shared.Return(rows);
        ArrayPool<double>.Shared.Return(values);
        return factors;
    }

    private string Divergence(double[] mismatches)
    {
        var worst = Buses
            .Select(
                (bus, b) => (bus.Name, MVA: double.Hypot(mismatches[2 * b], mismatches[2 * b + 1]) * Network.BaseMVA)
            )
            .OrderByDescending(bus => bus.MVA)
            .Take(5)
            .ToList();
        var named = worst
            .Where(bus => !(bus.MVA < MinMismatchShareNamed * worst[0].MVA))
            .Select(bus => $"bus {bus.Name} ({Words.Number(bus.MVA, 4)} MVA)");
        return "the load flow does not converge. At its closest, the mismatch was largest at "
            + $"{Words.List([.. named])}. Check the loads and impedances there: "
            + "the network may be unable to carry them.";
    }
}
