using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats;

/// <summary>A turbine's measurements from a CSV file or a workbook, for <see cref="HillFit"/>.</summary>
public sealed class HillPoints
{
    private HillPoints(HillPointsFile file)
    {
        Errors = [.. file.Errors];
        Warnings = [.. file.Warnings];
        Points = Errors.IsEmpty ? [.. file.Points.Select(row => row.Point)] : [];
        Lines = Errors.IsEmpty ? [.. file.Points.Select(row => row.Line)] : [];
    }

    /// <summary>The measurements; empty if there are errors.</summary>
    public ImmutableArray<EfficiencyPoint> Points { get; }

    /// <summary>The line or row of each, from 1.</summary>
    public ImmutableArray<int> Lines { get; }

    /// <summary>What must be mended.</summary>
    public ImmutableArray<InputProblem> Errors { get; }

    /// <summary>What has a meaning, but perhaps not the intended one.</summary>
    public ImmutableArray<InputProblem> Warnings { get; }

    /// <summary>
    /// Reads a file. Bad input comes back as errors. A column that is not named is found by its heading.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="sheet">The sheet, if a workbook has several.</param>
    /// <param name="flow">The heading of the flow [m³/s].</param>
    /// <param name="head">The heading of the net head [m].</param>
    /// <param name="efficiency">The heading of the efficiency.</param>
    /// <param name="power">In its place, the heading of one unit's power [MW].</param>
    /// <param name="decimalMark">A point or a comma, for numbers such as 1,234 that the table leaves in doubt.</param>
    /// <exception cref="ArgumentException">Both the efficiency and the power are named.</exception>
    public static HillPoints Read(
        string path,
        string? sheet = null,
        string? flow = null,
        string? head = null,
        string? efficiency = null,
        string? power = null,
        char? decimalMark = null
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        if (efficiency is not null && power is not null)
            throw new ArgumentException("Name the efficiency or the power, not both.", nameof(power));
        return new(new(path, new(sheet, flow, head, efficiency, power, decimalMark)));
    }
}
