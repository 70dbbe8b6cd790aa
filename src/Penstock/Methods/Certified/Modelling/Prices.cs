namespace Penstock.Methods.Certified.Modelling;

/// <summary>The duals of what ties a system together: demand, lines, reserve and the future cost.</summary>
/// <param name="Duals">By the key of each coupling row.</param>
/// <param name="MonitoredLines">The lines that have such a row.</param>
/// <param name="Scale">The amount of which a gap is a share, at the solution that they are of.</param>
internal sealed record Prices(
    IReadOnlyDictionary<ulong, double> Duals,
    (int Line, int Period)[] MonitoredLines,
    double Scale
);
