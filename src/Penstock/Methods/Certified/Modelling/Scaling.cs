namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The units in which the solver sees each item. Its tolerances are absolute, so every item is given to it in
/// hundredths of its own size. A case then solves alike at any size, in any units and in any currency.
/// </summary>
internal sealed class Scaling
{
    /// <summary>An item's full size, in its own unit.</summary>
    public const double FullSize = 100;

    // A balance of water cannot resolve flows that differ by more than about the inverse of this.
    private const double LeastShareOfRiver = 1e-4;

    // The solver's tolerance, 1e-7 of a unit, must stay above the rounding of a volume, 1e-16 of it.
    private const double LeastShareOfVolume = 1e-7;

    // A typical price per MWh, in the solver's unit of money. Its tolerance on a reduced cost is 1e-7.
    private const double SolverPrice = 50;

    // A gap is a share of no less than this much of what the whole system's energy is worth.
    private const double LeastShareOfWorth = 1e-3;

    // A milliwatt.
    private const double NoPowerMW = 1e-9;

    private readonly Problem problem;
    private readonly double[] turbineMW;
    private readonly double[] turbineFlow;
    private readonly double[] reservoirFlow;

    /// <param name="problem">A case whose bands and ranges are known.</param>
    public Scaling(Problem problem)
    {
        this.problem = problem;
        var bands = problem.BandsAt.SelectMany(atReservoir => atReservoir).ToLookup(band => band.Turbine);
        turbineMW = Array.ConvertAll(problem.Turbines, turbine =>
            CannotRun(turbine) ? Rating(turbine.Group.MaxMW) : Largest(bands[turbine], band => band.Powers.High)
        );
        turbineFlow = Array.ConvertAll(problem.Turbines, turbine =>
            CannotRun(turbine) ? Rating(turbine.Group.MaxFlow) : Largest(bands[turbine], band => band.Flows.High)
        );
        SystemSizeMW = FindSystemSizeMW();
        reservoirFlow = FindReservoirFlows();
    }

    /// <summary>About the largest power in the case.</summary>
    public double SystemSizeMW { get; }

    /// <summary>The unit of a power that belongs to no one item.</summary>
    public double SystemMW => Power(SystemSizeMW);

    /// <summary>The median over the items of what a MWh costs or is worth, without its sign.</summary>
    public double TypicalPrice => Prices[Prices.Length / 2];

    /// <summary>The least of those prices.</summary>
    public double LeastPrice => Prices[0];

    /// <summary>
    /// The unit of money. Where sizes differ, it lies midway between the smallest item's and the largest's.
    /// </summary>
    public double Money
    {
        get
        {
            var units = problem.Fuels.Select((_, i) => Thermal(i)).Concat(problem.Turbines.Select(Power));
            return field > 0
                ? field
                : field = TypicalPrice / SolverPrice * Math.Sqrt(units.Append(SystemMW).Min() * SystemMW);
        }
    }

    /// <summary>
    /// The least amount of money of which a gap is a share: 1, or less in a case where 1 is a large sum.
    /// </summary>
    public double LeastGapScale =>
        Math.Min(1, LeastShareOfWorth * TypicalPrice * SystemSizeMW * problem.IndexedCase.StepsH.Sum());

    private double[] Prices => field ??= FindPrices();

    /// <summary>
    /// The unit of an item's power. It is at most 1 MW, since the audit allows a kilowatt at any size.
    /// </summary>
    public double Power(double sizeMW) => Math.Min(1, (IsSize(sizeMW) ? sizeMW : SystemSizeMW) / FullSize);

    /// <summary>The same for a limit that may be far above anything that the system can reach.</summary>
    public double PowerWithinSystem(double limitMW) => Math.Min(SystemMW, Power(limitMW));

    public double Thermal(int unit) => Power(problem.Fuels[unit].PowerMW.High);

    public double Power(Turbine turbine) => Power(turbineMW[turbine.Index]);

    public double Flow(Turbine turbine) =>
        IsSize(turbineFlow[turbine.Index]) ? turbineFlow[turbine.Index] / FullSize : Flow(turbine.Reservoir);

    public double Setting(Turbine turbine) => turbine.IsSetByPower ? Power(turbine) : Flow(turbine);

    public double Output(Turbine turbine) => turbine.IsSetByPower ? Flow(turbine) : Power(turbine);

    /// <summary>The unit of a reservoir's spill and release.</summary>
    public double Flow(int reservoir) => reservoirFlow[reservoir];

    public double Volume(int reservoir) => Flow(reservoir) * problem.IndexedCase.VolumePerFlowHour;

    public double WaterwayFlow(int waterway)
    {
        var way = problem.Case.Waterways[waterway];
        var atSource = Flow(problem.IndexedCase.ReservoirAt(way.From));
        return IsSize(way.MaxFlow.Max()) ? Math.Min(atSource, way.MaxFlow.Max() / FullSize) : atSource;
    }

    /// <summary>The unit of a thermal unit's fuel under a contract.</summary>
    public double Fuel(int unit) => problem.Fuels[unit].FuelPerMWh * Thermal(unit);

    public double ContractFuel(int contract) => problem.BurnersOf(contract).Select(Fuel).DefaultIfEmpty(1).Max();

    /// <summary>The flow that gives one MW at full load; zero for a turbine that gives no power.</summary>
    public double FlowPerMW(Turbine turbine) =>
        IsSize(turbineMW[turbine.Index]) ? turbineFlow[turbine.Index] / turbineMW[turbine.Index] : 0;

    private static bool IsSize(double size) => size > 0 && size < Problem.BigM;

    private static double Rating(double stated) => IsSize(stated) ? stated : 0;

    // The bands of a turbine without water, or without a load, hold only the margins for rounding, which are no size.
    private bool CannotRun(Turbine turbine)
    {
        var storedFlow =
            problem.Case.Reservoirs[turbine.Reservoir].InitialVolume / problem.IndexedCase.VolumePerFlowHour;
        return problem.Ranges.Turbined[turbine.Reservoir].All(flows => !(flows.High > LeastShareOfVolume * storedFlow))
            || problem.BandsAt[turbine.Reservoir].All(band => band.Turbine != turbine || band.Powers.High < NoPowerMW);
    }

    private static double Largest<T>(IEnumerable<T> items, Func<T, double> size) =>
        items.Select(size).Where(double.IsFinite).Append(0).Max();

    // Ratings are often placeholders, so they count only where nothing else gives a size.
    private double FindSystemSizeMW()
    {
        var @case = problem.Case;
        double[] sizes =
        [
            @case.Buses.Sum(bus => bus.DemandMW.Max(Math.Abs)),
            problem.Survey.SupplyMW.Max(),
            problem.Survey.LoadMW.Max(),
            .. @case.ThermalUnits.Select(unit => unit.MinMW),
            .. turbineMW,
        ];
        var ratings = @case
            .ThermalUnits.Select(unit => unit.MaxMW)
            .Concat(@case.Markets.SelectMany(market => market.MaxBuyMW.Concat(market.MaxSellMW)));
        return sizes.Any(IsSize) ? sizes.Where(IsSize).Max() : ratings.Where(IsSize).DefaultIfEmpty(FullSize).Min();
    }

    // A reservoir's flows are measured by its smallest turbine, or without one by the river that passes it.
    private double[] FindReservoirFlows()
    {
        var indexedCase = problem.IndexedCase;
        var reservoirs = problem.Case.Reservoirs;
        var river = reservoirs
            .Select(
                (reservoir, r) =>
                    Largest(problem.TurbinesAt[r], turbine => turbineFlow[turbine.Index])
                    + reservoir.Inflow.Max(Math.Abs)
                    + reservoir.MinRelease.Max()
            )
            .ToArray();
        var leaving = indexedCase.Reaches.ToLookup(reach => reach.From);
        foreach (var r in indexedCase.UpstreamFirst)
        {
            foreach (var to in leaving[r].Select(reach => reach.To).OfType<int>())
                river[to] = Math.Max(river[to], river[r]);
        }

        var units = new double[river.Length];
        foreach (var (r, reservoir) in reservoirs.Index())
        {
            var storedFlow = reservoir.InitialVolume / indexedCase.VolumePerFlowHour;
            var size = problem
                .TurbinesAt[r]
                .Select(turbine => turbineFlow[turbine.Index])
                .Where(IsSize)
                .DefaultIfEmpty(river[r] > 0 ? river[r] : river.Append(storedFlow / indexedCase.StepsH.Sum()).Max())
                .Min();
            var unit = Math.Max(size, LeastShareOfRiver * river[r]) / FullSize;
            units[r] = Math.Max(unit, LeastShareOfVolume * storedFlow) is > 0 and var positive ? positive : 1;
        }

        return units;
    }

    // Starts, shortage and penalties are seldom paid, so they count only in a case that has no other price.
    private double[] FindPrices()
    {
        var @case = problem.Case;
        var hours = problem.IndexedCase.VolumePerFlowHour;
        IEnumerable<double> usual =
        [
            .. problem.Fuels.Select(fuel => fuel.Stretches[^1].Range.Magnitude / fuel.PowerMW.High),
            .. @case.FuelContracts.Select((contract, c) => contract.Price * problem.FuelPerMWh(c)),
            .. @case.Markets.Select(market => (market.SellPrice ?? market.BuyPrice ?? 0).Average(Math.Abs)),
            .. problem
                .IndexedCase.FutureSlopes.GroupBy(slope => slope.Reservoir, slope => Math.Abs(slope.Slope))
                .Select(slopes => slopes.Average() * hours * Largest(problem.TurbinesAt[slopes.Key], FlowPerMW)),
        ];
        IEnumerable<double> others =
        [
            .. problem.Turbines.Select(unit =>
                (unit.Group.RunningCost + unit.Group.StartupCost) / turbineMW[unit.Index]
            ),
            .. problem.Turbines.Select(unit =>
                @case.Reservoirs[unit.Reservoir].SpillCost.Max() * hours * FlowPerMW(unit)
            ),
            .. problem.Fuels.Select(fuel => fuel.Unit.StartupCost / fuel.PowerMW.High),
            @case.ShortageCost ?? 0,
            .. problem.IndexedCase.Soft.Select(soft => soft.Source.Penalty.Max()),
        ];
        static bool IsPrice(double price) => price > 0 && double.IsFinite(price);
        return [.. (usual.Any(IsPrice) ? usual : others).Where(IsPrice).DefaultIfEmpty(1).Order()];
    }
}
