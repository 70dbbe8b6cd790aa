using Penstock.Cases;
using Penstock.Grid;
using Penstock.Methods.Losses;
using Penstock.Methods.Thermal;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// A case prepared for the default method: every quantity has a finite range, and every curve a common form.
/// </summary>
internal sealed class Problem
{
    // Stands in for a limit where the case implies none. A bound then proves nothing.
    public const double BigM = 1e7;

    /// <param name="indexedCase">The case.</param>
    /// <param name="threads">How many its models and solvers may use.</param>
    public Problem(IndexedCase indexedCase, int threads = 1)
    {
        Workers = new(threads);
        IndexedCase = indexedCase;
        Network = new(indexedCase);
        LineScreening = new(indexedCase, Network);
        Survey = new(this);
        (Losses, Ceilings) = (LossModel.Of(indexedCase), new(this));
        ContractOf =
        [
            .. Case.ThermalUnits.Select(unit => unit.Fuel is { } fuel ? indexedCase.ContractAt(fuel.Contract) : -1),
        ];
        HeadFunctions = [.. Case.Reservoirs.Select(reservoir => new HeadFunction(reservoir))];
        Turbines = TurbineRuns.Of(indexedCase);
        Pumps = Pump.Of(indexedCase);
        Timelines = [.. Case.ThermalUnits.Select(unit => new ThermalTimeline(unit, indexedCase.StepsH))];
        PlantReservesMW = [.. Case.HydroPlants.Select(plant => EachPeriod(new PlantTimeline(plant).ReserveMW))];
        TurbinesAt = [.. HeadFunctions.Select((_, r) => Turbines.Where(turbine => turbine.Reservoir == r).ToArray())];
        Limits = Ranges = WaterRanges.Of(Case);
        BandsAt =
        [
            .. TurbinesAt.Select(turbines =>
                turbines
                    .SelectMany(turbine =>
                        turbine.Bands(double.PositiveInfinity, double.PositiveInfinity, Interval.AtLeast(0))
                    )
                    .ToArray()
            ),
        ];

        // Water limits the turbines, the turbines limit the pumps and the water, so go round twice.
        for (var pass = 0; pass < 2; pass++)
            Narrow(double.PositiveInfinity);
        IsProvable =
            IsDry || (Ranges.IsFinite && BandsAt.All(bands => bands.All(band => double.IsFinite(band.Powers.High))));
        if (!IsProvable)
            Narrow(BigM);

        Scaling = new(this);
        var (usefulMW, standInMW) = Ceilings.Thermal();
        Fuels =
        [
            .. Case.ThermalUnits.Zip(usefulMW, (unit, mw) =>
                new FuelCurve(unit, double.IsFinite(mw) ? mw : Math.Min(BigM, standInMW) + unit.MinMW)
            ),
        ];
        IsProvable &= usefulMW.Concat(Survey.SupplyMW).Concat(Survey.LoadMW).All(double.IsFinite);

        TradesMW = Ceilings.Trades(Fuels.Select(fuel => fuel.PowerMW.High));
        IsProvable &= IsDry || TradesMW.All(market => market.All(range => double.IsFinite(range.Width)));

        SuitsBarrier =
            Losses is null
            && (
                double.IsFinite(UsefulExchangeMW)
                || Case.Lines.All(line =>
                    line.ReactancePu is not null
                    || EachPeriod(line.FlowLimitsMW).All(limits => double.IsFinite(limits.Width))
                )
            );

        // Only a passive network has a floor under its losses.
        if (Losses is AcLosses network)
            IsProvable &= network.IsPassive;
    }

    public IndexedCase IndexedCase { get; }

    public Case Case => IndexedCase.Case;

    public int Periods => IndexedCase.Periods;

    public DcNetwork Network { get; }

    public LineScreening LineScreening { get; }

    public Workers Workers { get; }

    public LossModel? Losses { get; }

    public PowerCeilings Ceilings { get; }

    /// <summary>The place of each thermal unit's fuel contract; −1 for a unit without one.</summary>
    public int[] ContractOf { get; }

    public HeadFunction[] HeadFunctions { get; }

    public Turbine[] Turbines { get; }

    /// <summary>By reservoir.</summary>
    public Turbine[][] TurbinesAt { get; }

    /// <summary>By reservoir, in the order of the turbines. A turbine that can never run has none.</summary>
    public Band[][] BandsAt { get; private set; }

    public FuelCurve[] Fuels { get; }

    /// <summary>By thermal unit.</summary>
    public ThermalTimeline[] Timelines { get; }

    /// <summary>By hydro plant and period.</summary>
    public double[][] PlantReservesMW { get; }

    public Pump[] Pumps { get; }

    /// <summary>By market and period, the range of what is bought less what is sold.</summary>
    public Interval[][] TradesMW { get; }

    /// <summary>The case's own limits on water.</summary>
    public WaterRanges Limits { get; }

    /// <summary>What the rivers can reach.</summary>
    public WaterRanges Ranges { get; private set; }

    /// <summary>Whether the water limits alone contradict each other.</summary>
    public bool IsDry => Ranges.IsEmpty;

    /// <summary>
    /// Whether every range follows from the case, so that a bound within them is a bound for the case.
    /// </summary>
    public bool IsProvable { get; }

    public Survey Survey { get; }

    /// <summary>About the most that the system can ask of one source.</summary>
    public double PeakMW =>
        field > 0
            ? field
            : field =
                Case.Buses.Sum(bus => Math.Max(0, bus.DemandMW.Max()))
                + Case.ReserveMW.Max()
                + Survey.LoadMW.Max()
                + Case.OutputGroups.Select(group => group.MinMW.Max()).DefaultIfEmpty().Max();

    public Scaling Scaling { get; }

    /// <summary>Thermal units and turbine groups, times periods: what the effort grows with.</summary>
    public int Size => Periods * (Fuels.Length + Turbines.Length);

    /// <summary>Whether branching on the whole system at once is hopeless.</summary>
    public bool IsLarge => Size > 4000;

    /// <inheritdoc cref="SolveOptions.ForcesBarrier"/>
    public bool IsBarrierForced { get; init; }

    /// <summary>Whether the barrier method solves its commitment model sooner than the simplex method does.</summary>
    /// <remarks>A grid makes whole units dearer, so the simplex method's finer dive pays there for longer.</remarks>
    public bool UsesBarrier => IsBarrierForced || (SuitsBarrier && Size > (Network.Lines.Length > 0 ? 2000 : 1000));

    /// <summary>The same for its polish, in which the thermal units are little work.</summary>
    public bool PolishesByBarrier => IsBarrierForced || (SuitsBarrier && Periods * Turbines.Length > 2500);

    /// <summary>
    /// Without a mesh to relieve or a constraint to meet, power never gains by going round, so no exchange needs to
    /// carry
    /// more than this. Infinite otherwise.
    /// </summary>
    public double UsefulExchangeMW =>
        Network.Lines.Length == 0 && !Survey.NamesAnyLine
            ? Ceilings.SupplyMW + Scaling.SystemMW
            : double.PositiveInfinity;

    // Losses need many small changes to a program. The barrier's prices are never exact, and on a column without limits
    // the least error would leave no bound.
    private bool SuitsBarrier { get; }

    /// <summary>Whether one linear program gives the exact dispatch of any commitment.</summary>
    public bool IsLinearOnceCommitted =>
        Turbines.Length == 0
        && Losses is null
        && Case.FuelContracts.IsEmpty
        && Array.TrueForAll(Fuels, fuel => fuel.Stretches.TrueForAll(stretch => stretch.HasStraightPieces));

    /// <summary>Every reservoir in every period.</summary>
    public IEnumerable<(int Reservoir, int Period)> Sites =>
        HeadFunctions.SelectMany((_, r) => Enumerable.Range(0, Periods).Select(t => (r, t)));

    public T[] EachPeriod<T>(Func<int, T> value) => [.. Enumerable.Range(0, Periods).Select(value)];

    /// <summary>The thermal units that burn a contract's fuel.</summary>
    public IEnumerable<int> BurnersOf(int contract) =>
        Enumerable.Range(0, Fuels.Length).Where(i => ContractOf[i] == contract);

    /// <summary>About the fuel of a MWh under a contract.</summary>
    public double FuelPerMWh(int contract) =>
        BurnersOf(contract).Select(i => Fuels[i].FuelPerMWh).DefaultIfEmpty(1).Max();

    /// <summary>An empty program in this case's unit of money.</summary>
    public LinearProgram NewProgram(ProgramNames? names = null) => new() { MoneyUnit = Scaling.Money, Names = names };

    /// <summary>
    /// The amount of which a gap is a share. It is that of the results, but for a case so small, or a currency so
    /// large, that
    /// their floor of 1 would call any schedule optimal.
    /// </summary>
    public double GapScale(Costs costs) => costs.GapScaleAbove(Scaling.LeastGapScale);

    public double Gap(Costs costs, double bound) => (costs.Total - bound) / GapScale(costs);

    /// <summary>
    /// Whether the turbine may run, and some unit of its group must, or of its plant for a reserve or a fixed power.
    /// </summary>
    public bool MustRun(Turbine turbine, int period) =>
        turbine.Running[period].Most > 0
        && (
            turbine.GroupRunning[period].Least > 0
            || PlantReservesMW[turbine.Plant][period] > 0
            || Case.HydroPlants[turbine.Plant].FixedMW[period] > 0
        );

    /// <summary>
    /// Whether how many of its units run has a cost or a limit of its own, beside their flow and power.
    /// </summary>
    public bool CountMatters(Turbine turbine, int period) =>
        turbine.Group is not { StartupCost: 0, RunningCost: 0 }
        || MustRun(turbine, period)
        || Survey.IsNamed(Components.HydroPlants, turbine.Plant)
        || Pumps.Any(pump => pump.Plant == turbine.Plant);

    /// <summary>
    /// The place among its reservoir's bands of the one that holds a loading, whose own band may be only a part of it.
    /// </summary>
    public int BandIndex(Loading loading)
    {
        var bands = BandsAt[loading.Band.Turbine.Reservoir];
        var own = loading.Band;
        for (var b = 0; ; b++)
        {
            if (
                bands[b].Turbine == own.Turbine
                && bands[b].PowerLimits == own.PowerLimits
                && bands[b].Settings.Widened(1e-9 * own.Settings.High).Contains(own.Settings.Middle)
            )
                return b;
        }
    }

    private void Narrow(double cap)
    {
        if (IsDry)
            return;
        var (ranges, supply) = (Ranges.Copy(), Ceilings.PumpingMW);
        for (var j = 0; j < ranges.Flow.Length; j++)
        {
            var most =
                j >= HeadFunctions.Length && Case.Waterways[j - HeadFunctions.Length].MWPerFlow is > 0 and var draw
                    ? Math.Min(cap, supply / draw)
                    : cap;
            ranges.Flow[j] = [.. ranges.Flow[j].Select(range => range.Intersect(Interval.AtMost(most)))];
        }

        for (var r = 0; r < HeadFunctions.Length; r++)
        {
            var unitFlows = BandsAt[r]
                .GroupBy(
                    band => band.Turbine,
                    (turbine, bands) =>
                        (
                            turbine.Running,
                            Low: bands.Min(band => band.Flows.Low),
                            High: bands.Max(band => band.Flows.High)
                        )
                )
                .ToList();
            ranges.Turbined[r] =
            [
                .. ranges
                    .Turbined[r]
                    .Select(
                        (range, t) =>
                            range.Intersect(
                                unitFlows
                                    .Where(unit => unit.Running[t].Most > 0)
                                    .Aggregate(default(Interval), (sum, unit) =>
                                        sum
                                        + new Interval(
                                            unit.Running[t].Least * unit.Low,
                                            unit.Running[t].Most * unit.High
                                        )
                                    )
                            )
                    ),
            ];

            // Where a unit has to run, the tailrace must leave it some head.
            for (var t = 0; t < Periods && HeadFunctions[r].Reservoir.SpillRaisesTailrace; t++)
            {
                var needed = BandsAt[r].Where(band => MustRun(band.Turbine, t)).ToList();
                var volumes = ranges.Volume[r][t];
                ref var release = ref ranges.Flow[r][t];
                if (
                    needed.Count > 0
                    && needed.All(band => band.Turbine.Dependence == Dependence.Head)
                    && !release.IsEmpty
                    && double.IsFinite(release.High + volumes.High)
                )
                    release = release with
                    {
                        High = HeadFunctions[r].MaxTailraceFlow(needed.Min(band => band.States.Low), volumes, release),
                    };
            }
        }

        Ranges = Tightening.Narrow(IndexedCase, ranges);
        if (IsDry)
            return;
        var maxPowerMW = Math.Min(cap, Ceilings.AnySourceMW);
        BandsAt = Workers.Map(HeadFunctions.Length, r =>
        {
            var headFunction = HeadFunctions[r];
            var box = EachPeriod(t => Ranges.BoxAt(r, t)).Aggregate((a, b) => a.Hull(b));
            return TurbinesAt[r]
                .SelectMany(turbine =>
                    turbine.Bands(
                        box.Turbined.High,
                        Math.Min(maxPowerMW, Case.HydroPlants[turbine.Plant].MaxMW),
                        headFunction.States(turbine.Dependence, box.Volume, box.TailraceFlows(headFunction.Reservoir))
                    )
                )
                .ToArray();
        });
    }
}
