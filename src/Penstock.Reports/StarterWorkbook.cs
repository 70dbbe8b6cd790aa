using System.Globalization;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Penstock.Reports;

/// <summary>
/// A starter case as a workbook, from its text in <c>Starters</c>: each sheet's name in brackets, and then its rows
/// with bars between the cells. A test holds it equal to the one in YAML.
/// </summary>
internal static class StarterWorkbook
{
    private const string TimeFormat = "yyyy-MM-dd HH:mm";

    public static void Write(Stream file, string starter) => Fill(file, starter).GetAwaiter().GetResult();

    private static IEnumerable<(string Name, string[][] Rows)> Sheets(string starter)
    {
        using var text = new StreamReader(
            typeof(StarterWorkbook).Assembly.GetManifestResourceStream($"{starter}.txt")!
        );
        foreach (var sheet in text.ReadToEnd().ReplaceLineEndings("\n").Split("\n\n"))
        {
            var lines = sheet.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            yield return (
                lines[0].Trim('[', ']'),
                [.. lines[1..].Select(row => row.Split('|', StringSplitOptions.TrimEntries))]
            );
        }
    }

    private static async Task Fill(Stream file, string starter)
    {
        await using var book = await Spreadsheet.CreateNewAsync(file);
        var heading = book.AddStyle(new() { Font = { Bold = true } });
        var date = book.AddStyle(new() { Format = NumberFormat.Custom("yyyy-mm-dd hh:mm") });
        foreach (var (name, rows) in Sheets(starter))
        {
            var options = new WorksheetOptions { FrozenRows = 1 };
            for (var column = 0; column < rows[0].Length; column++)
                options.Column(column + 1).Width = 3 + rows.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0);
            await book.StartWorksheetAsync(name, options);
            foreach (var row in rows)
                await book.AddRowAsync(Array.ConvertAll(row, text => CellOf(text, row == rows[0] ? heading : null)));
        }

        await book.FinishAsync();

        Cell CellOf(string text, StyleId? style) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? new(number)
            : bool.TryParse(text, out var truth) ? new(truth)
            : DateTime.TryParseExact(text, TimeFormat, CultureInfo.InvariantCulture, default, out var time)
                ? new(time, date)
            : new(text == "" ? null : text, style);
    }
}
