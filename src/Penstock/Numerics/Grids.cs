namespace Penstock.Numerics;

/// <summary>The error of straight-line interpolation, and how fine a grid makes it small.</summary>
internal static class Grids
{
    // An error that meets the tolerance but for rounding must not cost a further refinement.
    private const double ToleranceSlack = 1.001;

    /// <summary>Over a step this wide, f − chord ≤ sag · max(−f″).</summary>
    public static double Sag(double width) => width * width / 8;

    /// <summary>The number of equal steps that brings the error of a single step down to the tolerance.</summary>
    public static int StepsFor(double errorOfOneStep, double tolerance, int most) =>
        errorOfOneStep <= tolerance ? 1 : (int)Math.Min(most, Math.Ceiling(Math.Sqrt(errorOfOneStep / tolerance)));

    /// <summary>
    /// The same for an error, given by the width of a step, that kinks may keep from falling with its square.
    /// </summary>
    public static int StepsFor(Func<double, double> error, double width, double tolerance, int most)
    {
        var steps = StepsFor(error(width), tolerance, most);
        while (steps < most && error(width / steps) > ToleranceSlack * tolerance)
            steps = Math.Min(most, steps + 1 + steps / 4);
        return steps;
    }

    /// <summary>
    /// The ends of unequal steps: the one with the largest error is divided, until all are within the tolerance.
    /// </summary>
    /// <param name="whole">The range.</param>
    /// <param name="judge">A step's error, and where to divide it.</param>
    /// <param name="tolerance">The error aimed at.</param>
    /// <param name="most">The most steps.</param>
    public static double[] Divided(
        Interval whole,
        Func<Interval, (double Error, double At)> judge,
        double tolerance,
        int most
    )
    {
        List<(Interval Over, (double Error, double At) Cut)> steps = [(whole, judge(whole))];
        while (steps.Count < most && steps.MaxBy(step => step.Cut.Error) is var worst && worst.Cut.Error > tolerance)
        {
            steps.Remove(worst);
            foreach (
                var part in (Interval[])
                    [worst.Over with { High = worst.Cut.At }, worst.Over with { Low = worst.Cut.At }]
            )
                steps.Add((part, judge(part)));
        }

        return [.. steps.Select(step => step.Over.Low).Append(whole.High).Distinct().Order()];
    }
}
