namespace Penstock.Formats.Matpower;

/// <summary>
/// A MATLAB matrix, with the line on which each row was written. A number is a table of one row and one column.
/// </summary>
internal sealed record Table(double[][] Rows, int[] Lines)
{
    public int Width => Rows.Length == 0 ? 0 : Rows[0].Length;

    /// <summary>Whether it holds truth values. As a subscript it then picks the places where it is true.</summary>
    public bool IsLogical { get; init; }

    /// <summary>The elements column by column, which is MATLAB's order.</summary>
    public IEnumerable<double> Elements => Enumerable.Range(0, Width).SelectMany(j => Rows.Select(row => row[j]));

    public double? Scalar => Rows is [[var only]] ? only : null;

    public static Table Of(int line, params double[] row) => new([row], [line]);

    public Table Map(Func<double, double> function) =>
        this with
        {
            Rows = Array.ConvertAll(Rows, row => Array.ConvertAll(row, x => function(x))),
        };

    /// <summary>Element by element, a number going with every element; null if the shapes differ.</summary>
    public Table? With(Table other, Func<double, double, double> function) =>
        other.Scalar is { } right ? Map(x => function(x, right))
        : Scalar is { } left ? other.Map(x => function(left, x))
        : (Rows.Length, Width) == (other.Rows.Length, other.Width)
            ? this with
            {
                Rows = [.. Rows.Zip(other.Rows, (a, b) => a.Zip(b, function).ToArray())],
            }
        : null;
}
