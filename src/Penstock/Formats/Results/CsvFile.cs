using System.Globalization;
using CsvHelper;
using Penstock.Formats.Tables;

namespace Penstock.Formats.Results;

/// <summary>The CSV files of a result.</summary>
internal static class CsvFile
{
    /// <summary>Whether the file is there, and is empty or has these columns in its first line.</summary>
    public static bool HasColumns(string path, IEnumerable<string> columns) =>
        File.Exists(path)
        && (
            File.ReadLines(path).FirstOrDefault() is not { } header
            || !columns.Except(header.Split(CsvText.Separators).Select(cell => cell.Trim('"', ' '))).Any()
        );

    public static void Write(TextWriter text, IEnumerable<string> header, IEnumerable<IEnumerable<string?>> rows)
    {
        using var csv = CsvWriter.Create(
            text,
            new CsvWriterOptions { NewLine = "\n", Quoting = CsvQuoting.WhenNeededOrWhitespace },
            leaveOpen: true
        );
        foreach (var row in rows.Prepend(header))
        {
            foreach (var cell in row)
                csv.WriteField(cell is not null && IsFormula(cell) ? "'" + cell : cell);
            csv.EndRecord();
        }
    }

    /// <summary>The shortest text that reads back as the same number. Adding zero turns -0 into 0.</summary>
    public static string? Text(double? number) => (number + 0.0)?.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>
    /// A cell without the apostrophe that <see cref="Write"/> puts before what a spreadsheet would run.
    /// </summary>
    public static string Unguarded(string cell) => cell.StartsWith('\'') && IsFormula(cell[1..]) ? cell[1..] : cell;

    // A name's own apostrophes are looked past, so that no two names are written alike.
    private static bool IsFormula(string cell) =>
        cell.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
