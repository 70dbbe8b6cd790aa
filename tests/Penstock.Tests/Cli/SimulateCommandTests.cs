namespace Penstock.Tests.Cli;

public class SimulateCommandTests
{
    private static readonly string DrySpell = Path.Combine(Repository.Root, "examples", "dry-spell.yaml");

    [Fact]
    public async Task A_killed_batch_resumes_to_the_result_of_an_unbroken_one()
    {
        using var files = new Scratch();
        Assert.Equal(0, (await PenstockProcess.Run("solve", DrySpell, "--out", files.Folder)).Status);
        var results = files.Entries;
        string[] simulate = ["simulate", DrySpell, files.Folder, "--samples", "1000000", "--seed", "3", "--json"];
        using (var killed = new PenstockProcess([.. simulate, "--threads", "1"]))
        {
            await killed.WaitForErrorLine(line => line.Contains("to go"));
            killed.Kill();
            await killed.Finish();
        }

        var resumed = await PenstockProcess.Run(simulate);
        var unbroken = await PenstockProcess.Run(simulate);

        Assert.Contains("Resuming after", resumed.Error);
        Assert.DoesNotContain("Resuming", unbroken.Error);
        Assert.Equal(unbroken.Output, resumed.Output);
        Assert.Equal(6, resumed.Json.GetProperty("service_level_by_period").GetArrayLength());
        Assert.Equal(results, files.Entries);
    }

    [Theory]
    [InlineData("--samples takes", "--samples", "0")]
    [InlineData("belongs to --reschedule", "--method", "genetic")]
    [InlineData("belongs to --method genetic", "--reschedule", "--population", "40")]
    [InlineData("newton method cannot honour", "--reschedule", "--method", "newton")]
    [InlineData("no such folder")]
    public async Task Bad_usage_is_explained(string reason, params string[] flags)
    {
        using var files = new Scratch();
        var outcome = await PenstockProcess.Run(["simulate", DrySpell, files["absent"], .. flags]);

        Assert.Equal(2, outcome.Status);
        Assert.Contains(reason, outcome.Error);
    }
}
