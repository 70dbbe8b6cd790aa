using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>
/// Writes a result table as CSV: a row for each period and item, which ends with the period's start and end if the case
/// has dates.
/// </summary>
internal static class TableWriter
{
    public static void Write(
        Case @case,
        ResultTable table,
        (string Name, ScheduleWriter.Cell Cell)[] columns,
        TextWriter text
    )
    {
        var items = table.Items(@case).ToList();
        var times = Array.ConvertAll(Timeline.Of(@case), Timeline.Text);
        string[] header =
        [
            ResultTable.Period,
            .. table.Keys,
            .. columns.Select(column => column.Name),
            .. times is [] ? times : ["start", "end"],
        ];
        CsvFile.Write(
            text,
            header,
            Enumerable
                .Range(0, @case.Periods)
                .SelectMany(t =>
                    items.Select(
                        (keys, i) =>
                            (string?[])
                                [
                                    $"{t + 1}",
                                    .. keys,
                                    .. columns.Select(column => CsvFile.Text(column.Cell(i, t))),
                                    .. times.Skip(t).Take(2),
                                ]
                    )
                )
        );
    }
}
