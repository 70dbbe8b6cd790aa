namespace Penstock.Cases.Validation;

/// <summary>Sizes beyond which a case is taken for a mistake. Each is far above a national week.</summary>
internal static class CaseLimits
{
    public const int Periods = 10_000;

    public const int UnitsInGroup = 1_000;

    /// <summary>Periods × components, each hydro unit counted: the rows of a result.</summary>
    public const long Rows = 20_000_000;

    public const int Coefficients = 20;

    /// <summary>In a table of levels or efficiencies.</summary>
    public const int TablePoints = 20_000;

    /// <summary>Solvers take numbers not much larger than this for infinity.</summary>
    public const double Magnitude = 1e18;
}
