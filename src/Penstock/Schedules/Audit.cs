using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Grid;
using Penstock.Schedules.Auditing;

namespace Penstock.Schedules;

/// <summary>
/// Judges any schedule on the true equations, from the case and the schedule alone. It knows no method and no solver.
/// </summary>
public static class Audit
{
    /// <summary>Finds every violation in a schedule, and what the schedule costs.</summary>
    /// <exception cref="ArgumentException">
    /// The case is not valid, or the schedule does not have its components and periods.
    /// </exception>
    public static AuditReport Check(Case @case, Schedule schedule)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        CaseValidator.Require(@case);
        ScheduleShape.Require(@case, schedule);
        return Check(new IndexedCase(@case), schedule);
    }

    /// <summary>The same for a valid case and a schedule that is known to have its shape.</summary>
    internal static AuditReport Check(IndexedCase indexedCase, Schedule schedule)
    {
        var ledger = new Ledger(indexedCase);
        var water = new WaterFlows(indexedCase, schedule);
        ThermalRules.Check(ledger, schedule);
        WaterRules.Check(ledger, schedule, water);
        HydroRules.Check(ledger, schedule, water);
        OperationRules.Check(ledger, schedule);
        BatteryRules.Check(ledger, schedule);
        ConstraintRules.Check(ledger, schedule);
        LineRules.Check(ledger, schedule);
        BalanceRules.Check(ledger, schedule);
        var flows = AcRules.Check(ledger, schedule);
        var accounts = FuelRules.Check(ledger, schedule);
        return new(
            [.. ledger.Violations.OrderBy(violation => violation.Period)],
            ledger.SupplyMW,
            new()
            {
                Fuel = ledger.FuelCost,
                Switching = ledger.SwitchingCost,
                HydroRunning = ledger.HydroRunningCost,
                Shortage = ledger.ShortageCost,
                Purchases = ledger.Purchases,
                Sales = ledger.Sales,
                Spill = ledger.SpillCost,
                Battery = ledger.BatteryCost,
                Penalty = ledger.Soft.Cost,
                Future = ledger.FutureCost,
                FutureAtStart = indexedCase.FutureCostAtStart,
            }
        )
        {
            PowerFlows = flows,
            FuelAccounts = accounts,
            Derived = ledger.Derived,
            HeadroomMW = ledger.HeadroomMW,
            PlantHeadroomMW = ledger.PlantHeadroomMW,
            Breaches = [.. ledger.Soft.Breaches],
            FoundWarnings = new(() => [.. UndeliverableReserve.Warnings(indexedCase, schedule, ledger.HeadroomMW)]),
        };
    }
}

/// <summary>The audit's verdict.</summary>
public sealed class AuditReport
{
    internal AuditReport(ImmutableArray<Violation> violations, double[][] supplyMW, Costs costs) =>
        (Violations, SupplyMW, Costs) = (violations, supplyMW, costs);

    /// <summary>Whether every equation and limit holds within its tolerance.</summary>
    public bool Passed => Violations.IsEmpty;

    /// <summary>Each broken rule, in the order of the periods.</summary>
    public ImmutableArray<Violation> Violations { get; }

    /// <summary>The soft limits that are passed. They are charged for, and are no violations.</summary>
    public ImmutableArray<Breach> Breaches { get; internal init; } = [];

    /// <summary>What keeps the rules but can hardly be meant: a reserve that turbines could not deliver.</summary>
    public ImmutableArray<InputProblem> Warnings => FoundWarnings.Value;

    /// <summary>Lazy, since a method audits many schedules and asks this of none.</summary>
    internal Lazy<ImmutableArray<InputProblem>> FoundWarnings { get; init; } = new(() => []);

    /// <summary>What the schedule costs as it stands, feasible or not.</summary>
    public Costs Costs { get; }

    /// <summary>Generation and imports less pumping and exports [MW], by bus and then period.</summary>
    internal double[][] SupplyMW { get; }

    /// <summary>The headroom of all running units [MW], by period.</summary>
    internal double[] HeadroomMW { get; init; } = [];

    /// <summary>The same for each hydro plant.</summary>
    internal IReadOnlyList<double[]> PlantHeadroomMW { get; init; } = [];

    /// <summary>Each item's <see cref="Component.DerivedColumns"/> by period, with NaN for an empty cell.</summary>
    internal Dictionary<ItemResult, double[]> Derived { get; init; } = [];

    /// <summary>The load flow of each period; empty without an AC network.</summary>
    public ImmutableArray<PowerFlow> PowerFlows { get; internal init; } = [];

    /// <summary>What is taken from each fuel contract.</summary>
    public ImmutableArray<FuelAccount> FuelAccounts { get; internal init; } = [];
}
