using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Schedules;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Fixed-head scheduling after Kavitha and Ratchagar, "A Simplified Lagrangian Multiplier Approach for Fixed Head
/// Short-Term Hydrothermal Scheduling".
/// <code>
/// min Σₜ lengthₜ·Σᵢ Fᵢ(Pᵢₜ)   subject to   Σ P − loss(P) = Dₜ  (λₜ)   and   Wⱼ = Σₜ lengthₜ·qⱼ(Pⱼₜ) = Vⱼ  (γⱼ).
/// </code>
/// At the minimum Fᵢ′ = γⱼ·qⱼ′ = λₜ for every unit within its limits. For given water values γ these equations fix each
/// λₜ (<see cref="Coordination"/>), which leaves one equation for each reservoir, W(γ) = V
/// (<see cref="WaterValueIteration"/>).
/// The thermal units enter as their equivalent plant. Losses and linear discharge curves need several such solves, each
/// about the dispatch of the one before (<see cref="PeriodModel"/>). The dual value at the last multipliers is the
/// bound (<see cref="DualBound"/>).
/// </summary>
internal static class NewtonMethod
{
    private const int MaxRounds = 2000;
    private const int LargeFleet = 20;

    // The rounds end when the coordination equations and the balance hold to this share of the price and the demand.
    private const double Tolerance = 1e-9;

    // The proximal weight of a linear discharge curve falls by this factor in each round.
    private const double ProximalDecay = 0.2;

    // Its floor, as a share of the starting price over the peak demand. At zero the dispatch would not be unique.
    private const double MinProximalWeight = 1e-5;

    // Far from the solution a tangent may say that a unit delivers nothing, and the factor is a divisor.
    private const double MinDeliveryFactor = 0.05;

    // A budget missed by more than this share is named as a cause. The iteration meets one a thousand times closer.
    private const double BudgetTolerance = 1e-7;

    /// <exception cref="UnsupportedCaseException">The case is not a fixed-head problem.</exception>
    public static BestKnown Run(IndexedCase indexedCase, IncumbentTracker tracker, CancellationToken cancellation)
    {
        var system = FixedHeadSystem.From(indexedCase, out var objections)
            ?? throw new UnsupportedCaseException(objections);
        if (Feasibility.Refute(system) is { } refuted)
            return refuted;

        tracker.Enter("solving for the water values");
        var newton = new WaterValueIteration(system, cancellation);
        var at =
            system.Losses is null && !system.Hydro.Any(unit => unit.Fit.Curve.HasFlat)
                ? newton.Solve(newton.Start, null)
                : SolveInRounds(system, newton);
        var schedule = FixedHeadSchedule.From(
            system,
            at,
            [.. at.WaterValues.Select((gamma, r) => newton.HasZeroWaterValue(at, r) ? 0 : gamma)]
        );
        var audit = Audit.Check(indexedCase, schedule);
        var dual = DualBound.At(system, at);
        if (!audit.Passed)
            return Failure(system, newton, at, audit, dual) with { Iterations = newton.Steps };

        // Every unit runs throughout, so no schedule pays less for starts and for running.
        var bound = dual + audit.Costs.Switching + audit.Costs.HydroRunning;
        schedule = MarginalValues.In(schedule, system, at);
        tracker.Post(schedule, audit.Costs);
        tracker.Post(bound);
        return new()
        {
            Schedule = schedule,
            Costs = audit.Costs,
            Bound = bound,
            Iterations = newton.Steps,
        };
    }

    /// <summary>
    /// For the default method: a large fleet that always runs is far quicker to schedule as its equivalent plant than
    /// unit by unit.
    /// Null if the case is not such a one, or the result is not proven to be within the gap.
    /// </summary>
    public static BestKnown? RunIfItPays(
        IndexedCase indexedCase,
        double gap,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        if (
            indexedCase.Case.ThermalUnits.Length < LargeFleet
            || Scope.Objections(indexedCase.Stated, SolveMethod.Newton).Count > 0
        )
            return null;
        try
        {
            // The gap is a share of the cost however small that is, so that the choice is the same in any currency.
            var bestKnown = Run(indexedCase, tracker, cancellation);
            return bestKnown.Costs is { } costs && costs.Total - bestKnown.ProvenBound <= gap * costs.GapScaleAbove(0)
                ? bestKnown
                : null;
        }
        catch (UnsupportedCaseException)
        {
            return null;
        }
    }

    private static Coordination SolveInRounds(FixedHeadSystem system, WaterValueIteration newton)
    {
        var peakMW = system.PeakMW;
        var unitMW = system
            .Hydro.Select(unit => unit.Fit.Curve.MaxMW)
            .Where(mw => mw > 0)
            .DefaultIfEmpty(peakMW)
            .Average();
        double[] leastMW = [.. system.Sources.Select(source => source.Curve.MinMW)];
        Coordination? at = null;
        for (var round = 0; round < MaxRounds; round++)
        {
            // A smaller proximal weight allows a longer step in a round, but converges only from a closer start.
            var linearUnitWeight =
                newton.StartPrice * Math.Max(MinProximalWeight / peakMW, Math.Pow(ProximalDecay, round) / unitMW);
            PeriodModel[] models =
            [
                .. system.DemandMW.Select(
                    (_, t) =>
                        PeriodModel.About(
                            system,
                            t,
                            at?.PowerMW[t] ?? leastMW,
                            at?.Prices[t] ?? newton.StartPrice,
                            linearUnitWeight,
                            minDeliveryFactor: MinDeliveryFactor
                        )
                ),
            ];
            at = newton.Solve(at?.WaterValues ?? newton.Start, models);
            if (models.Zip(at.PowerMW, at.Prices).All(period => HasSettled(period.First, period.Second, period.Third)))
                break;
        }

        return at!;

        bool HasSettled(PeriodModel model, double[] powerMW, double price)
        {
            double[] movedMW = [.. powerMW.Zip(model.CentreMW, (now, before) => now - before)];
            return movedMW
                    .Zip(model.ProximalWeight)
                    .All(source =>
                        Math.Abs(source.First) * source.Second <= Tolerance * Math.Max(newton.StartPrice, price)
                    )
                && (system.Losses?.BeyondTangentMW(system.RowMW(movedMW)) ?? 0) <= Tolerance * peakMW;
        }
    }

    /// <summary>
    /// Why the audit refused the schedule: a proof that there is none, a feature that binds, or failing those, the
    /// broken rule.
    /// </summary>
    private static BestKnown Failure(
        FixedHeadSystem system,
        WaterValueIteration newton,
        Coordination at,
        AuditReport audit,
        double dual
    )
    {
        var reservoirs = system.IndexedCase.Case.Reservoirs;
        var missed = Enumerable
            .Range(0, reservoirs.Length)
            .Where(r =>
                !system.Budgets[r].Widened(BudgetTolerance * Math.Abs(system.Budgets[r].High)).Contains(at.WaterUsed[r])
            )
            .ToList();
        var overdrawn = missed.FindAll(r => at.WaterUsed[r] > system.Budgets[r].High);
        var isBalanced = audit.Violations.All(violation => violation.Rule != "power_balance");
        if (overdrawn.Count > 0 && isBalanced && newton.HasDiverged(at))
        {
            var ceiling = DualBound.Ceiling(system);
            return new()
            {
                Bound = dual > ceiling + Math.Abs(ceiling) + 1 ? double.PositiveInfinity : double.NegativeInfinity,
                Reasons =
                [
                    .. overdrawn.Select(r =>
                        Feasibility
                            .PlaceOf(system, r)
                            .Problem(
                                "there is too little water for the demand. "
                                    + "It can be met if this water budget rises from "
                                    + $"{Used(system.Budgets[r].High)} to {Used(at.WaterUsed[r])}"
                                    + (overdrawn.Count > 1 ? ", and the others as listed." : ".")
                            )
                    ),
                ],
            };
        }

        if (isBalanced && overdrawn.Count == 0 && missed.All(r => newton.HasZeroWaterValue(at, r)))
        {
            UnsupportedCaseException.ThrowIfAny([
                .. missed.Select(r =>
                    Scope.Objection(
                        SolveMethod.Newton,
                        Feasibility.PlaceOf(system, r),
                        "a water budget that forces waste: the turbines must use "
                            + $"{Used(system.Budgets[r].Low)}, but the cheapest schedule needs only "
                            + $"{Used(at.WaterUsed[r])}",
                        "Lower the budget to that, allow spill"
                    )
                ),
            ]);
            UnsupportedCaseException.ThrowIfAny([
                .. audit
                    .Violations.Where(violation => violation.Rule == "volume")
                    .DistinctBy(violation => violation.Item)
                    .Select(violation =>
                        Scope.Objection(
                            SolveMethod.Newton,
                            Place.OfItem("reservoirs", system.IndexedCase.ReservoirAt(violation.Item), violation.Item)[
                                violation.Value < violation.Limit ? "min_volume" : "max_volume"
                            ],
                            "a limit of volume that binds within the horizon, as this one does in period "
                                + $"{violation.Period + 1}",
                            "Widen it"
                        )
                    ),
            ]);
        }

        return new()
        {
            Reasons =
            [
                Place.Root.Problem(
                    $"Newton's method ended without a schedule that holds ({audit.Violations[0].Message}). "
                        + "Try the auto method."
                ),
            ],
        };

        string Used(double volume) => Feasibility.Volume(system, volume);
    }
}
