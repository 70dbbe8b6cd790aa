using System.Globalization;
using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Formats.CaseFiles;

/// <summary>A forecast as a table: a column <c>period</c>, and a column for each member.</summary>
internal static class EnsembleTable
{
    private const string PeriodColumn = "period";

    /// <exception cref="MalformedFileException">The text is not such a table.</exception>
    public static Series[] Members(string text)
    {
        var (header, rows) = CsvFile.Parse(text, PeriodColumn);
        var periodAt = Array.IndexOf(header.Cells, PeriodColumn);
        var members = header.Cells.Index().Where(column => column.Index != periodAt && column.Item != "").Select(column => (column.Index, Values: new List<double>())).ToList();
        foreach (var (t, row) in rows.Index())
        {
            if (row.Cells.Where((cell, i) => !string.IsNullOrWhiteSpace(cell) && string.IsNullOrEmpty(header.Cells.ElementAtOrDefault(i))).Any())
                throw new MalformedFileException("a cell stands in a column without a name. Name each member, and use a decimal point.", row.Line);
            if (Number(row, periodAt) != t + 1) throw new MalformedFileException($"expected period {t + 1}. Give one row a period, in order from 1.", row.Line);
            foreach (var (column, values) in members) values.Add(Number(row, column));
        }

        return [.. members.Select(member => Series.FromValues([.. member.Values]))];

        double Number(Row row, int column)
        {
            var cell = row.Cells.ElementAtOrDefault(column) ?? "";
            return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number
                : throw new MalformedFileException($"{Words.Quote(cell)} in column {Words.Quote(header.Cells[column])} is not a number. Every column but period is a member: write digits alone, with a decimal point.", row.Line);
        }
    }
}
