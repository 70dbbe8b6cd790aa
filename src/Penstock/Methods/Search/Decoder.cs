using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Methods.Search;

/// <summary>
/// Turns genes into a schedule one period at a time, and says what each period costs: infinity if it breaks a limit.
/// A period depends only on those before it, so it can be tried again and again. Reservoirs spill only what they must.
/// It repeats the audit's rules without allocating, for speed. Every schedule that is kept still passes the audit
/// itself.
/// </summary>
internal sealed class Decoder
{
    // Far inside the audit's tolerances.
    private const double Tolerance = 1e-9;
    private const double Infeasible = double.PositiveInfinity;

    private readonly SearchSpace space;
    private readonly IndexedCase indexedCase;
    private readonly Case @case;
    private readonly bool repairs;
    private readonly OperatingRange[] ranges;
    private readonly double[] shortageMW,
        turbined,
        arriving,
        plantMW,
        plantHeadroomMW;

    // By period and then unit or reservoir.
    private readonly bool[][] on;
    private readonly double[][] powerMW,
        spellH,
        volume,
        spill;

    // By reservoir and then period.
    private readonly double[][] release;

    private int lastTried = -1;

    public Decoder(SearchSpace space, bool repairs)
    {
        this.space = space;
        this.repairs = repairs;
        indexedCase = space.IndexedCase;
        @case = space.IndexedCase.Case;
        var periods = @case.Periods;
        var reservoirs = @case.Reservoirs.Length;
        var plants = @case.HydroPlants.Length;
        ranges = new OperatingRange[space.Units];
        shortageMW = new double[periods];
        turbined = new double[reservoirs];
        arriving = new double[reservoirs];
        plantMW = new double[plants];
        plantHeadroomMW = new double[plants];
        on = Jagged.Of<bool>(periods, space.Units);
        powerMW = Jagged.Of<double>(periods, space.Units);
        spellH = Jagged.Of<double>(periods, space.Thermal.Length);
        volume = Jagged.Of<double>(periods, reservoirs);
        spill = Jagged.Of<double>(periods, reservoirs);
        release = Jagged.Of<double>(reservoirs, periods);
    }

    /// <summary>The total cost of a whole chromosome, whose flags a repair may change.</summary>
    public double Cost(Span<Gene> genes, RandomStream random)
    {
        var cost = 0.0;
        for (var t = 0; t < @case.Periods && cost < Infeasible; t++)
            cost += Try(t, genes.Slice(t * space.Genes, space.Genes), random);
        return cost + FutureCost(@case.Periods - 1);
    }

    /// <summary>The future cost if the horizon ended with this period.</summary>
    public double FutureCost(int t) => indexedCase.FutureCost(volume[t]);

    /// <summary>The cost of a period, after those last tried before it.</summary>
    public double Try(int t, Span<Gene> genes, RandomStream random)
    {
        if (t != lastTried)
            FindOperatingRanges(lastTried = t);
        var servedMW = space.RequiredMW[t] * (genes.Length > space.Units && genes[^1].On ? 1 - genes[^1].Level : 1);
        genes = genes[..space.Units];
        if (repairs)
            PeriodRepair.Commit(genes, ranges, servedMW, @case.ReserveMW[t], random);
        for (var u = 0; u < genes.Length; u++)
        {
            var range = ranges[u].RangeMW;
            on[t][u] = genes[u].On;
            if (genes[u].On ? range.IsEmpty : !ranges[u].MayBeOff)
                return Infeasible;
            powerMW[t][u] = genes[u].On ? range.Low + genes[u].Level * range.Width : 0;
        }

        if (repairs)
            PeriodRepair.Balance(genes, ranges, servedMW, powerMW[t]);
        var cost = ShortageCost(t);
        if (cost < Infeasible)
            cost += HydroCost(t);
        return cost < Infeasible && RouteWater(t) ? cost + ThermalCost(t) : Infeasible;
    }

    /// <summary>The schedule of the periods last tried.</summary>
    public Schedule ToSchedule()
    {
        var hydroAt = space.Thermal.Length;
        var renewablesAt = space.Thermal.Length + space.Hydro.Length;
        return new()
        {
            ThermalUnits =
            [
                .. space.Thermal.Select(
                    (unit, u) => new ThermalDispatch(unit.Name, Jagged.Column(on, u), Jagged.Column(powerMW, u))
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(
                    (plant, p) =>
                        new HydroPlantDispatch(
                            plant.Name,
                            [
                                .. space
                                    .Hydro.Index()
                                    .Where(unit => unit.Item.Plant == p)
                                    .Select(unit => Dispatch(unit.Item, hydroAt + unit.Index)),
                            ]
                        )
                ),
            ],
            Renewables =
            [
                .. @case.Renewables.Select(
                    (source, i) => new RenewableDispatch(source.Name, Jagged.Column(powerMW, renewablesAt + i))
                ),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        new ReservoirTrajectory(reservoir.Name, Jagged.Column(volume, r), Jagged.Column(spill, r))
                ),
            ],
            Buses = [new(@case.Buses[0].Name, [.. shortageMW])],
        };

        HydroUnitDispatch Dispatch(HydroUnit unit, int u) =>
            new(
                Jagged.Column(on, u),
                [.. powerMW.Select((mw, t) => on[t][u] ? unit.Flow.At(mw[u]) : 0)],
                Jagged.Column(powerMW, u)
            );
    }

    private (bool? On, double SpellH, double PowerMW) Before(int t, int u) =>
        t > 0 ? (on[t - 1][u], spellH[t - 1][u], powerMW[t - 1][u])
        : space.Thermal[u].Initial is { } initial ? (initial.On, initial.Hours, initial.PowerMW)
        : (null, double.PositiveInfinity, 0);

    private void FindOperatingRanges(int t)
    {
        var u = 0;
        var stepH = indexedCase.StepsH[t];
        foreach (var unit in space.Thermal)
        {
            var (wasOn, hours, lastMW) = Before(t, u);
            var range = space.Finite(new(unit.MinMW, unit.MaxMW - unit.ReserveMW[t]));
            if (wasOn == true)
                range = range.Intersect(new(lastMW - unit.FallMW(stepH), lastMW + unit.RiseMW(stepH)));
            if (wasOn == false)
                range =
                    hours + Tolerance < unit.MinDownH
                        ? Interval.Empty
                        : range.Intersect(Interval.AtMost(unit.MaxStartMW(stepH)));
            var mayStop =
                wasOn != true || (hours + Tolerance >= unit.MinUpH && lastMW <= unit.MaxStopMW(stepH) + Tolerance);
            ranges[u++] = new(range, mayStop && !unit.MustRun, unit.MaxMW);
        }

        foreach (var unit in space.Hydro)
            ranges[u++] = new(unit.RangeMW, !unit.Group.MustRun, unit.Group.MaxMW);
        foreach (var source in @case.Renewables)
            ranges[u++] = new(new(source.MinMW[t], source.AvailableMW[t]), source.MinMW[t] == 0, source.AvailableMW[t]);
    }

    // Also checks the balance and the system's reserve, to which renewables add nothing.
    private double ShortageCost(int t)
    {
        var missingMW = space.RequiredMW[t];
        var headroomMW = 0.0;
        for (var u = 0; u < space.Units; u++)
        {
            missingMW -= powerMW[t][u];
            if (on[t][u] && u < space.Thermal.Length + space.Hydro.Length)
                headroomMW += ranges[u].RatedMW - powerMW[t][u];
        }

        var isMet =
            missingMW <= Tolerance
                ? missingMW >= -Tolerance || @case.ServiceLevel is not null
                : @case.ShortageCost is not null;
        shortageMW[t] = missingMW > Tolerance ? missingMW : 0;
        return isMet && headroomMW + Tolerance >= @case.ReserveMW[t]
            ? indexedCase.StepsH[t] * shortageMW[t] * (@case.ShortageCost ?? 0)
            : Infeasible;
    }

    private double ThermalCost(int t)
    {
        var cost = 0.0;
        var stepH = indexedCase.StepsH[t];
        for (var u = 0; u < space.Thermal.Length; u++)
        {
            var unit = space.Thermal[u];
            var (wasOn, hours, _) = Before(t, u);
            var isOn = on[t][u];
            if (isOn)
                cost += stepH * unit.Cost.PerHour(powerMW[t][u]);
            if (wasOn == !isOn)
                cost += isOn ? unit.StartCost(hours) : unit.ShutdownCost;
            spellH[t][u] = stepH + (wasOn == !isOn ? 0 : hours);
        }

        return cost;
    }

    // Also sums each reservoir's turbined flow, and checks the units and the plants.
    private double HydroCost(int t)
    {
        var cost = 0.0;
        Array.Clear(turbined);
        Array.Clear(plantMW);
        Array.Clear(plantHeadroomMW);
        for (var h = 0; h < space.Hydro.Length; h++)
        {
            var u = space.Thermal.Length + h;
            if (!on[t][u])
                continue;
            var unit = space.Hydro[h];
            var group = space.Hydro[h].Group;
            var mw = powerMW[t][u];
            var flow = unit.Flow.At(mw);
            if (!new Interval(group.MinFlow, group.MaxFlow).Widened(Tolerance * Math.Max(1, flow)).Contains(flow))
                return Infeasible;
            foreach (var zone in group.ForbiddenZones)
            {
                if (mw > zone.LowMW + Tolerance && mw < zone.HighMW - Tolerance)
                    return Infeasible;
            }

            turbined[unit.Reservoir] += flow;
            plantMW[unit.Plant] += mw;
            plantHeadroomMW[unit.Plant] += group.MaxMW - mw;
            cost +=
                indexedCase.StepsH[t] * group.RunningCost
                + ((t > 0 ? on[t - 1][u] : unit.IsInitiallyOn) ? 0 : group.StartupCost);
        }

        for (var p = 0; p < plantMW.Length; p++)
        {
            if (
                plantMW[p] > @case.HydroPlants[p].MaxMW + Tolerance
                || plantHeadroomMW[p] + Tolerance < @case.HydroPlants[p].ReserveMW[t]
            )
                return Infeasible;
        }

        return cost;
    }

    private bool RouteWater(int t)
    {
        var perFlow = indexedCase.VolumePerFlow(t);
        Array.Clear(arriving);
        foreach (var r in indexedCase.UpstreamFirst)
        {
            var reservoir = @case.Reservoirs[r];
            var reach = indexedCase.Reaches[r];
            var unspilt =
                (t > 0 ? volume[t - 1][r] : reservoir.InitialVolume)
                + perFlow * (reservoir.Inflow[t] + arriving[r] - turbined[r]);
            var spilt = Math.Max(
                0,
                Math.Max(reservoir.MinRelease[t] - turbined[r], (unspilt - reservoir.MaxVolume[t]) / perFlow)
            );
            spill[t][r] = spilt;
            release[r][t] = turbined[r] + spilt;
            volume[t][r] = unspilt - perFlow * spilt;
            if (
                spilt > reservoir.MaxSpill[t] + Tolerance
                || release[r][t] > reservoir.MaxRelease[t] + Tolerance
                || volume[t][r] + Tolerance < space.Floors[r][t]
            )
                return false;
            if (reach.To is { } below)
                arriving[below] += reach.Delay.Arrival(t, release[r]);
        }

        return true;
    }
}
