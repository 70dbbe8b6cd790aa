namespace Penstock.Formats.Tables;

/// <summary>Finds the rows of sums that people put under a table without a label.</summary>
internal sealed class Totals(Table table, char? mark)
{
    public const string Warning =
        "this last row is read like the others, but it is the sum of those above it. If it is a row of "
        + "totals, remove it.";

    /// <summary>A sum that is shown to four digits is within this share of the true one.</summary>
    private const double Rounding = 5e-4;

    private readonly Dictionary<int, (double Sum, int Count)> sums = [];

    /// <summary>
    /// Whether a table's last row is the sum of three or more rows above it, in each of these columns.
    /// </summary>
    public static bool AreLast(Table table, List<Row> rows, IEnumerable<int> columns, char? mark)
    {
        const int FewestAbove = 3;
        if (rows.Count <= FewestAbove)
            return false;
        var totals = new Totals(table, mark);
        var chosen = columns.ToList();
        foreach (var row in rows.SkipLast(1))
            totals.Add(row, chosen);
        return chosen.TrueForAll(column => totals.AddsUp(rows[^1], column));
    }

    public void Add(Row row, IEnumerable<int> columns)
    {
        foreach (var column in columns)
        {
            if (table.Numerals.Read(row[column], mark) is { } number and not 0)
                sums[column] = (sums.GetValueOrDefault(column).Sum + number, sums.GetValueOrDefault(column).Count + 1);
        }
    }

    /// <summary>
    /// Whether the row's numbers are the sums of those added so far. People average an efficiency, so half will do.
    /// </summary>
    public bool AreIn(Row row, IEnumerable<int> columns)
    {
        var numbers = columns.Where(column => table.Numerals.Read(row[column], mark) is not (null or 0)).ToList();
        return numbers.Count > 0 && 2 * numbers.Count(column => AddsUp(row, column)) >= numbers.Count;
    }

    /// <summary>Whether a formula leaves no doubt of it.</summary>
    public bool AreComputedIn(Row row, IEnumerable<int> columns) =>
        columns.Any(column => row[column].IsSum && AddsUp(row, column));

    // A number that equals the one number above it is a twin, unless it is a formula.
    private bool AddsUp(Row row, int column) =>
        sums.GetValueOrDefault(column) is var (sum, count)
        && count >= (row[column].IsSum ? 1 : 2)
        && table.Numerals.Read(row[column], mark) is { } number and not 0
        && Math.Abs(number - sum) <= Rounding * Math.Abs(sum);
}
