using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// A case as its balances and its limits, without costs. The models that find schedules merge limits into ranges and
/// tighten one by another, which is what makes them quick. Here each stands alone as the user wrote it, so that it can
/// be left out or eased.
/// </summary>
internal sealed class LimitModel
{
    private static readonly Interval Any = new(double.NegativeInfinity, double.PositiveInfinity);

    // Without any of these, a reservoir's balance holds nothing back.
    private static readonly LimitKind[] VolumeKinds =
    [
        Kinds.MinVolume,
        Kinds.MaxVolume,
        Kinds.MinFinal,
        Kinds.FinalLow,
        Kinds.FinalHigh,
        Kinds.BudgetUsed,
        Kinds.BudgetNotExceeded,
    ];

    private readonly Problem problem;
    private readonly Case @case;

    /// <param name="curves">The case's curves.</param>
    /// <param name="rows">Where the rows go.</param>
    /// <param name="changed">The case to take the limits from, if they differ from those of the curves.</param>
    public LimitModel(Curves curves, LimitProgram rows, Case? changed = null)
    {
        (problem, Rows, @case) = (curves.Problem, rows, changed ?? curves.Problem.Case);
        Linear[][] waterways = [.. @case.Waterways.Select(AddWaterway)];
        HydroLimits[] plants =
        [
            .. @case.HydroPlants.Select((_, p) => new HydroLimits(curves, rows, @case, p, waterways)),
        ];
        AddReservoirs(plants, waterways);
        rows.Reservoir = LimitProgram.NoReservoir;
        if (!rows.Region.IsPowered)
            return;

        ThermalLimits[] units = [.. @case.ThermalUnits.Select((_, i) => new ThermalLimits(problem, rows, @case, i))];
        Linear[][] renewables = [.. @case.Renewables.Select(AddRenewable)],
            trades = [.. @case.Markets.Select(AddMarket)];
        Linear[][] shortage =
        [
            .. @case.Buses.Select(bus => problem.EachPeriod(t => UpTo(@case.MaxShortageMW(bus, t)))),
        ];
        Supply SupplyIn(int t) =>
            new(
                i => units[i].PowerMW[t],
                p => plants[p].PowerMW[t],
                k => renewables[k][t],
                w => waterways[w][t],
                b => shortage[b][t],
                m => trades[m][t]
            );
        if (problem.Losses is { } losses)
        {
            Losses = new(problem, Program, losses, SupplyIn);
            Losses.AddTangents(curves.LossTangents);
        }

        var sources = OutputRows.Sources(@case);
        for (var t = 0; t < problem.Periods; t++)
        {
            AddGrid(SupplyIn(t), t);
            if (@case.ReserveMW[t] > 0)
                rows.Hold(
                    new(Kinds.Reserve, 0, t),
                    @case.ReserveMW[t]
                        - Linear.Sum(
                            units.Select(unit => unit.HeadroomMW[t]).Concat(plants.Select(plant => plant.HeadroomMW[t]))
                        )
                );
            foreach (var (g, group) in @case.OutputGroups.Index())
                Between(
                    Kinds.GroupMin,
                    Kinds.GroupMax,
                    g,
                    t,
                    Linear.Sum(group.Members.Select(name => sources[name].Single().PowerMW(SupplyIn(t)))),
                    group.MinMW[t],
                    group.MaxMW[t]
                );
        }

        foreach (var (c, contract) in @case.FuelContracts.Index())
            AddContract(
                c,
                contract,
                Linear.Sum(units.Where((_, i) => problem.ContractOf[i] == c).Select(unit => unit.Burnt))
            );
    }

    public LimitProgram Rows { get; }

    public LossRows? Losses { get; }

    private LinearProgram Program => Rows.Program;

    private Linear UpTo(double most, double unit = 1) => most > 0 ? Program.Continuous(new(0, most), unit) : 0;

    // For a quantity that cannot be negative.
    private void Between(
        LimitKind lower,
        LimitKind upper,
        int item,
        int t,
        Linear quantity,
        double least,
        double most,
        double unit = 1
    )
    {
        if (least > 0)
            Rows.Hold(new(lower, item, t), least - quantity, unit);
        Rows.Hold(new(upper, item, t), quantity - most, unit);
    }

    private Linear[] AddWaterway(Waterway way, int w) =>
        problem.EachPeriod(t =>
        {
            Rows.Reservoir = problem.Topology.ReservoirAt(way.From);
            var flow = UpTo(double.PositiveInfinity, problem.Scaling.WaterwayFlow(w));
            Between(
                Kinds.WayMin,
                Kinds.WayMax,
                w,
                t,
                flow,
                way.MinFlow[t],
                way.MaxFlow[t],
                problem.Scaling.WaterwayFlow(w)
            );
            return flow;
        });

    private Linear[] AddRenewable(Renewable unit, int k) =>
        problem.EachPeriod(t =>
        {
            var power = UpTo(double.PositiveInfinity);
            Between(Kinds.RenewableMin, Kinds.RenewableAvailable, k, t, power, unit.MinMW[t], unit.AvailableMW[t]);
            return power;
        });

    private Linear[] AddMarket(Market market, int m) =>
        problem.EachPeriod(t =>
        {
            var trade = Program.Continuous(
                new(market.SellPrice is null ? 0 : Any.Low, market.BuyPrice is null ? 0 : Any.High)
            );
            if (market.BuyPrice is not null)
                Rows.Hold(new(Kinds.MaxBuy, m, t), trade - market.MaxBuyMW[t]);
            if (market.SellPrice is not null)
                Rows.Hold(new(Kinds.MaxSell, m, t), -market.MaxSellMW[t] - trade);
            return trade;
        });

    private void AddReservoirs(HydroLimits[] plants, Linear[][] waterways)
    {
        var topology = problem.Topology;
        var at = plants.Zip(@case.HydroPlants).ToLookup(plant => plant.Second.Reservoir, plant => plant.First);
        Linear[][] turbined =
        [
            .. @case.Reservoirs.Select(reservoir =>
                problem.EachPeriod(t => Linear.Sum(at[reservoir.Name].Select(plant => plant.Flow[t])))
            ),
        ];
        Linear[][] spill =
        [
            .. @case.Reservoirs.Select(
                (reservoir, r) =>
                    problem.EachPeriod(_ =>
                        UpTo(reservoir.IsBudget ? 0 : double.PositiveInfinity, problem.Scaling.Flow(r))
                    )
            ),
        ];
        Linear[][] release = [.. turbined.Select((flow, r) => problem.EachPeriod(t => flow[t] + spill[r][t]))];
        var gains = RiverRows.Gains(topology, topology.OnReaches(release, turbined, spill, waterways));
        foreach (var (r, reservoir) in @case.Reservoirs.Index())
        {
            Rows.Reservoir = r;
            var (flowUnit, volumeUnit) = (problem.Scaling.Flow(r), problem.Scaling.Volume(r));
            Linear volume = reservoir.InitialVolume;
            var isBalanced = VolumeKinds.Any(kind =>
                Enumerable.Range(0, problem.Periods).Any(t => Rows.Includes(new(kind, r, t)))
            );
            for (var t = 0; t < problem.Periods; t++)
            {
                // Even a least volume of zero is a limit here, so that a final volume is named rather than an empty
                // lake.
                var next = Program.Continuous(Any, volumeUnit, reservoir.InitialVolume);
                if (isBalanced)
                    Program.Equal(next, volume + gains[r][t], volumeUnit);
                volume = next;
                if (reservoir.IsBudget)
                    continue;
                Rows.Hold(new(Kinds.MinVolume, r, t), reservoir.MinVolume[t] - volume, volumeUnit);
                Rows.Hold(new(Kinds.MaxVolume, r, t), volume - reservoir.MaxVolume[t], volumeUnit);
                Rows.Hold(new(Kinds.MaxSpill, r, t), spill[r][t] - reservoir.MaxSpill[t], flowUnit);
                Between(
                    Kinds.MinRelease,
                    Kinds.MaxRelease,
                    r,
                    t,
                    release[r][t],
                    reservoir.MinRelease[t],
                    reservoir.MaxRelease[t],
                    flowUnit
                );
                if (t == 0 && reservoir.LastRelease is null)
                    continue;
                var (rise, change) = (
                    release[r][t] - (t > 0 ? release[r][t - 1] : reservoir.LastRelease.GetValueOrDefault()),
                    reservoir.ReleaseChange(t, topology.StepsH[t])
                );
                Rows.Hold(new(Kinds.ReleaseUp, r, t), rise - change.High, flowUnit, topology.StepsH[t]);
                Rows.Hold(new(Kinds.ReleaseDown, r, t), change.Low - rise, flowUnit, topology.StepsH[t]);
            }

            var last = problem.Periods - 1;
            if (reservoir.MinFinalVolume is { } floor)
                Rows.Hold(new(Kinds.MinFinal, r, last), floor - volume, volumeUnit);
            if (reservoir.FinalVolume is null)
                continue;
            Rows.Hold(
                new(reservoir.IsBudget ? Kinds.BudgetNotExceeded : Kinds.FinalLow, r, last),
                reservoir.FinalVolumeLimits.Low - volume,
                volumeUnit
            );
            Rows.Hold(
                new(reservoir.IsBudget ? Kinds.BudgetUsed : Kinds.FinalHigh, r, last),
                volume - reservoir.FinalVolumeLimits.High,
                volumeUnit
            );
        }
    }

    private void AddGrid(Supply supply, int t)
    {
        var (topology, network, net) = (
            problem.Topology,
            problem.Network,
            @case.Buses.Select(_ => new LinearSum()).ToArray()
        );
        foreach (var (i, unit) in @case.ThermalUnits.Index())
            net[topology.BusAt(unit.Bus)].Add(supply.ThermalMW(i));
        foreach (var (p, plant) in @case.HydroPlants.Index())
            net[topology.BusAt(plant.Bus)].Add(supply.PlantMW(p));
        foreach (var (k, unit) in @case.Renewables.Index())
            net[topology.BusAt(unit.Bus)].Add(supply.RenewableMW(k));
        foreach (var (m, market) in @case.Markets.Index())
            net[topology.BusAt(market.Bus)].Add(supply.TradeMW(m));
        foreach (var (w, way) in @case.Waterways.Index().Where(way => way.Item.MWPerFlow != 0))
            net[topology.BusAt(way.Bus)].Add(supply.WaterwayFlow(w), -way.MWPerFlow);
        net[0].Add(Losses?.LossMW[t] ?? 0, -1);

        // Angles, unlike shift factors, leave every bus its own balance. An AC network carries any power.
        Linear[] angles =
        [
            .. net.Select((_, b) => network.Islands[network.IslandOf[b]][0] == b ? 0 : Program.Continuous(Any)),
        ];
        for (var b = 1; b < net.Length && @case.AcNetwork is not null; b++)
            Carry(0, b, Program.Continuous(Any));
        foreach (var (l, line) in @case.Lines.Index())
        {
            var (from, to, limits) = (topology.BusAt(line.From), topology.BusAt(line.To), line.FlowLimitsMW(t));
            var flow = Carry(
                from,
                to,
                line.ReactancePu is { } reactance
                    ? 1 / reactance * (angles[from] - angles[to])
                    : Program.Continuous(Any)
            );
            Rows.Hold(new(Kinds.LineForward, l, t), flow - limits.High);
            Rows.Hold(new(Kinds.Backwards(line), l, t), limits.Low - flow);
        }

        foreach (var (b, bus) in @case.Buses.Index())
        {
            var (surplus, isJunction) = (
                net[b].Total + supply.ShortageMW(b) - @case.RequiredSupplyMW(bus, t),
                net.Length > 1 && bus.DemandMW.IsAll(0) && bus.DemandSdMW.IsAll(0)
            );
            if (isJunction)
            {
                Program.Within(surplus, new(0, @case.ServiceLevel is null ? 0 : Any.High));
                continue;
            }

            Rows.Hold(new(Kinds.DemandServed, b, t), -1 * surplus);
            if (@case.ServiceLevel is null)
                Rows.Hold(new(Kinds.DemandNotExceeded, b, t), surplus);
        }

        Linear Carry(int from, int to, Linear flowMW)
        {
            net[from].Add(flowMW, -1);
            net[to].Add(flowMW);
            return flowMW;
        }
    }

    private void AddContract(int c, FuelContract contract, Linear burnt)
    {
        var (last, unit) = (problem.Periods - 1, problem.Scaling.ContractFuel(c));
        if (contract.ExactAmount is { } exact)
            Between(Kinds.ExactFuelLow, Kinds.ExactFuelHigh, c, last, burnt, exact, exact, unit);
        else
            Rows.Hold(new(Kinds.MaxFuel, c, last), burnt - contract.MaxAmount, unit);
    }
}
