using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Thermal;

/// <summary>
/// The cheapest way to run one thermal unit over the horizon, by dynamic programming. Power is not discretised, so the
/// minimum is exact.
/// </summary>
/// <remarks>
/// <code>
/// start(a) = min over b of stop(b) + start cost                  off from b to a − 1, for long enough
/// stop(b)  = min over a of start(a) + spell(a, b) + stop cost    on from a to b − 1, for long enough
/// </code>
/// spell(a, b) is the cheapest dispatch within the ramps. All open spells advance together, each a
/// <see cref="CostToCome"/>, and one is dropped as soon as another that may stop no later is nowhere dearer.
/// </remarks>
internal sealed class UnitProgram
{
    private readonly ThermalUnit unit;
    private readonly Interval limitsMW;
    private readonly double[] gridMW;
    private readonly double[] stepsH;
    private readonly ThermalTimeline timeline;

    // By the period of a start and that of the stop before it; infinite if it comes too soon.
    private readonly double[][] startCosts;

    // By period: the unit's data, which the inner loops would otherwise look up again and again.
    private readonly Period[] periods;

    // The least cost up to a switch at the start of each period, and the period of the switch before it. The last stop
    // is the horizon's end.
    private readonly (double Cost, int Since)[] starts;
    private readonly (double Cost, int Since)[] stops;

    // Oldest first.
    private readonly List<(int First, CostToCome Cost)> open = [];
    private readonly Stack<CostToCome> spare = [];
    private readonly CostToCome rewarded = new();
    private readonly double[] cheapestMW;

    /// <param name="fuel">The unit. It must have no trajectories.</param>
    /// <param name="gridMW">The corners of its costs, from its least power to its greatest.</param>
    /// <param name="stepsH">The length of each period.</param>
    public UnitProgram(FuelCurve fuel, double[] gridMW, double[] stepsH)
    {
        unit = fuel.Unit;
        limitsMW = fuel.PowerMW;
        this.gridMW = gridMW;
        this.stepsH = stepsH;
        timeline = new(fuel.Unit, stepsH);
        periods = [.. stepsH.Select((_, t) => PeriodAt(t))];
        startCosts = new double[Periods][];
        for (var first = 0; first < Periods; first++)
        {
            startCosts[first] = new double[Math.Max(first, 1)];
            for (var stop = 0; stop < startCosts[first].Length; stop++)
                startCosts[first][stop] =
                    SpellH(on: false, stop, first) is var offH && ThermalTimeline.IsLongEnough(offH, unit.MinDownH)
                        ? unit.StartCost(offH)
                        : double.PositiveInfinity;
        }

        cheapestMW = new double[Periods];
        starts = new (double, int)[Periods];
        stops = new (double, int)[Periods + 1];
        On = new bool[Periods];
        PowerMW = new double[Periods];
        ReachMW = new double[Periods];
        ReachPrice = new double[Periods];
        FixedOn = new bool?[Periods];
        PeriodCosts = [.. stepsH.Select(_ => new double[gridMW.Length])];
    }

    /// <summary>
    /// Set before a solve: the cost of being on, by period and then at each power of the grid. It must be convex.
    /// </summary>
    public double[][] PeriodCosts { get; }

    /// <summary>Set before a solve: what a MW of <see cref="ReachMW"/> earns. It must not be negative.</summary>
    public double[] ReachPrice { get; }

    /// <summary>Set before a solve: the states that are not to be chosen.</summary>
    public bool?[] FixedOn { get; }

    public bool[] On { get; }

    public double[] PowerMW { get; }

    /// <summary>The power that the unit could give if called upon; zero while off.</summary>
    public double[] ReachMW { get; }

    private int Periods => stepsH.Length;

    /// <returns>The least cost, with starts and stops; infinite if the unit has no schedule.</returns>
    public double Solve()
    {
        Array.Fill(stops, (double.PositiveInfinity, 0));
        if (unit.Initial is not { On: true } initial)
            stops[0].Cost = 0;
        else if (MayStop(0, 0) && initial.PowerMW <= LastMW(0) + 1e-6)
            stops[0].Cost = unit.ShutdownCost;

        // No spell off can begin before this.
        var offFrom = 0;
        for (var t = 0; t < Periods; t++)
        {
            if (FixedOn[t] == false || timeline.Required(t) == false)
                CloseSpells();
            else if ((starts[t] = CheapestStart(t, offFrom)).Cost < double.PositiveInfinity)
                open.Add((t, Begin(t)));
            if (FixedOn[t] == true || timeline.Required(t) == true)
                offFrom = t + 1;
            AdvanceSpells(t);
        }

        CloseSpells();
        var end = Periods;
        for (var t = Periods - 1; t >= offFrom; t--)
            end = stops[t].Cost < stops[end].Cost ? t : end;
        if (double.IsPositiveInfinity(stops[end].Cost))
            return double.PositiveInfinity;

        Array.Clear(On);
        Array.Clear(PowerMW);
        Array.Clear(ReachMW);
        for (var stop = end; stop > 0; stop = starts[stops[stop].Since].Since)
            Retrace(stops[stop].Since, stop);
        return stops[end].Cost;
    }

    // A spell from the first period is no start unless the unit is known to have been off.
    private bool IsStart(int first) => first > 0 || unit.Initial is { On: false };

    // The hours from one period's start to another's, and before the horizon if the unit may have been in that state
    // already.
    private double SpellH(bool on, int from, int to) =>
        timeline.StartH(to)
        - timeline.StartH(from)
        + (
            from > 0 ? 0
            : unit.Initial is not { } initial ? double.PositiveInfinity
            : initial.On == on ? initial.Hours
            : 0
        );

    private bool MayStop(int first, int stop) =>
        !IsOrderly(stop) || ThermalTimeline.IsLongEnough(SpellH(on: true, first, stop), unit.MinUpH);

    // The horizon's end and an outage close a spell whatever its length and its power.
    private bool IsOrderly(int stop) => stop < Periods && !periods[stop].IsOut;

    private double LastMW(int stop) => stop < Periods ? periods[stop].MaxStopMW : double.PositiveInfinity;

    private (double Cost, int Since) CheapestStart(int first, int offFrom)
    {
        if (!IsStart(first))
            return (0, 0);
        var best = (Cost: double.PositiveInfinity, Since: 0);
        var costs = startCosts[first];
        for (var stop = offFrom; stop < costs.Length; stop++)
        {
            if (stops[stop].Cost + costs[stop] is var cost && cost < best.Cost)
                best = (cost, stop);
        }

        return best;
    }

    private CostToCome Fresh() => spare.TryPop(out var cost) ? cost : new();

    private CostToCome Begin(int first)
    {
        var cost = Fresh();
        cost.Start(PowerBefore(first), starts[first].Cost);
        return cost;
    }

    private double PowerBefore(int first) => first == 0 && unit.Initial is { On: true } initial ? initial.PowerMW : 0;

    private void CloseSpells()
    {
        foreach (var (_, cost) in open)
            spare.Push(cost);
        open.Clear();
    }

    private void AdvanceSpells(int t)
    {
        var kept = 0;
        for (var k = 0; k < open.Count; k++)
        {
            var ((first, before), after) = (open[k], Fresh());
            var isAlive = Advance(before, after, first, t, isLast: false);
            if (isAlive && MayStop(first, t + 1))
                TryStop(before, after, first, t + 1);
            spare.Push(before);
            for (var older = 0; isAlive && older < kept; older++)
                isAlive = !open[older].Cost.Covers(after);
            if (!isAlive)
            {
                spare.Push(after);
                continue;
            }

            while (kept > 0 && MayStop(first, t + 1) && after.Covers(open[kept - 1].Cost))
                spare.Push(open[--kept].Cost);
            open[kept++] = (first, after);
        }

        open.RemoveRange(kept, open.Count - kept);
    }

    private void TryStop(CostToCome before, CostToCome after, int first, int stop)
    {
        var lastMW = LastMW(stop);
        var stopCost = stop < Periods ? unit.ShutdownCost : 0;
        var cost = after.CheapestUpTo(lastMW) + stopCost;

        // The stop may cut the last period's reach, which can only make it dearer.
        if (
            cost < stops[stop].Cost
            && IsOrderly(stop)
            && Ceiling(stop - 1, isLast: true) < periods[stop - 1].CapacityMW
            && (ReachPrice[stop - 1] > 0 || periods[stop - 1].ReserveMW > 0)
        )
        {
            var last = Fresh();
            cost = Advance(before, last, first, stop - 1, isLast: true)
                ? last.CheapestUpTo(lastMW) + stopCost
                : double.PositiveInfinity;
            spare.Push(last);
        }

        if (cost < stops[stop].Cost)
            stops[stop] = (cost, first);
    }

    private bool Advance(CostToCome before, CostToCome after, int first, int t, bool isLast)
    {
        var (ramp, ceiling) = (Ramp(first, t), Ceiling(t, isLast));
        if (ReachPrice[t] > 0)
            rewarded.Reward(before, ReachPrice[t], Rise(ramp), ceiling);
        var from = ReachPrice[t] > 0 ? rewarded : before;
        cheapestMW[t] = from.CheapestMW;
        var limits = limitsMW.Intersect(Interval.AtMost(ceiling - periods[t].ReserveMW));
        return after.Extend(
            from,
            Usable(ramp, t),
            periods[t].FixedMW is { } fixedMW ? limits.Intersect(new(fixedMW, fixedMW)) : limits,
            gridMW,
            PeriodCosts[t]
        );
    }

    // reach(t) = min(P(t−1) + rise, ceiling)
    private double Rise(Interval ramp) => unit.ReserveWithinRamps ? ramp.High : double.PositiveInfinity;

    private double Ceiling(int t, bool isLast) =>
        Math.Min(periods[t].CapacityMW, isLast && unit.ReserveWithinRamps ? unit.ShutdownMW : double.PositiveInfinity);

    // The change of power on entering a period of a spell. A start counts from zero.
    private Interval Ramp(int first, int t) =>
        t > first || (t == 0 && unit.Initial is { On: true })
            ? periods[t].RampMW
            : new(0, IsStart(first) ? periods[t].MaxStartMW : double.PositiveInfinity);

    // Finite, and less the room that the unit's own reserve takes.
    private Interval Usable(Interval ramp, int t)
    {
        var any = limitsMW.High + PowerBefore(0);
        return new(
            Math.Max(-any, ramp.Low),
            Math.Min(any, ramp.High - (unit.ReserveWithinRamps ? periods[t].ReserveMW : 0))
        );
    }

    private void Retrace(int first, int stop)
    {
        var (before, after) = (Begin(first), Fresh());
        bool IsLast(int t) => t + 1 == stop && IsOrderly(stop);
        for (var t = first; t < stop; t++)
        {
            Advance(before, after, first, t, IsLast(t));
            (before, after) = (after, before);
        }

        var power = Math.Max(limitsMW.Low, Math.Min(before.CheapestMW, LastMW(stop)));
        for (var t = stop - 1; t >= first; t--)
        {
            var (ramp, usable) = (Ramp(first, t), Usable(Ramp(first, t), t));
            var earlier =
                t == first
                    ? PowerBefore(first)
                    : Math.Max(power - usable.High, Math.Min(cheapestMW[t], power - usable.Low));
            On[t] = true;
            PowerMW[t] = power;
            ReachMW[t] = Math.Min(earlier + Rise(ramp), Ceiling(t, IsLast(t)));
            power = earlier;
        }

        spare.Push(before);
        spare.Push(after);
    }

    private Period PeriodAt(int t) =>
        new(
            unit.IsOut(t),
            unit.CapacityMW(t),
            unit.ReserveMW[t],
            unit.FixedMW.Given(t),
            new(-timeline.MaxFallMW(t), timeline.MaxRiseMW(t)),
            unit.MaxStartMW(stepsH[t]),
            timeline.MaxStopMW(t)
        );

    private readonly record struct Period(
        bool IsOut,
        double CapacityMW,
        double ReserveMW,
        double? FixedMW,
        Interval RampMW,
        double MaxStartMW,
        double MaxStopMW
    );
}
