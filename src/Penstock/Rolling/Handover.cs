using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Cases.Validation;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Rolling;

/// <summary>
/// The state that an earlier schedule leaves to each item of a case. An item that it does not have keeps its own.
/// </summary>
internal sealed class Handover
{
    // Past flows are kept for this long at least, in case a later run has longer travel times.
    private const double MemoryH = 168;

    // Less than a second is the rounding of a sum of step lengths.
    private const double OneSecondH = 1.0 / 3600;

    private readonly Case @case,
        rest;
    private readonly RunStart earlier;
    private readonly Schedule schedule;
    private readonly ILookup<string, HydroUnitDispatch> unitsAt;
    private readonly int elapsed,
        skipped;

    // The hours of the case's own horizon that have passed.
    private readonly double skippedH;

    public Handover(Case @case, RunStart earlier, Schedule schedule, HorizonOffset offset)
    {
        this.@case = @case;
        this.earlier = earlier;
        this.schedule = schedule;
        (elapsed, skipped) = offset;
        skippedH = Enumerable.Range(0, skipped).Sum(t => @case.StepH[t]);
        rest = LaterPeriods.Of(@case, skipped);
        var own = RunStart.Of(rest) with { RolledAtPeriod = skipped + 1 };
        unitsAt = earlier
            .HydroPlants.Zip(schedule.HydroPlants)
            .SelectMany(plant => plant.Second.Units, (plant, unit) => (plant.First.Reservoir, unit))
            .ToLookup(x => x.Reservoir, x => x.unit);
        var constraints = new ConstraintHandover(@case, earlier, schedule, offset, Errors, Warnings);
        Start = own with
        {
            ThermalUnits = Carry("thermal_units", own.ThermalUnits, earlier.ThermalUnits, Unit),
            HydroPlants = Carry("hydro_plants", own.HydroPlants, earlier.HydroPlants, Plant),
            Reservoirs = Carry("reservoirs", own.Reservoirs, earlier.Reservoirs, Reservoir),
            Waterways = Carry("waterways", own.Waterways, earlier.Waterways, Waterway),
            FuelContracts = [.. own.FuelContracts.Select(Contract)],
            Items = [.. ItemStart.Carried.SelectMany(component => Items(component, own))],
            Constraints = [.. own.Constraints.Select(constraints.Carry)],
        };
    }

    public RunStart Start { get; }

    public List<InputProblem> Errors { get; } = [];

    public List<InputProblem> Warnings { get; } = [];

    private ImmutableArray<T> Carry<T>(
        string list,
        ImmutableArray<T> own,
        ImmutableArray<T> before,
        Func<T, int, int, Place, T> carry
    )
        where T : IItemStart
    {
        var positions = before.Index().ToDictionary(item => item.Item.Name, item => item.Index);
        Mention(
            own.Select(item => item.Name).Except(positions.Keys),
            "the earlier schedule does not have {0}, so the case's own initial state holds there."
        );
        Mention(
            positions.Keys.Except(own.Select(item => item.Name)),
            "the case does not have {0} of the earlier schedule, so nothing is carried over from there."
        );
        return
        [
            .. own.Select(
                (item, i) =>
                    positions.TryGetValue(item.Name, out var e)
                        ? carry(item, i, e, Place.OfItem(list, i, item.Name))
                        : item
            ),
        ];

        void Mention(IEnumerable<string> names, string message)
        {
            if (names.Select(Words.Quote).ToList() is [_, ..] quoted)
                Warnings.Add(
                    Place
                        .Root[list]
                        .Problem(message.Replace("{0}", Words.List(quoted, "or", most: 5), StringComparison.Ordinal))
                );
        }
    }

    // The states that a component declares are the values of their columns in the last period that has passed.
    private ImmutableArray<ItemStart> Items(Component component, RunStart own)
    {
        var before = earlier.ItemsOf(component);
        var results = schedule.ItemsOf(component);
        return Carry(component.List, own.ItemsOf(component), before, Item);

        ItemStart Item(ItemStart start, int i, int e, Place place)
        {
            var values = start.State;
            foreach (var column in component.States.Select(state => state.Column))
            {
                var value = elapsed > 0 ? results[e].Of(column)[elapsed - 1] : before[e].State[column.Name];
                values = values.SetItem(column.Name, WithoutRounding(new(component, i, column), value, place));
            }

            return start with
            {
                State = values,
            };
        }
    }

    private double WithoutRounding(ItemResult output, double value, Place place)
    {
        var limits = ItemStart.Range(@case, output, skipped);
        if (limits.Widened(Ledger.ToleranceOf(output.Column, value)).Contains(value))
            return limits.Clamp(value);
        var side = value < limits.Low ? LimitKind.Lower : LimitKind.Upper;
        var isHard = output
            .Component.LimitsOn(output.Column)
            .Any(kind =>
                kind.Side == side
                && kind.Get(@case, output.Item, 0).IsConstant
                && !Softenable.IsSoft(@case, kind, place.Name!)
            );
        if (isHard)
            Warnings.Add(
                place.Problem(
                    $"was left at {Words.Number(value, 9)} {output.Column.Unit}, outside its limits, which "
                        + "must hold by the end of the first period."
                )
            );
        return value;
    }

    private UnitStart Unit(UnitStart own, int i, int e, Place place)
    {
        var unit = @case.ThermalUnits[i];
        var before = earlier.ThermalUnits[e];
        var dispatch = schedule.ThermalUnits[e];
        var outPeriods = before.OutPeriods.ToHashSet();
        var asItWas = unit with
        {
            Initial = before.Initial,
            Outage = [.. earlier.StepH.Select((_, t) => outPeriods.Contains(t + 1) ? 1.0 : 0)],
            AvailableMW = Series.Unlimited,
            FixedOn = Series.Free,
            FixedMW = Series.Free,
        };
        var timeline = new ThermalTimeline(asItWas, [.. earlier.StepH]);
        var state = timeline.StateBefore(elapsed, dispatch.On, dispatch.PowerMW) ?? own.Initial;
        if (elapsed == 0)
            return own with { Initial = state };

        if (state!.On && Math.Abs(state.PowerMW - dispatch.PowerMW[elapsed - 1]) > Ledger.ToleranceMW)
            Warnings.Add(
                place.Problem(
                    $"was left at {Words.Number(dispatch.PowerMW[elapsed - 1], 6)} MW, outside its limits, "
                        + $"and starts from {Words.Number(state.PowerMW)} MW."
                )
            );

        // The tables may have been edited to show a trip, or a start that failed.
        if (
            !state.On
            && dispatch.PowerMW[elapsed - 1] <= 0
            && timeline.TrajectoryMW(dispatch.On)[elapsed - 1] > Ledger.ToleranceMW
            && (state.StartsInH is not null || !ThermalTimeline.IsLongEnough(state.Hours, timeline.ShutdownH))
        )
        {
            Warnings.Add(place.Problem("was left at 0 MW, and not on its trajectory, so it is taken to have tripped."));
            state = state with { StartsInH = null, Tripped = true };
        }

        if (state.StartsInH is { } dueH)
            state = state with { StartsInH = DueH(rest.ThermalUnits[i] with { Initial = state }, dueH, place) };

        // A must-run unit that is off is marked as tripped, which suspends must_run until it can start again. A unit
        // with trajectories has that allowance without the mark.
        return own with
        {
            Initial = !state.On && unit.MustRun && !timeline.HasTrajectories ? state with { Tripped = true } : state,
        };
    }

    // A start-up that is under way is cancelled or delayed where the new case rules it out. It is not an error, since
    // the case has no key with which the user could cancel it.
    private double? DueH(ThermalUnit unit, double dueH, Place place)
    {
        var timeline = new ThermalTimeline(unit, [.. Enumerable.Range(0, rest.Periods).Select(t => rest.StepH[t])]);
        var due = timeline.DueStart!.Value;
        var laterH = ThermalTimeline.IsLongEnough(dueH, timeline.StartH(due)) ? dueH : timeline.StartH(due);
        bool IsStopped(int t) =>
            unit.IsOut(t) || (unit.FixedState(t) == false && (t == due || unit.FixedMW.Given(t) is not null));

        var obstacle =
            Enumerable.Range(0, Math.Min(due + 1, rest.Periods)).Any(IsStopped) ? "the case has it out or fixed off"
            : laterH > dueH && !ThermalTimeline.IsLongEnough(timeline.StartupH, laterH) ? "no period begins then"
            : null;
        var starting = $"was starting, to be on after {Words.Number(dueH, 6)} h";
        if (obstacle is not null)
            Warnings.Add(place.Problem($"{starting}, but {obstacle}. That start is given up."));
        else if (laterH > dueH)
            Warnings.Add(
                place.Problem($"{starting}, but no period begins then. It comes on after {Words.Number(laterH, 6)} h.")
            );
        return obstacle is null ? laterH : null;
    }

    // Units are matched by number. One that is added to a running group starts off.
    private PlantStart Plant(PlantStart own, int i, int e, Place place)
    {
        var on =
            elapsed == 0
                ? earlier.HydroPlants[e].EachOn()
                : [.. schedule.HydroPlants[e].Units.Select(unit => (bool?)unit.On[elapsed - 1])];
        var units = own.EachOn();
        var first = 0;
        foreach (var (g, group) in @case.HydroPlants[i].Units.Index())
        {
            for (var u = first; u < first + group.Count && on.ElementAtOrDefault(first) is not null; u++)
                units[u] = on.ElementAtOrDefault(u) ?? false;
            if (
                PlantStart.HasStartsThatCount(@case, @case.HydroPlants[i], group)
                && !PlantStart.CanSplit(group)
                && PlantStart.Runs(units[first..(first + group.Count)]).Count > 1
            )
                Warnings.Add(
                    place["units"]
                        [g]
                        .Problem(
                            "the units left running are taken to be the lowest numbers, which they were not. "
                                + "A start in the first period may be counted wrongly."
                        )
                );
            first += group.Count;
        }

        return own with
        {
            Units =
            [
                .. units.Select(isOn => new GroupStart(
                    1,
                    isOn is null ? null
                        : isOn.Value ? 1
                        : 0
                )),
            ],
        };
    }

    private ReservoirStart Reservoir(ReservoirStart own, int i, int e, Place place)
    {
        var reservoir = @case.Reservoirs[i];
        var before = earlier.Reservoirs[e];
        var stored = schedule.Reservoirs[e];
        double VolumeBefore(int t) => t > 0 ? stored.Volume[t - 1] : before.Volume;
        var tolerance = Ledger.ToleranceAt(stored.Volume.Append(before.Volume).Max());
        if (reservoir.IsBudget)
        {
            if (skipped == 0)
                return own;
            var used = Used(place, reservoir.BudgetUsedBefore, before.BudgetUsedBefore, t =>
                VolumeBefore(t) - stored.Volume[t]
            );
            var left = reservoir.InitialVolume - (used - reservoir.BudgetUsedBefore.GetValueOrDefault());
            if (left < -tolerance)
                Errors.Add(
                    place.Problem(
                        $"the periods before {skipped + 1} have used {Words.Number(used, 9)} "
                            + $"{@case.Units.Volume}, more than the water budget. Raise it."
                    )
                );
            return own with { Volume = Math.Max(0, left), BudgetUsedBefore = used };
        }

        var volume = VolumeBefore(elapsed);
        var limits = new Interval(reservoir.MinVolume[skipped], reservoir.MaxVolume[skipped]);
        if (limits.Widened(tolerance).Contains(volume))
            volume = limits.Clamp(volume);
        else if (
            (volume < limits.Low ? reservoir.MinVolume : reservoir.MaxVolume).IsConstant
            && !Softenable.IsSoft(@case, volume < limits.Low ? Kinds.MinVolume : Kinds.MaxVolume, reservoir.Name)
        )
            Warnings.Add(
                place.Problem(
                    $"was left at {Words.Number(volume, 9)} {@case.Units.Volume}, outside its limits, which "
                        + "must hold by the end of the first period."
                )
            );
        if (elapsed == 0 && before.PastRelease.IsEmpty)
            return own with { Volume = volume };

        var travelH = Math.Max(reservoir.TravelH, reservoir.Spillway?.TravelH ?? 0);
        var units = unitsAt[own.Name];
        double Spill(int t) => Math.Max(0, stored.Spill[t]);
        var (release, stepsH) = History(
            new(before.PastRelease, before.PastStepH),
            t => Spill(t) + Math.Max(0, units.Sum(unit => unit.Flow[t])),
            travelH,
            before.PastSpill.Length
        );
        var (spill, _) = History(new(before.PastSpill, before.PastStepH), Spill, travelH, before.PastRelease.Length);
        return own with { Volume = volume, PastRelease = release, PastSpill = spill, PastStepH = stepsH };
    }

    private WaterwayStart Waterway(WaterwayStart own, int i, int e, Place place)
    {
        var before = earlier.Waterways[e];
        var (flows, stepsH) = History(
            new(before.PastFlow, before.PastStepH),
            t => Math.Max(0, schedule.Waterways[e].Flow[t]),
            @case.Waterways[i].TravelH,
            0
        );
        return elapsed == 0 && before.PastFlow.IsEmpty ? own : own with { PastFlow = flows, PastStepH = stepsH };
    }

    private ContractStart Contract(ContractStart own, int c)
    {
        if (skipped == 0)
            return own;
        var contract = @case.FuelContracts[c];
        var dispatches = schedule.ThermalUnits.ToDictionary(unit => unit.Name);
        var burners = @case
            .ThermalUnits.Where(unit => unit.Fuel?.Contract == own.Name && dispatches.ContainsKey(unit.Name))
            .ToList();
        var place = Place.OfItem("fuel_contracts", c, own.Name);
        var used = Used(
            place,
            contract.UsedBefore,
            earlier.FuelContracts.FirstOrDefault(before => before.Name == own.Name)?.UsedBefore,
            t => earlier.StepH[t] * burners.Sum(unit => FuelAccount.PerHour(unit, dispatches[unit.Name], t))
        );
        if (used - contract.UsedBefore.GetValueOrDefault() > contract.Limits.High + Ledger.ToleranceAt(used))
            Errors.Add(
                place.Problem(
                    $"the periods before {skipped + 1} have burnt {Words.Number(used, 9)}, more than the "
                        + "contract allows. Raise its amount."
                )
            );
        return own with { UsedBefore = used };
    }

    // What the skipped periods took of a total over the horizon. Those before the earlier schedule are known only if it
    // was re-planned too.
    private double Used(Place place, double? beforeCase, double? beforeEarlier, Func<int, double> amount)
    {
        var used = 0.0;
        var leftH = skippedH;
        for (var t = elapsed - 1; t >= 0 && leftH > 0; leftH -= earlier.StepH[t--])
            used += amount(t) * Math.Min(1, leftH / earlier.StepH[t]);
        if (leftH < OneSecondH)
            return used + beforeCase.GetValueOrDefault();
        if (beforeEarlier is null)
            Errors.Add(
                place.Problem(
                    "the earlier schedule does not tell how much was used in the first "
                        + $"{Words.Number(leftH, 6)} h of the case. "
                        + "Start the case later, with the amount that is left."
                )
            );
        return used + beforeEarlier.GetValueOrDefault();
    }

    // The earlier run's own past, in at least this many steps, and then its periods that are done; latest last.
    private (ImmutableArray<double> Flows, ImmutableArray<double> StepsH) History(
        PastFlow past,
        Func<int, double> flow,
        double travelH,
        int leastSteps
    )
    {
        var backwards = Enumerable
            .Range(0, elapsed)
            .Reverse()
            .Select(t => (Flow: flow(t), Hours: earlier.StepH[t]))
            .Concat(Enumerable.Range(0, Math.Max(1, Math.Max(leastSteps, past.Flows.Count))).Select(past.StepBack));
        List<(double Flow, double Hours)> kept = [];
        var leftH = Math.Max(MemoryH, travelH);
        foreach (var step in backwards.TakeWhile(_ => leftH > 0))
        {
            kept.Add(step);
            leftH -= step.Hours;
        }

        kept.Reverse();
        return ([.. kept.Select(step => step.Flow)], [.. kept.Select(step => step.Hours)]);
    }
}
