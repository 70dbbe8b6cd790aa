using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports;

/// <summary>What a reader must learn first of a schedule, alike in the page and the workbook.</summary>
internal static class Headlines
{
    private const int MostViolations = 100,
        MostBreaches = 20;

    public static string Title(Case @case) => @case.Name.Length > 0 ? @case.Name : "Unnamed case";

    public static string Horizon(Case @case) =>
        $"{Words.Count(@case.Periods, "period")} over "
        + $"{Words.Number(Enumerable.Range(0, @case.Periods).Sum(t => @case.StepH[t]), 6)} h"
        + (
            @case.Start is { } start
                ? $" from {start.Clock.Tell(start.Moment):dddd d MMMM yyyy, HH:mm} ({WallClock.Of(@case)!.Zone})"
                : ""
        );

    public static string Subtitle(Outcome outcome) =>
        Horizon(outcome.Case)
        + (
            outcome.Run is { Method: { } method, Seconds: { } seconds }
                ? $", scheduled by the method {method} in {seconds:0.0} s."
                : "."
        );

    /// <summary>
    /// They add up to the total. The value of the water left stands apart from the rest of the future cost.
    /// </summary>
    public static IEnumerable<(string Label, double Amount)> CostParts(Outcome outcome)
    {
        var left = outcome.WaterLeftValue();
        return Figures
            .CostParts(outcome.Audit.Costs)
            .SelectMany(part =>
                part.Label == "future" && left != 0
                    ? [(part.Label, part.Amount + left), ("value of the water left", -left)]
                    : new[] { part }
            );
    }

    public static Card Gap(Outcome outcome) =>
        outcome is { Gap: { } gap, Run.Bound: { } bound }
            ? new(
                "Proven gap",
                Figures.Percent(gap),
                $"No schedule that keeps every {(outcome.Case.SoftLimits.IsEmpty ? "" : "hard ")}limit can "
                    + $"beat this one by more than {Figures.Money(Math.Max(0, outcome.Audit.Costs.Total - bound))}."
                    + (
                        outcome.Run.History.Count == 0
                            ? " The bound is read from summary.json, and holds if the case is unchanged."
                            : ""
                    ),
                Rows([
                    ("proven bound", Figures.Money(outcome.IsProducer ? outcome.AfterWater(bound) : bound)),
                    .. outcome.Audit.Costs.Future == 0
                        ? []
                        : new[] { ("the gap is a share of", Figures.Money(outcome.Audit.Costs.GapScale)) },
                ])
            )
            : new(
                "Proven gap",
                "None",
                outcome.Audit.Passed
                    ? "No bound comes with this schedule, so a much cheaper one may exist."
                    : "A schedule that breaks a limit has no gap.",
                []
            );

    public static Card Verdict(Outcome outcome)
    {
        var rows = Rows(Supply(outcome).NetworkAndFuel.Take(6));
        var breached = outcome.Audit.Breaches.Length;
        return outcome.Audit.Passed
            ? new(
                "Audit",
                "Passed",
                breached == 0
                    ? "Every limit and every equation holds on the true nonlinear physics."
                    : "Every hard limit and every equation holds on the true nonlinear physics. It pays "
                        + $"{Figures.Money(outcome.Audit.Costs.Penalty)} to breach "
                        + $"{Words.Count(breached, "soft limit")}.",
                rows
            )
            : new(
                "Audit",
                "Failed",
                $"The schedule has {Words.Count(outcome.Audit.Violations.Length, "violation")}, listed among "
                    + "the warnings.",
                rows,
                IsAlarm: true
            );
    }

    public static string[] Warnings(Outcome outcome)
    {
        var violations = outcome.Audit.Violations;
        var unservedMWh = outcome.OverTime(outcome.Total(outcome.Column(ResultTable.Buses, "shortage_mw")));
        List<string> warnings = [.. violations.Take(MostViolations).Select(violation => violation.ToString())];
        if (violations.Length > MostViolations)
            warnings.Add($"These are the first {MostViolations} violations. 'penstock check --json' lists all.");
        if (unservedMWh >= 0.005)
            warnings.Add($"{unservedMWh:N2} MWh of demand is not served.");
        warnings.AddRange(outcome.Breaches().Take(MostBreaches).Select(used => used.Breach.ToString()));
        if (outcome.Audit.Breaches.Length > MostBreaches)
            warnings.Add(
                $"These are the {MostBreaches} dearest of {outcome.Audit.Breaches.Length} breaches of soft limits."
            );
        return [.. warnings, .. outcome.Warnings];
    }

    /// <summary>Without their folders, since a report is passed around.</summary>
    public static string[] Sentences(IEnumerable<InputProblem> warnings) =>
        [.. warnings.Select(warning => (warning with { File = Path.GetFileName(warning.File) }).ToString())];

    public static string[][] Rows(IEnumerable<(string Label, string Figure)> rows) =>
        [.. rows.Select(row => new[] { row.Label.Trim(), row.Figure })];

    public static SupplyFigures Supply(Outcome outcome) => new(outcome.Case, outcome.Schedule, outcome.Audit);
}
