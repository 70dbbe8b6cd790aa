using System.Numerics;
using Penstock.Cases;

namespace Penstock.Grid;

/// <summary>
/// The state of an AC network in one period. Buses and branches go by their places in the case. If it has not
/// converged, every figure is NaN.
/// </summary>
public sealed class PowerFlow
{
    private readonly LoadFlow solver;
    private readonly Complex[] injectionsPu;
    private readonly bool[] holdsVoltage;

    internal PowerFlow(LoadFlow solver, int iterations, Complex[] voltages, bool[] holdsVoltage, string? failure)
    {
        this.solver = solver;
        this.holdsVoltage = holdsVoltage;
        Iterations = iterations;
        Failure = failure;
        Voltages = failure is null ? voltages : Array.ConvertAll(voltages, _ => Complex.NaN);
        injectionsPu = solver.Admittances.Injections(Voltages);
    }

    /// <summary>The buses, in the order of their indices.</summary>
    public IReadOnlyList<Bus> Buses => solver.Buses;

    /// <summary>The branches, in the order of their indices.</summary>
    public IReadOnlyList<Branch> Branches => solver.Network.Branches;

    /// <summary>Whether the equations were solved.</summary>
    public bool Converged => Failure is null;

    /// <summary>Why they were not, naming the buses; null if they were.</summary>
    public string? Failure { get; }

    /// <summary>The Newton steps taken.</summary>
    public int Iterations { get; }

    /// <summary>The sum of the branches' losses [MW]. What shunts draw is not in it.</summary>
    public double LossesMW =>
        Enumerable.Range(0, solver.Network.Branches.Length).Select(FlowMVA).Sum(flow => (flow.From + flow.To).Real);

    /// <summary>The lowest voltage [pu].</summary>
    public double MinVoltagePu => Voltages.Min(voltage => voltage.Magnitude);

    internal Complex[] Voltages { get; }

    /// <inheritdoc cref="LoadFlow.Weights"/>
    internal Complex[] Weights => field ??= Converged ? solver.Weights(Voltages, holdsVoltage) : Voltages;

    /// <summary>What branches and shunts consume together [MW].</summary>
    internal double ConsumedMW => injectionsPu.Sum(power => power.Real) * solver.Network.BaseMVA;

    /// <summary>Solves the load flow of a case's AC network for any generation.</summary>
    /// <param name="case">A case with an <see cref="Case.AcNetwork"/>.</param>
    /// <param name="period">Whose demand to serve, from 0.</param>
    /// <param name="generationMW">The power put in at each bus. That at the reference bus is not used.</param>
    /// <exception cref="ArgumentException">
    /// The case is not valid or has no AC network or no such period, or there is not one finite power for each bus.
    /// </exception>
    public static PowerFlow Solve(Case @case, int period, IReadOnlyList<double> generationMW)
    {
        ArgumentNullException.ThrowIfNull(generationMW);
        CaseValidator.Require(@case);
        ArgumentOutOfRangeException.ThrowIfNegative(period);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(period, @case.Periods);
        if (@case.AcNetwork is not { } network)
            throw new ArgumentException("The case has no AC network.", nameof(@case));
        if (generationMW.Count != @case.Buses.Length || !generationMW.All(double.IsFinite))
            throw new ArgumentException("Give one finite power for each bus.", nameof(generationMW));
        return new LoadFlow(@case.Buses, network).Solve(period, generationMW);
    }

    /// <summary>A bus's voltage [pu].</summary>
    public Complex VoltagePu(int bus) => Voltages[bus];

    /// <summary>Generation less demand at a bus [MW + j·MVAr].</summary>
    public Complex InjectionMVA(int bus) => injectionsPu[bus] * solver.Network.BaseMVA;

    /// <summary>1 ÷ (1 − ∂loss/∂P): the power needed at a bus to replace one MW at the reference bus.</summary>
    public double PenaltyFactor(int bus) => 1 / Weights[bus].Real;

    /// <summary>The power that enters a branch at each end [MW + j·MVAr].</summary>
    public (Complex From, Complex To) FlowMVA(int branch)
    {
        var (from, to) = solver.Admittances.Flow(branch, Voltages);
        return (from * solver.Network.BaseMVA, to * solver.Network.BaseMVA);
    }

    /// <summary>
    /// The apparent power at a branch's more loaded end, as a fraction of its rating; null if it has none.
    /// </summary>
    public double? Loading(int branch)
    {
        var (from, to) = FlowMVA(branch);
        var rating = solver.Network.Branches[branch].RatingMVA;
        return double.IsFinite(rating) ? Math.Max(from.Magnitude, to.Magnitude) / rating : null;
    }
}
