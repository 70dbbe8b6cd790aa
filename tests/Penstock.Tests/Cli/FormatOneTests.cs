using System.Text.Json;

namespace Penstock.Tests.Cli;

/// <summary>
/// Each folder of Fixtures/format-1 holds a case.yaml, and in solved/ its results as a release wrote them. They are
/// never edited, and must always open.
/// </summary>
public class FormatOneTests
{
    [Fact]
    public async Task Recorded_cases_and_results_still_pass_at_the_same_cost()
    {
        var recorded = Path.Combine(Repository.Root, "tests", "Penstock.Tests", "Fixtures", "format-1");
        Assert.NotEmpty(Directory.GetDirectories(recorded));

        foreach (var folder in Directory.GetDirectories(recorded))
        {
            var run = await PenstockProcess.Run(
                "check",
                Path.Combine(folder, "case.yaml"),
                Path.Combine(folder, "solved"),
                "--json"
            );

            Assert.True(run.Status == 0, $"{folder}\n{run.Error}{run.Output}");
            var cost = JsonElement
                .Parse(File.ReadAllText(Path.Combine(folder, "solved", "summary.json")))
                .GetProperty("total_cost")
                .GetDouble();
            Assert.Equal(cost, run.Json.GetProperty("total_cost").GetDouble(), 1e-9 * Math.Abs(cost));
        }
    }
}
