namespace Penstock.Numerics;

/// <summary>The error of straight-line interpolation, and how fine a grid makes it small.</summary>
internal static class Grids
{
    /// <summary>Over a step this wide, f − chord ≤ sag · max(−f″).</summary>
    public static double Sag(double width) => width * width / 8;

    /// <summary>The number of equal steps that brings the error of a single step down to the tolerance.</summary>
    public static int StepsFor(double errorOfOneStep, double tolerance, int most) =>
        errorOfOneStep <= tolerance ? 1 : (int)Math.Min(most, Math.Ceiling(Math.Sqrt(errorOfOneStep / tolerance)));
}
