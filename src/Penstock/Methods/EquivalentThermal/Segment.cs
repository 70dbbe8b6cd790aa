namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// A stretch of power over which the marginal cost is a straight line. It is one fictitious plant:
/// at x MW above its start it costs Start·x + Curvature·x²/2.
/// </summary>
/// <param name="FromMW">Where it starts.</param>
/// <param name="ToMW">Where it ends, which may be infinite.</param>
/// <param name="Start">The marginal cost at its start.</param>
/// <param name="End">The marginal cost at its end.</param>
/// <param name="Curvature">The rise of the marginal cost for one MW.</param>
internal readonly record struct Segment(double FromMW, double ToMW, double Start, double End, double Curvature)
{
    public double WidthMW => ToMW - FromMW;

    public bool IsFlat => Start == End;

    public bool IsUnbounded => double.IsPositiveInfinity(ToMW);

    public static Segment Between(double fromMW, double toMW, double start, double end) =>
        new(fromMW, toMW, start, end, (end - start) / (toMW - fromMW));

    public static Segment Unbounded(double fromMW, double start, double curvature) =>
        new(
            fromMW,
            double.PositiveInfinity,
            start,
            curvature == 0 ? start : curvature * double.PositiveInfinity,
            curvature
        );

    public double MarginalAt(double mw) => Start + Curvature * (mw - FromMW);

    /// <summary>The cost of rising from the start to this power.</summary>
    public double CostTo(double mw) => (mw - FromMW) * (Start + MarginalAt(mw)) / 2;
}
