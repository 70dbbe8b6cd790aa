namespace Penstock.Formats;

/// <summary>Efficiencies are kept as fractions or as percentages, often without a sign.</summary>
internal static class Percentages
{
    /// <summary>
    /// What stands for 100%. It is 100 only if none could be a fraction other than 0, and the best is that of a
    /// turbine.
    /// </summary>
    public static double Whole(IReadOnlyList<double> efficiencies) =>
        !efficiencies.Any(value => value is > 0 and <= 1 or > 100) && efficiencies.Any(value => value >= 50) ? 100 : 1;
}
