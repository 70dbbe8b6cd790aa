using System.Collections;
using System.Reflection;
using Penstock.Formats;

namespace Penstock.Tests.Cli;

public sealed class InitCommandTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task The_workbook_and_the_yaml_are_one_case_that_solves()
    {
        await AssertOneCase();
        Assert.Equal(
            "optimal",
            (await PenstockProcess.Run("solve", files["a.xlsx"], "--out", files["out"], "--no-report", "--json"))[
                "status"
            ]
        );
    }

    // The tutorial solves it.
    [Fact]
    public async Task So_are_those_of_a_producer()
    {
        await AssertOneCase("--producer");
        Assert.Single(CaseReader.Read(files["a.xlsx"]).GetCaseOrThrow().Markets);
    }

    [Fact]
    public async Task A_file_is_replaced_only_when_forced()
    {
        var path = files.Write("a.yaml", "mine");

        Assert.Equal("invalid", (await PenstockProcess.Run("init", path, "--json"))["status"]);
        Assert.Equal("mine", files.Read("a.yaml"));
        Assert.Equal("written", (await PenstockProcess.Run("init", path, "--force", "--json"))["status"]);
        Assert.Equal("starter", CaseReader.Read(path).GetCaseOrThrow().Name);
        Assert.Equal(["a.yaml"], files.Entries);
    }

    [Fact]
    public async Task The_schema_is_printed_as_json() =>
        Assert.Equal("A Penstock case", (await PenstockProcess.Run("schema"))["title"]);

    private async Task AssertOneCase(params string[] kind)
    {
        foreach (var name in (string[])["new/a.yaml", "a.xlsx"])
            Assert.Equal("written", (await PenstockProcess.Run(["init", files[name], "--json", .. kind]))["status"]);
        var (yaml, workbook) = (CaseReader.Read(files["new/a.yaml"]), CaseReader.Read(files["a.xlsx"]));

        Assert.Empty(yaml.Warnings.Concat(workbook.Warnings));
        Assert.Equal(Dump(yaml.GetCaseOrThrow()), Dump(workbook.GetCaseOrThrow()));
    }

    // Every value that an object holds, however deep.
    private static string Dump(object? value) =>
        value switch
        {
            null or string or IFormattable or bool => $"{value}",
            IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Dump))}]",
            _ => string.Join(
                ' ',
                value
                    .GetType()
                    .GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .Select(field => $"{field.Name}={Dump(field.GetValue(value))}")
            ),
        };
}
