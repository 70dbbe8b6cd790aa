using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Reports.Comparing;
using Penstock.Reports.Pages;

namespace Penstock.Reports;

/// <summary>One quantity in each of several results.</summary>
/// <param name="Quantity">Its key, such as <c>profit</c>, <c>generation_mwh</c> or <c>final_level_m</c>.</param>
/// <param name="Item">The plant or reservoir; null for the whole system.</param>
/// <param name="Unit">Empty for money.</param>
/// <param name="Values">One for each result; null where that does not have it.</param>
public sealed record ComparedFigure(string Quantity, string? Item, string Unit, ImmutableArray<double?> Values)
{
    /// <summary>Each value less the first.</summary>
    public ImmutableArray<double?> Differences => [.. Values.Select(value => value - Values[0])];
}

/// <summary>Results of different cases, each judged by its own and set against the first.</summary>
public sealed class ResultComparison
{
    private ResultComparison(Digest[] results, IEnumerable<InputProblem> errors, IEnumerable<InputProblem> warnings)
    {
        Errors = [.. errors];
        Results = Errors.IsEmpty ? results : [];
        Table = Errors.IsEmpty ? new(results) : null;
        Warnings = [.. warnings, .. Errors.IsEmpty ? OtherHorizons(results) : []];
    }

    /// <summary>The results' names, in the order of each figure's values.</summary>
    public ImmutableArray<string> Names => [.. Results.Select(result => result.Name)];

    /// <summary>Profit or cost, energy, spill and final levels; empty if there are errors.</summary>
    public ImmutableArray<ComparedFigure> Figures => [.. Table?.All ?? []];

    /// <summary>Why some folder cannot be compared.</summary>
    public ImmutableArray<InputProblem> Errors { get; }

    /// <summary>Results that fail the audit, could not be audited, or cover other times.</summary>
    public ImmutableArray<InputProblem> Warnings { get; }

    internal Digest[] Results { get; }

    internal FigureTable? Table { get; }

    /// <summary>
    /// Reads folders of results, and audits each by the case stored with it. One without a case is taken as its tables
    /// and its summary state it, with a warning. Bad files come back as errors.
    /// </summary>
    /// <param name="folders">The first is the reference.</param>
    /// <param name="decimalMark">A point or a comma, for numbers such as 1,234 that a table leaves in doubt.</param>
    /// <exception cref="ArgumentException">There is no folder, or the mark is another character.</exception>
    public static ResultComparison Read(IReadOnlyList<string> folders, char? decimalMark = null)
    {
        RequireAny(folders, nameof(folders));
        List<Digest> results = [];
        List<InputProblem> errors = [];
        List<InputProblem> warnings = [];
        foreach (var folder in folders)
        {
            var run = SavedRun.ReadByOwnCase(folder, decimalMark);
            errors.AddRange(run.Errors);
            warnings.AddRange(run.Warnings);
            List<InputProblem> own = [];
            if (run.Audit is not null)
                results.Add(Digest.Of(folder, ScheduleReport.OfSaved(run).Outcome));
            else if (run.Errors.IsEmpty && Digest.AsStated(folder, decimalMark, own) is { } stated)
                results.Add(stated);
            errors.AddRange(own);
        }

        return new([.. results], errors, [.. warnings, .. results.SelectMany(Doubts)]);
    }

    /// <summary>Compares schedules that are in memory.</summary>
    /// <param name="results">The first is the reference.</param>
    /// <exception cref="ArgumentException">There is none.</exception>
    public static ResultComparison Of(IReadOnlyList<(string Name, ScheduleReport Report)> results)
    {
        RequireAny(results, nameof(results));
        Digest[] digests = [.. results.Select(result => Digest.Of(result.Name, result.Report.Outcome))];
        return new(digests, [], digests.SelectMany(Doubts));
    }

    /// <summary>
    /// Writes <c>comparison.html</c>, which lays the results over each other. The stream is left open.
    /// </summary>
    /// <exception cref="InvalidOperationException">There are errors.</exception>
    public void WriteHtml(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var table = Table ?? throw new InvalidOperationException(string.Join('\n', Errors));
        PageFile.Write(new ComparisonPage(Results, table).With(Warnings), stream);
    }

    internal static string StatusOf(Digest result) =>
        result.HasPassed switch
        {
            true => "feasible",
            false => "infeasible",
            null => "unaudited",
        };

    private static void RequireAny<T>(IReadOnlyList<T> items, string name)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        if (items.Count == 0)
            throw new ArgumentException("Give at least one result.", name);
    }

    private static IEnumerable<InputProblem> Doubts(Digest result) =>
        result.HasPassed switch
        {
            true => [],
            false =>
            [
                new()
                {
                    File = result.Name,
                    Message = "the schedule breaks limits of its own case. 'penstock check' lists them.",
                },
            ],
            null =>
            [
                new()
                {
                    File = result.Name,
                    Message =
                        $"there is no {ReportFile.SolvedCase.Name}, so these results are not audited: the figures are "
                        + "those of their tables and summary.",
                },
            ],
        };

    private static IEnumerable<InputProblem> OtherHorizons(Digest[] results) =>
        from result in results
        let hours = Words.Number(result.StepsH.Sum(), 6)
        let reference = Words.Number(results[0].StepsH.Sum(), 6)
        where hours != reference
        select new InputProblem
        {
            File = result.Name,
            Message =
                $"it covers {hours} h, but {results[0].Name} covers {reference} h, so their "
                + "totals are for different times.",
        };
}
