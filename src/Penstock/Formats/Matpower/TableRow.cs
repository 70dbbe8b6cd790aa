using Penstock.Cases;

namespace Penstock.Formats.Matpower;

/// <summary>
/// A row of one of a MATPOWER file's tables, read by MATPOWER's names for the columns. What is wrong with it goes to a
/// list of errors.
/// </summary>
internal sealed class TableRow(string table, int number, int line, double[] values, List<InputProblem> errors)
{
    private static readonly Dictionary<string, int> Columns = new[] { "idx_bus", "idx_gen", "idx_brch", "idx_cost" }
        .SelectMany(Script.IndexNames)
        .ToDictionary();

    /// <summary>From 1, counting rows out of service too.</summary>
    public int Number => number;

    /// <summary>A value that must be finite.</summary>
    public double this[string column] => Read(column, double.IsFinite, "is not a finite number");

    /// <summary>The rows of a table that must reach at least to this column.</summary>
    public static TableRow[] Of(Script script, string name, string lastColumn, List<InputProblem> errors)
    {
        if (script[name] is not { Rows.Length: > 0 } found)
            errors.Add(
                new()
                {
                    Field = $"mpc.{name}",
                    Message = "is missing or empty. Add the table, as in version 2 of MATPOWER's format.",
                }
            );
        else if (found.Width < Columns[lastColumn])
            errors.Add(
                new()
                {
                    Line = found.Lines[0],
                    Field = $"mpc.{name}",
                    Message =
                        $"has {Words.Count(found.Width, "column")}. "
                        + $"Give at least {Columns[lastColumn]}, up to {lastColumn}.",
                }
            );
        else
            return [.. found.Rows.Select((row, i) => new TableRow(name, i + 1, found.Lines[i], row, errors))];
        return [];
    }

    /// <summary>A value that may be infinite.</summary>
    public double Limit(string column) => Read(column, x => !double.IsNaN(x), "is not a number");

    public double Read(string column, Func<double, bool> isValid, string fault)
    {
        var value = values[Columns[column] - 1];
        if (!isValid(value))
            Refuse(column, $"{Words.Number(value)} {fault}. Correct it.");
        return value;
    }

    /// <summary>The values from this column on.</summary>
    public double[] From(string column) => values[(Columns[column] - 1)..];

    /// <summary>Whether the table reaches to this optional column.</summary>
    public bool Has(string column) => Columns[column] <= values.Length;

    public void Refuse(string column, string message) => errors.Add(Problem(column, message));

    public InputProblem Problem(string column, string message) =>
        new()
        {
            Line = line,
            Component = $"mpc.{table}",
            Item = $"#{number}",
            Field = column,
            Message = message,
        };

    /// <summary>The end of a message that stands for further rows too.</summary>
    public static string MoreLikeIt(int rows) =>
        rows > 0 ? $" The table has {Words.Count(rows, "more row")} like it." : "";
}
