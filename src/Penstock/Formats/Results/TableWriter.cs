using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>Writes a result table as CSV: a row for each period and item.</summary>
internal static class TableWriter
{
    public static void Write(Case @case, ResultTable table, (string Name, ScheduleWriter.Cell Cell)[] columns, TextWriter text)
    {
        var items = table.Items(@case).ToList();
        CsvFile.Write(text, [ResultTable.Period, .. table.Keys, .. columns.Select(column => column.Name)], Enumerable.Range(0, @case.Periods).SelectMany(t =>
            items.Select((keys, i) => (string?[])[$"{t + 1}", .. keys, .. columns.Select(column => CsvFile.Text(column.Cell(i, t)))])));
    }
}
