using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

/// <summary>The pages of <c>simulate</c> and <c>equivalent</c>.</summary>
public sealed class StudyPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task A_normal_demand_fans_out_to_its_quantiles()
    {
        files.Edit("case.json", "[90, 153, 105]", "[90, 153, 105], \"demand_sd_mw\": 10");
        await Succeed("simulate", files["case.json"], files.Folder, "--samples", "2000", "--report");

        await using var tab = await chromium.Open(files["simulation.html"]);

        // Four standard errors of the 95% quantile of 2000 samples.
        await tab.Shows("demand", "95%", [106.45, 169.45, 121.45], within: 1.9);
        await tab.Shows("demand", "Scheduled supply", [90, 150, 105]);
        await tab.Shows("reservoirs", "Median", [100, 100, 89.2, 94.6]);
        await tab.Shows("cost", "Samples", [2717.2 - 600], axis: "x", within: 1e-3);
        Assert.Equal(100, await tab["#cost .plot"].Last.EvaluateAsync<double>("plot => plot.data[0].y.at(-1)"), 1e-4);
    }

    [Fact]
    public async Task The_equivalent_plant_shows_its_curve_and_its_split()
    {
        await Succeed("equivalent", files.TwoUnits(), "--at", "300", "--out", files.Folder);

        await using var tab = await chromium.Open(files["equivalent.html"]);

        Assert.Equal(["0 to 1000 MW", "6,000.00"], await tab[".card strong"].AllTextContentsAsync());
        await tab.Shows("curve", "Marginal cost", [0, 5, 10], axis: "x");
        await tab.Shows("curve", "Marginal cost", [10, 10 + 5 / 15.0, 10 + 10 / 15.0]);
        await tab.Shows("split", "B", [0, 5 / 3.0, 10 / 3.0]);
    }
}
