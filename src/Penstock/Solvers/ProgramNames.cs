using System.Globalization;

namespace Penstock.Solvers;

/// <summary>
/// The names of a program's columns and rows, from its labels, and the units in which the solver sees them.
/// </summary>
internal sealed class ProgramNames
{
    public List<(string Name, double Unit, double Origin)> Columns { get; } = [];

    public List<(string Name, double Unit)> Rows { get; } = [];

    /// <summary>The name of the columns and rows that are being added.</summary>
    public string Current { get; set; } = "";

    /// <summary>kind[item,period], with periods counted from 1.</summary>
    public static string Of(string kind, string item, int? period)
    {
        string[] parts = [item, period is { } t ? (t + 1).ToString(CultureInfo.InvariantCulture) : ""];
        return $"{kind}[{string.Join(',', parts.Where(part => part != ""))}]";
    }

    public void Begin(string kind, string item, ReadOnlySpan<int> indices) =>
        Current = Of(kind, item, indices.IsEmpty ? null : indices[0]);

    public void AddColumn(double unit, double origin) => Columns.Add((Current, unit, origin));

    public void AddRow(double unit) => Rows.Add((Current, unit));
}
