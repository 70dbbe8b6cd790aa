using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Tests.Cli;
using Penstock.Tests.Formats.Tables;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Formats;

public sealed class CaseWriterTests : IDisposable
{
    private readonly Scratch files = new();

    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Path.Combine(Repository.Root, "examples"), "*.yaml", SearchOption.AllDirectories)
                .Concat(
                    Directory.GetFiles(
                        Path.Combine(Repository.Root, "tests", "Penstock.Tests", "Fixtures"),
                        "case.*",
                        SearchOption.AllDirectories
                    )
                )
                .Where(path => Path.GetFileName(path) != "case118-hydro.yaml") // Its network is not in the checkout.
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
        ];

    public void Dispose() => files.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_example_and_fixture_reads_back_as_it_was(string path) =>
        RoundTrip(CaseReader.Read(Path.Combine(Repository.Root, path)).GetCaseOrThrow());

    [Fact]
    public void So_does_every_feature_and_random_case()
    {
        foreach (var feature in Features.All)
            RoundTrip(Features.With(feature.Changes).GetCaseOrThrow());
        for (var seed = 0; seed < 20; seed++)
        {
            RoundTrip(RandomCases.Mixed(seed));
            RoundTrip(RandomCases.Trading(seed));
        }
    }

    [Fact]
    public void So_do_the_values_that_have_no_plain_form() =>
        RoundTrip(
            CaseReader
                .Parse(
                    """
                    format: 1
                    start: 2026-10-25T02:00+01:00
                    time_zone: Europe/Oslo
                    periods: 3
                    step_h: [5min, 0.08330000, 1]
                    units: {flow: cfs}
                    buses: [{name: A}, {name: B}]
                    lines: [{name: L, from: A, to: B, limit_mw: [1e-7, inf, 1e17], reverse_limit_mw: inf}]
                    inflow_correlation: {in_time: 0.5, between_reservoirs: 0.3}
                    reservoirs:
                      - {name: R, initial_volume: 1, forebay_m: 9, inflow: {distribution: gamma, shape: [1, 2, 3], scale: 2}}
                      - {name: S, initial_volume: 1, inflow: {distribution: normal, mean: 1, sd: 1}}
                      - {name: T, initial_volume: 1, inflow: {ensemble: [1, [1, 2, 3]]}}
                    hydro_plants:
                      - name: P
                        bus: A
                        reservoir: R
                        outages: [{from: 3}, {from: 1, to: 2, units: 2}]
                        units: [{count: 2, max_flow: 70, outages: [0, 1, 0], efficiency: {points: [[11.1, 80], [70, 90]]}}]
                    """
                )
                .GetCaseOrThrow()
        );

    [Theory]
    [InlineData("007")]
    [InlineData("null")]
    [InlineData("NaN")]
    [InlineData("no")]
    [InlineData("<<")]
    [InlineData("file")]
    [InlineData("a: [b], #c \"d\" \\")]
    [InlineData("S\u00E3o \u6C34 \U0001F4A7")]
    public void Names_stay_text(string name) =>
        RoundTrip(
            new()
            {
                Name = name,
                Description = $" {name}\n\t{string.Concat(Enumerable.Repeat("long  text ", 30))}\u2028\u0001",
                Periods = 1,
                Buses = [new() { Name = name }],
                Reservoirs = [new() { Name = name, InitialVolume = 1 }],
                FutureCostCuts = [new(1, new Dictionary<string, double> { [name] = -1 })],
            }
        );

    [Fact]
    public void Defaults_are_left_out() =>
        Assert.Equal(
            """
            format: 1
            periods: 2
            demand_mw: [5, 6.5]
            thermal_units:
              - name: Gas
                max_mw: 9
                cost: [0, 2]
                fixed_on: [null, true]

            """.ReplaceLineEndings("\n"),
            CaseWriter.ToYaml(Small)
        );

    [Fact]
    public void A_schedule_of_the_case_costs_the_same_in_what_is_written()
    {
        using var original = Scratch.EveryRule();
        CaseWriter.Write(files["a.yaml"], original.Case());

        var report = Audit.Check(CaseReader.Read(files["a.yaml"]).GetCaseOrThrow(), original.Schedule());

        Assert.Empty(report.Violations);
        Assert.Equal(Audit.Check(original.Case(), original.Schedule()).Costs.Total, report.Costs.Total);
    }

    [Fact]
    public void What_no_key_states_is_refused_by_name()
    {
        var rolled = Small with
        {
            Reservoirs =
            [
                new()
                {
                    Name = "R",
                    InitialVolume = 1,
                    FinalVolume = 1,
                    FinalLeeway = 0.1,
                },
            ],
        };

        Assert.Contains(
            "Reservoirs[0].FinalLeeway",
            Assert.Throws<NotSupportedException>(() => CaseWriter.Write(files["a.json"], rolled)).Message
        );
        Assert.Throws<ArgumentException>(() => CaseWriter.ToJson(Small with { Periods = 0 }));
        Assert.Empty(files.Entries);
    }

    [Fact]
    public void The_comparison_sees_into_curves_series_and_distributions()
    {
        var lake = new Reservoir
        {
            Name = "R",
            InitialVolume = 1,
            RandomInflow = InflowDistribution.Normal(1, 2),
        };
        var @case = Small with { Reservoirs = [lake] };
        var gas = @case.ThermalUnits[0];
        Case[] others =
        [
            @case with
            {
                ThermalUnits = [gas with { Cost = CostCurve.FromPolynomial(0, 2.000001) }],
            },
            @case with
            {
                ThermalUnits = [gas with { FixedOn = [1, 1] }],
            },
            @case with
            {
                ThermalUnits = [gas with { MaxMW = double.PositiveInfinity }],
            },
            @case with
            {
                ThermalUnits = [],
            },
            @case with
            {
                Reservoirs = [lake with { RandomInflow = InflowDistribution.Normal(1, 3) }],
            },
            @case with
            {
                Reservoirs = [lake with { RandomInflow = InflowDistribution.Lognormal(1, 2) }],
            },
            @case with
            {
                Reservoirs = [lake with { ForebayM = LevelCurve.FromPoints((0, 0), (1, 0)) }],
            },
            @case with
            {
                Reservoirs = [lake with { Tailrace = new(new(1)) }],
            },
            @case with
            {
                Buses = [@case.Buses[0] with { StartVoltagePu = 1.01 }],
            },
        ];

        Assert.All(others, other => Assert.NotNull(CaseComparison.FirstDifference(@case, other)));
        Assert.All(others, other => Assert.NotNull(CaseComparison.FirstDifference(other, @case)));
    }

    [Theory]
    [InlineData("examples/four-bus.yaml", "out.json")]
    [InlineData("examples/tutorial/monday.yaml", "new/out.yaml")]
    public async Task The_command_writes_a_case_that_names_no_file_and_solves_to_the_same_cost(
        string example,
        string name
    )
    {
        var path = Path.Combine(Repository.Root, example);

        var run = await PenstockProcess.Run("convert", path, "--out", files[name], "--json");

        Assert.Equal((0, "written"), (run.Status, run["status"]));
        Assert.Equal(Cost(CaseReader.Read(path)), Cost(CaseReader.Parse(files.Read(name), name)), 1e-4);

        static double Cost(CaseReadResult read) =>
            Scheduler
                .Solve(
                    read.GetCaseOrThrow(),
                    new() { Gap = 0.05, Threads = 1 },
                    cancellation: TestContext.Current.CancellationToken
                )
                .Costs!.Total;
    }

    [Fact]
    public async Task It_converts_a_workbook_and_keeps_a_case_from_replacing_itself()
    {
        File.WriteAllBytes(files["a.xlsx"], WorkbookTests.Sample());

        var first = await PenstockProcess.Run("convert", files["a.xlsx"], "--out", files["a.yaml"]);
        var again = await PenstockProcess.Run("convert", files["a.yaml"], "--out", files["a.yaml"]);
        var other = await PenstockProcess.Run("convert", files["a.yaml"], "--out", files["a.txt"]);

        Assert.Equal((0, 2, 2), (first.Status, again.Status, other.Status));
        Assert.Contains("demand_mw: [15, 5]", files.Read("a.yaml"));
        Assert.Equal(["a.xlsx", "a.yaml"], files.Entries);
    }

    private static Case Small =>
        new()
        {
            Periods = 2,
            Buses = [new() { DemandMW = [5, 6.5] }],
            ThermalUnits =
            [
                new()
                {
                    Name = "Gas",
                    MaxMW = 9,
                    Cost = CostCurve.FromPolynomial(0, 2),
                    FixedOn = [Series.Free, 1],
                },
            ],
        };

    private static void RoundTrip(Case @case)
    {
        var (yaml, json) = (CaseWriter.ToYaml(@case), CaseWriter.ToJson(@case));
        var (fromYaml, fromJson) = (
            CaseReader.Parse(yaml).GetCaseOrThrow(),
            CaseReader.Parse(json, "a.json").GetCaseOrThrow()
        );

        // A unit's outage in no period is not written.
        var plants = @case.HydroPlants.Select(plant =>
            plant with
            {
                UnitOutages = plant.UnitOutages.RemoveAll(unit => unit.Outage.IsAll(0)),
            }
        );
        @case = @case with { HydroPlants = [.. plants] };
        Assert.Null(CaseComparison.FirstDifference(@case, fromYaml));
        Assert.Null(CaseComparison.FirstDifference(@case, fromJson));
        Assert.Equal(json, CaseWriter.ToJson(fromYaml));
        Assert.Empty(SchemaTests.Faults(json));
    }
}
