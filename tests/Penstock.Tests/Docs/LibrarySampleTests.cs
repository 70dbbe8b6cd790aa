using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Grid;
using Penstock.Methods;
using Penstock.Methods.EquivalentThermal;
using Penstock.Physics;
using Penstock.Reports;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Tests.Docs;

/// <summary>The C# of the manual. <see cref="ManualTests"/> holds that every sample is here, to the letter.</summary>
public class LibrarySampleTests
{
    [Fact]
    public void Solve_a_file_and_audit_its_results()
    {
        using var files = Scratch.EveryRule();
        var (path, folder, cancellation) = (
            files["case.json"],
            files["results"],
            TestContext.Current.CancellationToken
        );

        var @case = CaseReader.Read(path).GetCaseOrThrow();
        var options = new SolveOptions { Gap = 0.005, TimeLimit = TimeSpan.FromMinutes(1) };
        var progress = new Progress<SolveProgress>(now => Console.WriteLine($"{now.Stage}: gap {now.Gap:P2}"));
        var solution = Scheduler.Solve(@case, options, progress, cancellation);
        ResultFolder.Write(folder, @case, solution);

        var tables = ResultFolder.Read(folder, @case);
        var report = Audit.Check(
            @case,
            tables.Schedule ?? throw new InvalidDataException(string.Join('\n', tables.Errors))
        );
        foreach (var violation in report.Violations)
            Console.WriteLine(violation);

        // The fixture's own schedule costs 2717.2, so no bound may be higher.
        Assert.True(report.Passed);
        Assert.InRange(solution.Bound!.Value, 0, 2717.2);
    }

    [Fact]
    public void Bid_on_two_scenarios()
    {
        using var files = new Scratch();
        var (folder, cancellation) = (files.Folder, TestContext.Current.CancellationToken);
        var @case = Bidding.Lake.Case(1, "initial_volume: 90, final_water_value: 40", "price: 30");

        var market = @case.Markets[0];
        PriceScenario[] scenarios = [PriceScenario.Scaled(market, 0.5), PriceScenario.Scaled(market, 2)];
        var bids = Bidder.Solve(@case, market.Name, scenarios, new BidOptions(), null, cancellation);
        foreach (var (period, price, powerMW) in bids.Points)
            Console.WriteLine($"Period {period + 1}: {powerMW} MW at {price}");
        BidFolder.Write(folder, bids);

        Assert.Equal("period,price,power_mw\n1,15,0\n1,60,10\n", files.Read("bids.csv"));
    }

    [Fact]
    public void Build_a_case_in_code()
    {
        var cancellation = TestContext.Current.CancellationToken;

        var @case = new Case
        {
            Periods = 2,
            Buses = [new Bus { DemandMW = [150, 80] }],
            ThermalUnits =
            [
                new ThermalUnit
                {
                    Name = "Coal",
                    MaxMW = 100,
                    Cost = CostCurve.FromPolynomial(0, 10),
                },
                new ThermalUnit
                {
                    Name = "Gas",
                    MaxMW = 100,
                    Cost = CostCurve.FromPolynomial(0, 30),
                },
            ],
        };
        foreach (var error in CaseValidator.Validate(@case).Errors)
            Console.WriteLine(error);

        var solution = Scheduler.Solve(@case, cancellation: cancellation);
        var total = solution.Costs?.Total; // 3300
        var price = solution.Schedule?.Buses[0].Price[0]; // 30, set by Gas

        Assert.Equal(3300, total!.Value, 0.01);
        Assert.Equal(30, price!.Value, 0.01);
    }

    [Fact]
    public void Roll_to_the_next_day()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var (today, tomorrow) = (Example("tutorial/monday"), Example("tutorial/tuesday"));
        var schedule = Scheduler.Solve(today, cancellation: cancellation).Schedule!;

        var rolled = RollingHorizon.Continue(tomorrow, today, schedule);
        foreach (var problem in rolled.Errors.Concat(rolled.Warnings))
            Console.WriteLine(problem);
        var solution = rolled.Case is null
            ? null
            : Scheduler.Solve(rolled.Case, new() { WarmStart = rolled.WarmStart }, null, cancellation);

        Assert.Equal(schedule.Reservoirs[0].Volume[^1], rolled.Case!.Reservoirs[0].InitialVolume, 1e-6);

        // The first schedule within the gap leaves 0.1 MW unserved at the peak, with a turbine idle.
        Assert.Equal(0, solution!.Costs!.Shortage, 1e-6);
    }

    [Fact]
    public void Write_a_report()
    {
        using var files = Scratch.EveryRule();
        var folder = files.Folder;
        var @case = files.Case();

        var saved = SavedRun.Read(folder, @case);
        foreach (var problem in saved.Errors.Concat(saved.Warnings))
            Console.WriteLine(problem);
        var report = ScheduleReport.OfSaved(saved);
        using (var page = File.Create(Path.Combine(folder, "report.html")))
            report.WriteHtml(page);
        using (var workbook = File.Create(Path.Combine(folder, "results.xlsx")))
            report.WriteWorkbook(workbook);

        // The fixture's README derives the cost.
        Assert.Contains("2,717.20", files.Read("report.html"));
        using (var writeOnly = File.OpenWrite(files["copy.xlsx"]))
            report.WriteWorkbook(writeOnly);
        Assert.All(["results.xlsx", "copy.xlsx"], name =>
        {
            using var archive = System.IO.Compression.ZipFile.OpenRead(files[name]);
            Assert.NotNull(archive.GetEntry("xl/workbook.xml"));
        });
        Assert.Empty(report.DifferencesFrom(ScheduleReport.Of(@case, files.Schedule())));
    }

    [Fact]
    public void Solve_a_load_flow()
    {
        using var files = new Scratch();
        var path = files.Write("two.m", Grid.Networks.TwoBuses);
        var @case = CaseReader
            .Read(files.Write("case.yaml", "{format: 1, periods: 1, ac_network: {matpower: two.m}}"))
            .GetCaseOrThrow();

        var flow = MatpowerCase.Read(path).SolveLoadFlow();
        Console.WriteLine(flow.Failure ?? $"The losses are {flow.LossesMW} MW.");
        foreach (var (b, bus) in flow.Buses.Index())
            Console.WriteLine($"{bus.Name}: {flow.VoltagePu(b).Magnitude} pu");

        var relieved = PowerFlow.Solve(@case, period: 0, generationMW: [0, 40]);

        Assert.Equal(Grid.Networks.TwoBusLossMW(100), flow.LossesMW, 1e-7);
        Assert.Equal(Grid.Networks.TwoBusLossMW(60), relieved.LossesMW, 1e-7);
    }

    [Fact]
    public void Merge_thermal_units()
    {
        var @case = Example("equivalent-plant");

        var plant = EquivalentPlant.Of(@case.ThermalUnits);
        double cost = plant.CostAt(1000),
            price = plant.MarginalCostAt(1000);
        var powers = plant.Split(1000);

        // Any convex function, with or without its derivative.
        var mixed = EquivalentPlant.Of(
            [
                ConvexUnit.From(@case.ThermalUnits[0]),
                ConvexUnit.FromFunction("gas", 0, 200, mw => 900 * Math.Exp(mw / 150)),
            ],
            tolerance: 1e-8
        );

        Assert.Equal(1000, powers.Sum(), 1e-6);
        Assert.Equal(price, plant.CostAt(1001) - cost, 0.02);
        Assert.Equal(300, mixed.Split(300).Sum(), 1e-6);
    }

    private static Case Example(string name) =>
        CaseReader.Read(Path.Combine(Repository.Root, "examples", name + ".yaml")).GetCaseOrThrow();
}
