using Penstock.Cases;
using Penstock.Methods.Certified;
using Penstock.Methods.FixedHead;
using Penstock.Physics;

namespace Penstock.Methods.Gradient;

/// <summary>
/// The paper's step 1 asks for any feasible schedule. This is the first that the default method finds without knowing
/// the true costs.
/// </summary>
internal sealed class FeasibleStart(CancellationTokenSource stop) : IProgress<SolveProgress>
{
    // A unit without a limit takes its share of the load as one of this size would.
    private const int LargestUnitMW = 1000;

    /// <returns>A schedule, a proof that there is none, or neither. Its costs mean nothing.</returns>
    public static BestKnown Find(Case @case, SolveOptions options, CancellationToken cancellation)
    {
        // With losses the units share the load by size: an arbitrary start might lie where losses outgrow supply, and
        // no small move leads back.
        var weight = @case is { Losses: null, AcNetwork: null } ? 0 : 1.0;
        var alike = @case with
        {
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(unit =>
                    unit with
                    {
                        Cost = CostCurve.FromPolynomial(0, 0, weight / Math.Clamp(unit.MaxMW, 1, LargestUnitMW)),
                    }
                ),
            ],
            FuelContracts = [.. @case.FuelContracts.Select(contract => contract with { Price = 0 })],
        };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var tracker = new IncumbentTracker(new FeasibleStart(stop));
        var found = Feasibility.Refute(alike)
            ?? CertifiedMethod.Run(new(alike), options with { Threads = 1 }, tracker, stop.Token)
            ?? tracker.Close();
        cancellation.ThrowIfCancellationRequested();
        return found.Schedule is not null || double.IsPositiveInfinity(found.Bound) ? found : new();
    }

    public void Report(SolveProgress value)
    {
        if (value.BestCost is not null)
            stop.Cancel();
    }
}
