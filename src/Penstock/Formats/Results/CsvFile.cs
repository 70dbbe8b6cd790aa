using System.Globalization;
using CsvHelper;

namespace Penstock.Formats.Results;

/// <summary>The cells of one line of a table.</summary>
internal sealed record Row(int Line, string[] Cells);

/// <summary>Writes rows with commas, and reads them whether commas, semicolons or tabs separate the cells.</summary>
internal static class CsvFile
{
    private const int MostMegabytes = 1000;
    private const int MostRowsAboveHeader = 10;

    private static readonly char[] Separators = [',', ';', '\t'];

    /// <summary>The header, in lower case, and the rows below it that are not empty. The header is the first row that holds <paramref name="column"/>.</summary>
    /// <exception cref="MalformedFileException">The file cannot be read, or has no such header.</exception>
    public static (Row Header, IEnumerable<Row> Rows) Read(string path, string column) => Parse(TextFile.Read(path, MostMegabytes), column);

    /// <summary>The same from a file's text.</summary>
    public static (Row Header, IEnumerable<Row> Rows) Parse(string text, string column)
    {
        foreach (var separator in Separators)
        {
            var top = Rows(text, separator).Take(MostRowsAboveHeader + 1).Select(row => row with { Cells = [.. row.Cells.Select(cell => cell.Trim().ToLowerInvariant())] });
            if (top.FirstOrDefault(row => row.Cells.Length > 1 && row.Cells.Contains(column)) is { } header)
                return (header, Rows(text, separator).Where(row => row.Line > header.Line));
        }

        throw new MalformedFileException($"there is no header with a column named {column}.", 1);
    }

    /// <summary>Whether the file is there, and is empty or has these columns in its first line.</summary>
    public static bool HasColumns(string path, IEnumerable<string> columns) =>
        File.Exists(path) && (File.ReadLines(path).FirstOrDefault() is not { } header || !columns.Except(header.Split(Separators).Select(cell => cell.Trim('"', ' '))).Any());

    public static void Write(TextWriter text, IEnumerable<string> header, IEnumerable<IEnumerable<string?>> rows)
    {
        using var csv = CsvWriter.Create(text, new CsvWriterOptions { NewLine = "\n", Quoting = CsvQuoting.WhenNeededOrWhitespace }, leaveOpen: true);
        foreach (var row in rows.Prepend(header))
        {
            foreach (var cell in row) csv.WriteField(cell);
            csv.EndRecord();
        }
    }

    /// <summary>The shortest text that reads back as the same number. Adding zero turns -0 into 0.</summary>
    public static string? Text(double? number) => (number + 0.0)?.ToString("R", CultureInfo.InvariantCulture);

    private static IEnumerable<Row> Rows(string text, char separator)
    {
        // A stray quote stays in its cell, which is then reported as an unknown name or a bad number.
        using var reader = CsvReader.FromText(text, new CsvReaderOptions { Separator = separator, HasHeader = false, TrackLineNumbers = true });
        while (reader.Read())
        {
            var cells = reader.Current.ToArray();
            if (!cells.All(string.IsNullOrWhiteSpace)) yield return new((int)reader.LineNumber, cells);
        }
    }
}
