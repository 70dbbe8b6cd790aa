using System.Collections.Immutable;

namespace Penstock.Cases.Validation;

/// <summary>Outages, fixed periods, trajectories, reversible pumps and output groups.</summary>
internal static class OperationChecks
{
    private const int MostSteps = 200;

    public static void Run(Case @case, Findings findings)
    {
        foreach (var (i, unit) in @case.ThermalUnits.Index())
            CheckThermal(@case, findings, Place.OfItem("thermal_units", i, unit.Name), unit);
        HashSet<string> pumps = [];
        var waterways = @case.Waterways.DistinctBy(way => way.Name).ToDictionary(way => way.Name);
        foreach (var (p, plant) in @case.HydroPlants.Index())
        {
            var place = Place.OfItem("hydro_plants", p, plant.Name);
            CheckPlant(findings, place, plant);
            foreach (var (k, pump) in plant.Pumps.Index())
                CheckPump(findings, place["pumps"][k], plant, pump, waterways, pumps);
        }

        CheckGroups(@case, findings);
    }

    private static void CheckThermal(Case @case, Findings findings, Place place, ThermalUnit unit)
    {
        var isSound =
            findings.CheckCounts(place["outages"], unit.Outage, most: 1)
            & findings.Check(place["available_mw"], unit.AvailableMW, Allowed.UpperLimit)
            & findings.CheckCounts(place["fixed_on"], unit.FixedOn.Or(0), most: 1)
            & findings.Check(place["fixed_mw"], unit.FixedMW.Or(0), Allowed.NonNegative)
            & CheckTrajectory(findings, place["startup_trajectory"], unit, unit.StartupTrajectory)
            & CheckTrajectory(findings, place["shutdown_trajectory"], unit, unit.ShutdownTrajectory);
        if (!isSound)
            return;
        if (!unit.FixedOn.IsAll(Series.Free))
            findings.CheckPeriods(place["fixed_on"], t =>
                unit.FixedOn[t] == 1 && unit.IsOut(t)
                    ? $"is true in period {t + 1}, when the unit is out. Leave that period free."
                    : null
            );
        if (!unit.FixedMW.IsAll(Series.Free))
            findings.CheckPeriods(place["fixed_mw"], t => FixedPowerFault(unit, t));
        if (unit.Initial is { On: true, Tripped: true })
            findings.Error(place["initial"]["tripped"], "is true, but the unit is on. Remove it, or set on to false.");
        if (unit.Initial is { StartsInH: { } dueH } initial)
            CheckStartUnderWay(@case, findings, place["initial"]["starts_in_h"], unit, initial, dueH);
    }

    private static string? FixedPowerFault(ThermalUnit unit, int t)
    {
        if (unit.FixedMW.Given(t) is not { } mw || (mw == 0 && unit.FixedOn[t] != 1))
            return null;
        var fault =
            unit.IsOut(t) ? "meets an outage"
            : unit.FixedOn[t] == 0 ? "meets a fixed_on of false"
            : mw < unit.MinMW ? $"is below min_mw, {Words.Number(unit.MinMW)}"
            : mw > unit.CapacityMW(t) ? $"is above the {Words.Number(unit.CapacityMW(t))} MW that the unit can give"
            : null;
        return fault is null
            ? null
            : $"{Words.Number(mw)} in period {t + 1} {fault}. Change it, or leave that period free.";
    }

    private static bool CheckTrajectory(
        Findings findings,
        Place place,
        ThermalUnit unit,
        ImmutableArray<TrajectoryStep> steps
    )
    {
        var before = findings.Errors.Count;
        if (steps.Length > MostSteps)
            findings.Error(place, $"has {steps.Length} steps; the most is {MostSteps}. Merge them into longer ones.");
        foreach (var (k, step) in steps.Take(MostSteps).Index())
        {
            findings.Check(place[k]["hours"], step.Hours, Allowed.Positive);
            if (findings.Check(place[k], step.PowerMW, Allowed.NonNegative) && step.PowerMW > unit.MinMW)
                findings.Error(
                    place[k],
                    $"{Words.Number(step.PowerMW)} MW is above min_mw, {Words.Number(unit.MinMW)}. A "
                        + "trajectory lies between zero and min_mw; above that, use the ramps."
                );
        }

        return findings.Errors.Count == before;
    }

    private static void CheckStartUnderWay(
        Case @case,
        Findings findings,
        Place place,
        ThermalUnit unit,
        ThermalState initial,
        double dueH
    )
    {
        if (
            !findings.Check(place, dueH, Allowed.NonNegative)
            || !findings.PeriodsAreValid
            || !(@case.StepH.IsConstant || @case.StepH.Count() == @case.Periods)
        )
            return;
        var timeline = new ThermalTimeline(unit, [.. Enumerable.Range(0, @case.Periods).Select(t => @case.StepH[t])]);
        var due = timeline.DueStart!.Value;
        if (initial.On)
            findings.Error(place, "is for a unit that is still off. Remove it, or set on to false.");
        else if (!ThermalTimeline.IsLongEnough(timeline.StartupH, dueH))
            findings.Error(
                place,
                $"{Words.Number(dueH)} h is longer than the startup_trajectory, "
                    + $"{Words.Number(timeline.StartupH)} h. For a start that has not begun, use fixed_on."
            );
        else if (!ThermalTimeline.IsLongEnough(dueH, timeline.StartH(due)))
            findings.Error(
                place,
                $"{Words.Number(dueH)} h is within period {due}. A unit comes on at the start of a period, "
                    + $"such as after {Words.Number(timeline.StartH(due))} h."
            );
        else if (
            Enumerable
                .Range(0, Math.Min(due + 1, @case.Periods))
                .FirstOrDefault(t => unit.IsOut(t) || unit.FixedState(t) == (t < due), -1)
            is >= 0
                and var clash
        )
            findings.Error(
                place,
                $"cannot hold, since period {clash + 1} has an outage or is fixed otherwise. Remove the one or "
                    + "the other."
            );
    }

    private static void CheckPlant(Findings findings, Place place, HydroPlant plant)
    {
        var isSound =
            findings.CheckCounts(place["outages"], plant.Outage, most: 1)
            & findings.Check(place["available_mw"], plant.AvailableMW, Allowed.UpperLimit)
            & findings.Check(place["fixed_mw"], plant.FixedMW.Or(0), Allowed.NonNegative);
        var units = plant.Units.Sum(group => (long)group.Count);
        foreach (var outage in plant.UnitOutages)
        {
            if (outage.Unit < 1 || outage.Unit > units)
                findings.Error(
                    place["outages"],
                    $"the plant has no unit {outage.Unit}. Its units are numbered from 1 to {units}."
                );
            isSound &= findings.CheckCounts(place["outages"], outage.Outage, most: 1);
        }

        foreach (var (g, group) in plant.Units.Index())
        {
            var at = place["units"][g];
            isSound &=
                group.Count is >= 1 and <= CaseLimits.UnitsInGroup
                && findings.CheckCounts(at["outages"], group.UnitsOut, group.Count)
                    & findings.Check(at["available_mw"], group.AvailableMW, Allowed.UpperLimit)
                    & findings.CheckCounts(at["fixed_on"], group.FixedOn.Or(0), group.Count);
        }

        if (!isSound)
            return;
        var timeline = new PlantTimeline(plant);
        foreach (var (g, group) in plant.Units.Index().Where(group => !group.Item.FixedOn.IsAll(Series.Free)))
        {
            findings.CheckPeriods(place["units"][g]["fixed_on"], t => group.FixedOn[t] > timeline.Available(g, t)
                    ? $"{Words.Number(group.FixedOn[t])} in period {t + 1} is more than the "
                        + $"{timeline.Available(g, t)} that outages leave. Lower it."
                : group.FixedOn[t] > 0 && plant.FixedMW[t] == 0
                    ? $"{Words.Number(group.FixedOn[t])} in period {t + 1} meets a fixed_mw of 0, which stops "
                        + "the plant. Leave one of them free."
                : null);
        }

        if (plant.FixedMW.IsAll(Series.Free))
            return;
        findings.CheckPeriods(place["fixed_mw"], t =>
            plant.FixedMW[t] > MostMW(t) * (1 + 1e-12)
                ? $"{Words.Number(plant.FixedMW[t])} in period {t + 1} is above the {Words.Number(MostMW(t))} MW "
                    + "that the plant can give. Change it, or leave that period free."
                : null
        );

        double MostMW(int t) =>
            Math.Min(
                plant.CapacityMW(t),
                plant
                    .Units.Select(
                        (group, g) => timeline.Running(g, t).Most is > 0 and var count ? count * group.CapacityMW(t) : 0
                    )
                    .Sum()
            );
    }

    private static void CheckPump(
        Findings findings,
        Place place,
        HydroPlant plant,
        ReversiblePump pump,
        Dictionary<string, Waterway> waterways,
        HashSet<string> taken
    )
    {
        var hasLeast = findings.Check(place["min_flow"], pump.MinFlow, Allowed.NonNegative);
        var name = Words.Quote(pump.Waterway);
        if (!waterways.TryGetValue(pump.Waterway, out var way))
            findings.Error(
                place,
                $"no waterway is named {name}. {Spelling.Advice(pump.Waterway, waterways.Keys)}",
                dependsOn: Place.Root["waterways"]
            );
        else if (!taken.Add(pump.Waterway))
            findings.Error(place, $"{name} is already a pump of a plant. List it once.");
        else if (way.MWPerFlow <= 0)
            findings.Error(place, $"{name} draws no power, so it is not a pump. Give it mw_per_flow.");
        else if (way.MaxFlow.Any(double.IsPositiveInfinity))
            findings.Error(place, $"{name} has no max_flow. Give it the most that the machine can pump.");
        else if (hasLeast && way.MaxFlow.All(flow => flow < pump.MinFlow))
            findings.Error(
                place["min_flow"],
                $"{Words.Number(pump.MinFlow)} is above the max_flow of {name}, so it could never run. Lower "
                    + "the one or raise the other."
            );
        else if (plant.Units.Any(group => group.MustRun) || plant.ReserveMW.All(mw => mw > 0))
            findings.Warn(place, $"{name} cannot run while must_run or reserve_mw keeps a unit of the plant on.");
    }

    private static void CheckGroups(Case @case, Findings findings)
    {
        if (@case.OutputGroups.IsEmpty)
            return;
        var names = new Names(
            findings,
            "output_groups",
            "output group",
            @case.OutputGroups.Select(group => group.Name)
        );
        var known = new SourceNames(@case, findings);
        foreach (var (i, group) in @case.OutputGroups.Index())
        {
            var place = names[i]["members"];
            findings.CheckLimits(names[i], "min_mw", group.MinMW, "max_mw", group.MaxMW);
            if (group.MinMW.IsAll(0) && group.MaxMW.IsAll(double.PositiveInfinity))
                findings.Warn(names[i], "has no effect without min_mw or max_mw.");
            if (group.Members.IsEmpty)
                findings.Error(place, "is empty. Name the thermal units, hydro plants and renewables in the group.");
            HashSet<string> seen = [];
            foreach (var (k, member) in group.Members.Index())
                known.Resolve(place[k], member, seen);
        }
    }
}
