using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// The linear subproblems as min c·z with A·z = b and each column in a range: a row with two limits gets a slack
/// column.
/// </summary>
internal sealed class Coupling
{
    // A grid row without duplicates is taken to respond to its price this much less than the demand as a whole.
    private const double FixedRowSensitivity = 0.1;

    public Coupling(Decomposition parts)
    {
        var problem = parts.Problem;
        var rows = new List<double>();

        // An exchange without a limit never needs to carry more than all supply. Only the master and the recovery see
        // this range.
        var anyMW = default(Interval).Widened(2 * problem.Ceilings.SupplyMW + 1);
        List<Column> slacks = [];
        foreach (var program in parts.Lps.Programs)
        {
            var first = Columns.Count;
            for (var j = 0; j < program.Columns; j++)
            {
                var (low, high) = (program.ColumnLow[j], program.ColumnHigh[j]);
                Columns.Add(
                    new(
                        program.Cost[j],
                        new(
                            double.IsFinite(low) ? low : Math.Min(anyMW.Low, high),
                            double.IsFinite(high) ? high : Math.Max(anyMW.High, low)
                        ),
                        []
                    )
                );
            }

            for (var i = 0; i < program.Rows; i++)
            {
                var limits = new Interval(program.RowLow[i], program.RowHigh[i]);
                var activity = default(Interval);
                for (var k = program.RowStart[i]; k < program.RowStart[i + 1]; k++)
                {
                    var column = Columns[first + program.EntryColumn[k]];
                    column.Entries.Add((rows.Count, program.EntryWeight[k]));
                    activity += program.EntryWeight[k] * column.Range;
                }

                if (limits.Width > 0)
                    slacks.Add(
                        new(0, new(limits.Clamp(activity.Low), limits.Clamp(activity.High)), [(rows.Count, -1)])
                    );
                rows.Add(limits.Width > 0 ? 0 : limits.Low);
            }

            Offset += program.Offset;
        }

        Columns.AddRange(slacks);
        MinusRight = [.. rows.Select(value => -value)];
        Metric = FindMetric(parts);
    }

    public List<Column> Columns { get; } = [];

    /// <summary>−b.</summary>
    public double[] MinusRight { get; }

    /// <summary>The constant part of the cost.</summary>
    public double Offset { get; }

    /// <summary>For each row, about how far its price must move to change its activity by one.</summary>
    public double[] Metric { get; }

    /// <summary>The rows that these columns are in, in rising order.</summary>
    public int[] Support(IEnumerable<int> columns) =>
        [.. columns.SelectMany(j => Columns[j].Entries).Select(entry => entry.Row).Distinct().Order()];

    /// <summary>A·z on such a support, for these values of those columns.</summary>
    public double[] Activity(int[] support, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        var activity = new double[support.Length];
        for (var k = 0; k < columns.Length; k++)
        {
            foreach (var (row, weight) in Columns[columns[k]].Entries)
                activity[Array.BinarySearch(support, row)] += weight * values[k];
        }

        return activity;
    }

    /// <summary>c − Aᵀy for one column.</summary>
    public double ReducedCost(int column, double[] rowPrices)
    {
        var cost = Columns[column].Cost;
        foreach (var (row, weight) in Columns[column].Entries)
            cost -= weight * rowPrices[row];
        return cost;
    }

    private double[] FindMetric(Decomposition parts)
    {
        var sensitivity = new double[MinusRight.Length];
        foreach (
            var duplicate in parts
                .Subproblems.SelectMany(subproblem => subproblem.Duplicates)
                .Where(duplicate => duplicate.Exists)
        )
        {
            foreach (var (row, weight) in Columns[duplicate.Column].Entries)
                sensitivity[row] += Math.Pow(weight / duplicate.Unit, 2) / duplicate.PenaltyParameter;
        }

        // A row without duplicates is a line, a bus or a reservoir without turbines.
        var riverRows = parts.Lps.FirstPowerColumn > 0 ? parts.Lps.Programs[0].Rows : 0;
        var typicalRiver = sensitivity
            .Take(riverRows)
            .Where(value => value > 0)
            .DefaultIfEmpty(1 / parts.GridPenaltyParameter)
            .Average();
        return
        [
            .. sensitivity.Select(
                (value, row) =>
                    1
                    / (
                        value > 0 ? value
                        : row < riverRows ? typicalRiver
                        : FixedRowSensitivity / parts.GridPenaltyParameter
                    )
            ),
        ];
    }

    internal sealed record Column(double Cost, Interval Range, List<(int Row, double Weight)> Entries);
}
