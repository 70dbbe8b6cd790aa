namespace Penstock.Numerics;

/// <summary>y = Intercept + Slope·x.</summary>
internal readonly record struct StraightLine(double Intercept, double Slope)
{
    public static StraightLine operator -(StraightLine line) => new(-line.Intercept, -line.Slope);

    public double At(double x) => Intercept + Slope * x;
}
