using System.Collections.Immutable;
using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>Price scenarios from the columns of a CSV file or a workbook, which is read like a case's series.</summary>
public sealed class PriceFile
{
    private PriceFile() { }

    /// <summary>One for each column, named by its heading; empty if there are errors.</summary>
    public ImmutableArray<PriceScenario> Scenarios { get; private init; } = [];

    /// <summary>What must be mended.</summary>
    public ImmutableArray<InputProblem> Errors { get; private init; } = [];

    /// <summary>What has a meaning, but perhaps not the intended one.</summary>
    public ImmutableArray<InputProblem> Warnings { get; private init; } = [];

    /// <summary>Reads the prices of a case's periods. Bad input comes back as errors.</summary>
    /// <param name="path">The file.</param>
    /// <param name="case">The case whose periods the rows are matched to.</param>
    /// <param name="columns">The headings to read; by default all that do not say when.</param>
    /// <param name="sheet">The sheet, if a workbook has several.</param>
    /// <param name="where">For a long table: the value that the rows must have under each of these headings.</param>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    public static PriceFile Read(
        string path,
        Case @case,
        IReadOnlyList<string>? columns = null,
        string? sheet = null,
        IReadOnlyDictionary<string, string>? where = null
    ) => InDialect(path, @case, columns ?? [], sheet, where, new());

    internal static PriceFile InDialect(
        string path,
        Case @case,
        IReadOnlyList<string> columns,
        string? sheet,
        IReadOnlyDictionary<string, string>? where,
        Dialect dialect
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        CaseValidator.Require(@case);
        var files = new FileCache("", name => new CaseFolder(confinement: null).ReadNamed(name))
        {
            Dialect = dialect,
            Horizon = new(@case.Periods, Timeline.Of(@case), @case.Start?.Clock),
        };
        List<Entry> keys = [new("file", 0, Text(path))];
        if (columns.Count > 0)
            keys.Add(new("columns", 0, new ListNode(0, [.. columns.Select(Text)])));
        if (sheet is not null)
            keys.Add(new("sheet", 0, Text(sheet)));
        if (where is not null)
            keys.Add(new("where", 0, new MapNode(0, [.. where.Select(x => new Entry(x.Key, 0, Text(x.Value)))])));

        var log = new ReadLog("", files);
        var table = Value.At(Place.Root, 0, new MapNode(0, keys), log);
        var series = table.SeriesByHeading();
        if (series.IsEmpty)
            table.Refuse($"{path}: there is no column of prices beside those that say when. Give each scenario one.");
        var errors = log.Errors(new(0, null));
        return new()
        {
            Scenarios = errors.IsEmpty
                ? [.. series.Select(column => new PriceScenario(column.Heading, column.Series))]
                : [],
            Errors = errors,
            Warnings = log.Warnings(new(0, null)),
        };

        static Node Text(string text) => new ScalarNode(0, text, isQuoted: true);
    }
}
