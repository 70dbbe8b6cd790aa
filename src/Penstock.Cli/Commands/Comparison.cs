using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports;

namespace Penstock.Cli.Commands;

/// <summary>A folder's or a method's result. Without a schedule, <paramref name="Reasons"/> may say why.</summary>
internal sealed record Contender(
    string Name,
    string Status,
    RunFacts Run,
    ScheduleReport? Report,
    IReadOnlyList<InputProblem> Reasons
)
{
    public Outcome? Outcome => Report?.Outcome;
}

/// <summary>Results side by side, each against the cheapest that passes the audit.</summary>
internal sealed class Comparison(IReadOnlyList<Contender> contenders)
{
    public Contender? Reference { get; } =
        contenders
            .Where(one => one.Outcome is not null)
            .MinBy(one => (!one.Outcome!.Audit.Passed, one.Outcome.Audit.Costs.Total));

    public IEnumerable<string> Lines()
    {
        string[][] rows =
        [
            ["", "status", "total cost", "above the best", "bound", "gap", "seconds"],
            .. contenders.Select(one =>
                new[]
                {
                    one.Name,
                    one.Status,
                    Figures.Money(one.Outcome?.Audit.Costs.Total),
                    Figures.Money(Excess(one)),
                    Figures.Money(one.Run.Bound),
                    Figures.Percent(one.Outcome?.Gap),
                    one.Run.Seconds is { } seconds ? $"{seconds:0.00}" : "-",
                }
            ),
        ];
        foreach (var line in Figures.Tabulated(rows, wordColumns: 2))
            yield return line;
        foreach (var one in contenders.Where(one => !ReferenceEquals(one, Reference)))
        {
            var differences = Differences(one);
            if (one.Outcome is null && one.Reasons.Count == 0)
                continue;
            yield return "";
            yield return one.Outcome is null ? $"{one.Name}: {one.Reasons[0] with { File = null }}"
            : differences.Length == 0 ? $"{one.Name} has the same powers and volumes as {Reference!.Name}."
            : $"{one.Name} differs most from {Reference!.Name} in:";
            foreach (var d in differences)
                yield return $"  {d.Item}, period {d.Period + 1}: {d.Value:N3} against {d.Reference:N3} {d.Unit}";
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("reference", Reference?.Name);
        json.WriteObjects("results", contenders, one =>
        {
            json.WriteString("name", one.Name);
            json.WriteString("status", one.Status);
            SummaryFile.WriteTotals(json, one.Outcome?.Audit.Costs);
            json.WriteNumberOrNull("above_reference", Excess(one));
            json.WriteNumberOrNull("bound", one.Run.Bound);
            json.WriteNumberOrNull("gap", one.Outcome?.Gap);
            json.WriteNumberOrNull("seconds", one.Run.Seconds);
            json.WriteProblems("reasons", one.Reasons);
            json.WriteObjects("differences", Differences(one), difference => Write(json, difference));
        });
    }

    private static void Write(Utf8JsonWriter json, Difference difference)
    {
        json.WriteString("component", difference.Kind);
        json.WriteString("item", difference.Item);
        json.WriteNumber("period", difference.Period + 1);
        json.WriteString("unit", difference.Unit);
        json.WriteNumberOrNull("value", difference.Value);
        json.WriteNumberOrNull("reference", difference.Reference);
    }

    private double? Excess(Contender one) => one.Outcome?.Audit.Costs.Total - Reference?.Outcome?.Audit.Costs.Total;

    private Difference[] Differences(Contender one) =>
        one.Report is { } report && Reference?.Report is { } reference ? [.. report.DifferencesFrom(reference)] : [];
}
