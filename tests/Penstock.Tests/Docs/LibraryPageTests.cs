using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Docs;

/// <summary>Runs the samples of docs/library.md.</summary>
public class LibraryPageTests
{
    [Fact]
    public void Every_sample_on_the_page_is_in_this_file()
    {
        var source = Unindented(File.ReadAllText(Path.Combine(Repository.Root, "tests", "Penstock.Tests", "Docs", "LibraryPageTests.cs")));
        var samples = File.ReadAllText(Path.Combine(Repository.Root, "docs", "library.md")).Split("```csharp")[1..];

        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(Unindented(sample.Split("```")[0]), source));

        static string Unindented(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void Solve_a_file_and_audit_its_results()
    {
        using var files = Scratch.EveryRule();
        var (path, folder, cancellation) = (files["case.json"], files["results"], TestContext.Current.CancellationToken);

        var @case = CaseReader.Read(path).GetCaseOrThrow();
        var options = new SolveOptions { Gap = 0.005, TimeLimit = TimeSpan.FromMinutes(1) };
        var progress = new Progress<SolveProgress>(now => Console.WriteLine($"{now.Stage}: gap {now.Gap:P2}"));
        var solution = Scheduler.Solve(@case, options, progress, cancellation);
        ResultFolder.Write(folder, @case, solution);

        var tables = ResultFolder.Read(folder, @case);
        var report = Audit.Check(@case, tables.Schedule ?? throw new InvalidDataException(string.Join('\n', tables.Errors)));
        foreach (var violation in report.Violations) Console.WriteLine(violation);

        // The fixture's own schedule costs 2717.2, so no bound may be higher.
        Assert.True(report.Passed);
        Assert.InRange(solution.Bound!.Value, 0, 2717.2);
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
                new ThermalUnit { Name = "Coal", MaxMW = 100, Cost = CostCurve.FromPolynomial(0, 10) },
                new ThermalUnit { Name = "Gas", MaxMW = 100, Cost = CostCurve.FromPolynomial(0, 30) },
            ],
        };
        foreach (var error in CaseValidator.Validate(@case).Errors) Console.WriteLine(error);

        var solution = Scheduler.Solve(@case, cancellation: cancellation);
        var total = solution.Costs?.Total;                  // 3300
        var price = solution.Schedule?.Buses[0].Price[0];   // 30, set by Gas

        Assert.Equal(3300, total!.Value, 0.01);
        Assert.Equal(30, price!.Value, 0.01);
    }
}
