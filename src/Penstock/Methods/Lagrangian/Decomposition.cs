using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Lagrangian.Hydro;
using Penstock.Methods.Thermal;
using Penstock.Solvers;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// Duplicates a case's variables, and so splits it into thermal units, plants in each period, and the linear
/// subproblems.
/// </summary>
internal sealed class Decomposition
{
    // D3 enumerates a plant with up to so many combinations. Beyond the second number D1 would not finish.
    private const int FewCombinations = 20;
    private const int MaxCombinations = 5000;

    // In the penalty parameters, the size of a volume is that of a unit's flow over this many hours.
    private const double VolumeHours = 6;

    // Floors that keep a penalty parameter above zero and finite for a unit without power or flow.
    private const double MinPowerMW = 1e-3;

    // The same for the size of the variable, which is a divisor.
    private const double MinSize = 1e-9;

    private readonly double price;
    private readonly LinearSum[] headroom;

    public Decomposition(Problem problem, Strategy strategy)
    {
        Powerhouse[] houses =
        [
            .. Enumerable
                .Range(0, problem.Case.Reservoirs.Length)
                .Where(r => problem.TurbinesAt[r].Length > 0)
                .Select(r => new Powerhouse(problem, r)),
        ];
        if (strategy == Strategy.D1)
            UnsupportedCaseException.ThrowIfAny([
                .. houses.Where(house => house.CombinationCount > MaxCombinations).Select(TooManyCombinations),
            ]);
        Problem = problem;
        price = TypicalPrice(problem, houses);
        headroom = problem.EachPeriod(_ => new LinearSum());
        Lps = new(
            problem,
            [
                .. problem.HeadFunctions.Select(
                    (_, r) => houses.FirstOrDefault(house => house.Reservoir == r)?.MaxFlow ?? 0
                ),
            ]
        );
        Thermal = [.. problem.Fuels.Select(AddThermal)];
        Plants =
        [
            .. houses.Select(house =>
                AddPlants(
                    house,
                    strategy == Strategy.D1 || (strategy == Strategy.D3 && house.CombinationCount <= FewCombinations)
                )
            ),
        ];
        for (var t = 0; t < problem.Periods; t++)
            AddReserve(null, t, problem.Case.ReserveMW[t], headroom[t].Total);
        Lps.Grid.Close([]);

        var demandMW = problem
            .EachPeriod(t => problem.Case.Buses.Sum(bus => Math.Abs(problem.Case.RequiredSupplyMW(bus, t))))
            .Average();
        TypicalCost = price * Math.Max(1, demandMW) * problem.IndexedCase.StepsH.Sum();
        GridPenaltyParameter = price * problem.IndexedCase.StepsH.Average() / Math.Max(1, demandMW);
    }

    public Problem Problem { get; }

    public LinearSubproblems Lps { get; }

    public ThermalSubproblem[] Thermal { get; }

    /// <summary>By powerhouse and period.</summary>
    public PlantSubproblem[][] Plants { get; }

    /// <summary>D2's choices of zone, each with the plant whose power it duplicates.</summary>
    public List<(ZoneSubproblem Choice, PlantSubproblem Plant, int Group)> Zones { get; } = [];

    /// <summary>
    /// The reserves that are rows of the program of demand and exchange: D2's, and the system's, which has no plant.
    /// </summary>
    public List<(string? Plant, int Period, Row Row)> Reserves { get; } = [];

    public Subproblem[] Subproblems =>
        field ??= [.. Thermal, .. Plants.SelectMany(plant => plant), .. Zones.Select(zone => zone.Choice)];

    /// <summary>The whole demand at a typical price. Tolerances on cost are shares of it.</summary>
    public double TypicalCost { get; }

    /// <summary>As <see cref="DuplicatedVariable.PenaltyParameter"/>, for the demand as a whole.</summary>
    public double GridPenaltyParameter { get; }

    private static InputProblem TooManyCombinations(Powerhouse house) =>
        Place
            .OfItem("hydro_plants", house.Turbines[0].Plant, house.Plants[0].Name)["units"]
            .Problem(
                $"strategy d1 would enumerate {house.CombinationCount:N0} combinations of units and zones "
                    + $"here, and takes at most {MaxCombinations:N0}. Use strategy d3."
            );

    // Per MWh. It only scales steps and penalties.
    private static double TypicalPrice(Problem problem, Powerhouse[] houses)
    {
        var fuel = problem
            .Fuels.Where(curve => curve.PowerMW.High > 0)
            .Select(curve => curve.Unit.Cost.PerHour(curve.PowerMW.High) / curve.PowerMW.High);
        var water = problem
            .Case.FutureCostCuts.Take(1)
            .SelectMany(
                _ => houses,
                (cut, house) =>
                    -cut.Slopes.GetValueOrDefault(house.HeadFunction.Reservoir.Name)
                    * problem.IndexedCase.VolumePerFlowHour
                    * house.MaxFlow
                    / house.MaxMW
            );
        var plain = houses.Select(house =>
            house.HeadFunction.Reservoir.FinalWaterValue
            * problem.IndexedCase.VolumePerFlowHour
            * house.MaxFlow
            / house.MaxMW
        );
        double[] prices = [.. fuel.Concat(water).Concat(plain).Where(value => value > 0).Order()];
        return prices.Length > 0 ? prices[prices.Length / 2] : Math.Max(1, problem.Case.ShortageCost ?? 0);
    }

    private double PenaltyParameter(int t, double powerMW, double size) =>
        price * Problem.IndexedCase.StepsH[t] * Math.Max(powerMW, MinPowerMW) / Math.Pow(Math.Max(size, MinSize), 2);

    private DuplicatedVariable DuplicateInPowerProgram(Linear quantity, int t, double powerMW, double size) =>
        DuplicatedVariable.Of(quantity, Lps.FirstPowerColumn, PenaltyParameter(t, powerMW, size));

    private void AddReserve(string? plant, int t, double reserveMW, Linear available)
    {
        if (reserveMW > 0)
            Reserves.Add((plant, t, Lps.Power.AtMost(reserveMW, available)));
    }

    private ThermalSubproblem AddThermal(FuelCurve fuel)
    {
        var maxMW = fuel.PowerMW.High;
        var duplicates = new DuplicatedVariable[2 * Problem.Periods];
        for (var t = 0; t < Problem.Periods; t++)
        {
            var power = Lps.PowerModel.Inject(
                Problem.IndexedCase.BusAt(fuel.Unit.Bus),
                t,
                Lps.Power.Continuous(new(0, maxMW))
            );
            duplicates[t] = DuplicateInPowerProgram(power, t, maxMW, maxMW);
            duplicates[Problem.Periods + t] = DuplicatedVariable.None;
            if (Problem.Case.ReserveMW[t] is not (> 0 and var reserveMW))
                continue;
            var on = Lps.Power.Continuous(new(0, 1));
            headroom[t].Add(Reserve.Headroom(fuel.Unit.MaxMW, on, power, reserveMW));
            duplicates[Problem.Periods + t] = DuplicateInPowerProgram(on, t, maxMW, 1);
        }

        return new(fuel, Problem.IndexedCase.StepsH, duplicates);
    }

    private PlantSubproblem[] AddPlants(Powerhouse house, bool enumerate)
    {
        var r = house.Reservoir;
        var program = Lps.Power;
        var units = house.Turbines.Sum(turbine => turbine.Group.Count);
        var before = house
            .Turbines.Select(turbine => turbine.Group.InitiallyOn is { } count ? count : (Linear?)null)
            .ToArray();
        return Problem.EachPeriod(t =>
        {
            var plantPeriod = new PlantPeriod(house, t, Problem.Ranges.BoxAt(r, t), keepsReserve: enumerate);
            var duplicates = new DuplicatedVariable[plantPeriod.Variables];
            DuplicatedVariable Water(Linear quantity, double size) =>
                DuplicatedVariable.Of(
                    quantity,
                    0,
                    PenaltyParameter(t, house.MaxMW / units, size * house.MaxFlow / units)
                );
            duplicates[PlantPeriod.Volume] = house.DependsOnVolume
                ? Water(Lps.Rivers.Volume[r][t], VolumeHours * Problem.IndexedCase.VolumePerFlowHour)
                : DuplicatedVariable.None;
            duplicates[PlantPeriod.Spill] = house.DependsOnSpill
                ? Water(Lps.Rivers.Spill[r][t], 1)
                : DuplicatedVariable.None;
            duplicates[PlantPeriod.Turbined] = Water(Lps.Turbined[r][t], 1);
            var plant = new PlantSubproblem(plantPeriod, enumerate ? house.Enumerated : house.Relaxed, duplicates);
            var spare = house.Plants.Select(_ => new LinearSum()).ToArray();
            foreach (var (g, turbine) in house.Turbines.Index())
            {
                var group = turbine.Group;
                var own = Problem.Case.HydroPlants[turbine.Plant];
                var unitMW = house.Largest(turbine, band => band.Powers);
                var power = Lps.PowerModel.Inject(
                    Problem.IndexedCase.BusAt(own.Bus),
                    t,
                    program.Continuous(new(0, group.Count * unitMW))
                );
                var count = program.Continuous(new(turbine.MinCount, group.Count));
                duplicates[PlantPeriod.Power(g)] = DuplicateInPowerProgram(power, t, unitMW, unitMW);
                duplicates[PlantPeriod.Count(g)] = DuplicateInPowerProgram(count, t, unitMW, 1);
                AddRunningCosts(group.RunningCost * Problem.IndexedCase.StepsH[t], group.StartupCost, count, before[g]);
                headroom[t].Add(Reserve.Headroom(group.MaxMW, count, power, Problem.Case.ReserveMW[t]));
                before[g] = count;
                if (enumerate)
                    continue;

                // The zones get a second duplicate of the power, and the count.
                var zoned = program.Continuous(program.RangeOf(power));
                program.Equal(zoned, power);
                spare[Array.IndexOf(house.Plants, own)]
                    .Add(Reserve.Headroom(group.MaxMW, count, zoned, own.ReserveMW[t]));
                Zones.Add(
                    (
                        new(
                            house,
                            turbine,
                            DuplicateInPowerProgram(zoned, t, unitMW, unitMW),
                            duplicates[PlantPeriod.Count(g)]
                        ),
                        plant,
                        g
                    )
                );
                duplicates[PlantPeriod.Count(g)] = DuplicatedVariable.None;
            }

            for (var p = 0; p < spare.Length && !enumerate; p++)
                AddReserve(house.Plants[p].Name, t, house.Plants[p].ReserveMW[t], spare[p].Total);
            return plant;
        });
    }

    // A start links two periods, and a plant's subproblem has only one. So starts are counted in the linear program, on
    // the duplicated numbers of running units: starts(t) ≥ count(t) − count(t − 1).
    private void AddRunningCosts(double runningCost, double startupCost, Linear count, Linear? before)
    {
        Lps.Power.AddCost(count, runningCost);
        if (startupCost == 0 || before is null)
            return;
        var starts = Lps.Power.Continuous(Lps.Power.RangeOf(count).Including(0));
        Lps.Power.AtMost(count - before.Value, starts);
        Lps.Power.AddCost(starts, startupCost);
    }
}
