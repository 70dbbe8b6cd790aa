using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Methods.EquivalentThermal;
using Penstock.Numerics;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Proofs, from the limits alone, that a demand or a water budget cannot be met, each with the range that can.
/// </summary>
internal static class Feasibility
{
    // Limits and budgets are sums, and a budget may be typed from a message.
    private const double Rounding = 1e-9;

    /// <summary>
    /// For any case with hydro plants: a proof on its relaxation to a fixed-head problem, if it has one. Otherwise
    /// null.
    /// </summary>
    public static BestKnown? Refute(Case @case) =>
        !@case.HydroPlants.IsEmpty
        && @case.AcNetwork is null
        && !Scope.NeedsAuto(@case)
        && FixedHeadSystem.From(new(FixedHeadRelaxation.Of(@case)), out _) is { } system
            ? Refute(system)
            : null;

    /// <summary>Null if the limits alone prove nothing.</summary>
    public static BestKnown? Refute(FixedHeadSystem system) =>
        Faults(system) is [_, ..] faults ? new() { Bound = double.PositiveInfinity, Reasons = [.. faults] } : null;

    /// <summary>
    /// A reservoir's place or, if it has the name of its plant as one made from a water budget has, the plant's.
    /// </summary>
    public static Place PlaceOf(FixedHeadSystem system, int reservoir)
    {
        var @case = system.IndexedCase.Case;
        var name = @case.Reservoirs[reservoir].Name;
        var plant = @case
            .HydroPlants.Index()
            .FirstOrDefault(plant => plant.Item.Name == name && plant.Item.Reservoir == name);
        return plant.Item is null
            ? Place.OfItem("reservoirs", reservoir, name)
            : Place.OfItem("hydro_plants", plant.Index, name);
    }

    public static string Volume(FixedHeadSystem system, double volume) =>
        $"{Words.Number(volume, 10)} {system.IndexedCase.Case.Units.Volume}";

    private static List<InputProblem> Faults(FixedHeadSystem system)
    {
        var rangeMW = system
            .Thermal.Concat(system.Hydro)
            .Aggregate(default(Interval), (sum, unit) => sum + unit.RangeMW);
        if (DemandFault(system, rangeMW) is { } fault)
            return [fault];

        var units = Enumerable.Range(0, system.Hydro.Length).ToLookup(j => system.Hydro[j].Reservoir);
        List<InputProblem> faults = [];
        foreach (var (r, budget) in system.Budgets.Index())
        {
            var usable = Usable(system, [.. units[r]], rangeMW);
            if (
                !usable
                    .Intersect(
                        budget.Widened(
                            Rounding * (Math.Abs(budget.High) + system.IndexedCase.Case.Reservoirs[r].InitialVolume)
                        )
                    )
                    .IsEmpty
            )
                continue;
            var stated =
                budget.High < usable.Low
                    ? $"{(budget.Width > 0 ? "at most " : "")}{Volume(system, budget.High)}"
                    : $"{(budget.Width > 0 ? "at least " : "")}{Volume(system, budget.Low)}";
            var range = double.IsFinite(usable.High)
                ? $"from {Words.Number(usable.Low, 10)} to {Volume(system, usable.High)}"
                : $"no less than {Volume(system, usable.Low)}";
            faults.Add(
                PlaceOf(system, r)
                    .Problem(
                        $"the water budget cannot be met: the turbines must use {stated}, but within the "
                            + $"limits of power and the demand they can use {range}. "
                            + "Bring the budget into that range."
                    )
            );
        }

        return faults;
    }

    private static InputProblem? DemandFault(FixedHeadSystem system, Interval rangeMW)
    {
        var deliverable = system.Losses is null ? rangeMW : Interval.AtMost(MaxDeliveredMW(system, rangeMW));
        var t = Array.FindIndex(system.DemandMW, mw => !deliverable.Widened(Rounding * Math.Abs(mw)).Contains(mw));
        if (t < 0)
            return null;
        var limit =
            system.DemandMW[t] < deliverable.Low
                ? $"below the {Words.Number(deliverable.Low, 10)} MW that the units give at least"
                : $"above the {Words.Number(deliverable.High, 10)} MW that the units can deliver";
        return Place
            .Root["demand_mw"]
            .Problem(
                $"{Words.Number(system.DemandMW[t])} MW in period {t + 1} is {limit}. "
                    + "Change the demand or the units' limits."
            );
    }

    // Generation less losses is concave, so if it still rises with every unit at full power, that is its maximum.
    private static double MaxDeliveredMW(FixedHeadSystem system, Interval rangeMW)
    {
        double[] fullMW = [.. system.Sources.Select(source => source.Curve.MaxMW)];
        var rows = system.RowMW(fullMW);
        var isPeak =
            fullMW.Sum() >= (1 - Rounding) * rangeMW.High
            && Enumerable.Range(0, rows.Length).All(row => system.Losses!.IncrementalLoss(row, rows) <= 1);
        return isPeak ? rangeMW.High - system.Losses!.LossMW(rows) : double.PositiveInfinity;
    }

    /// <summary>
    /// Bounds on the volume that these hydro units can use, when the other units take any power within their limits.
    /// The lower is the minimum of the units' equivalent discharge curve. The upper has each unit at an end of its
    /// range. For one unit without losses, both are attained.
    /// </summary>
    private static Interval Usable(FixedHeadSystem system, int[] units, Interval rangeMW)
    {
        var fits = Array.ConvertAll(units, j => system.Hydro[j].Fit);
        var indexedCase = system.IndexedCase;
        var order = new MeritOrder(Array.ConvertAll(fits, fit => fit.Curve));
        var minUseMW = order.Total.PowerAt(0, top: false);
        var error = 2 * indexedCase.VolumePerFlowHour * fits.Sum(fit => fit.Error);
        var usable = default(Interval);
        foreach (var (t, demandMW) in system.DemandMW.Index())
        {
            var split = order.Split(Left(new(order.Total.MinMW, order.Total.MaxMW)).Clamp(minUseMW));
            var least = system.Losses is null ? units.Zip(split, system.UseAt).Sum() - error : units.Sum(MinUse);
            var most =
                units.Sum(j =>
                    Left(system.Hydro[j].RangeMW) is var mw && mw.High <= system.Hydro[j].Fit.Curve.MaxMW
                        ? Math.Max(system.UseAt(j, mw.Low), system.UseAt(j, mw.High))
                        : double.PositiveInfinity
                ) + error;
            usable += indexedCase.StepsH[t] * new Interval(least, most);

            // The power that the demand leaves to a part of the system.
            Interval Left(Interval ownMW) =>
                system.Losses is not null
                    ? ownMW
                    : new(
                        ownMW.Clamp(demandMW - (rangeMW.High - ownMW.High)),
                        ownMW.Clamp(demandMW - (rangeMW.Low - ownMW.Low))
                    );
        }

        return usable;

        // Losses may take up any power, so a unit can run beyond the range of its fit.
        double MinUse(int j) =>
            indexedCase.VolumePerFlowHour
            * DualBound.Least(system.Hydro[j].Input.Pieces[0].Cost, 0, system.Hydro[j].RangeMW);
    }
}
