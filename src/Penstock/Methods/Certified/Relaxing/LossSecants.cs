using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>Keeps the relaxation from losing a surplus in the lines, by secants above a loss formula.</summary>
/// <remarks>
/// With B = Σ fₖ·fₖᵀ, the loss is Σ zₖ² + b0·P + b00, where zₖ = fₖ·P. The range of each zₖ is cut into segments, one
/// of which is chosen, and on a segment [a, b]
/// <code>
/// z² ≤ (a + b)·z − a·b
/// </code>
/// A period gets these rows only once a solution has lost more there than the formula says.
/// </remarks>
internal sealed class LossSecants(LossFormula formula)
{
    // As a share of the largest loss: far more than the rounding of the factors.
    private const double Margin = 1e-9;

    // A cut near an end would leave the larger part much as it was.
    private const double LeastShare = 0.1;

    private readonly double[][] factors = formula.Factors();

    // By period and then factor.
    private readonly SortedDictionary<int, List<double>[]> breakpoints = [];

    public void AddTo(LinearProgram program, LossRows losses)
    {
        foreach (var (t, cuts) in breakpoints)
        {
            program.Label("loss secants", t);
            var sources = losses.SourceMW[t];
            var most = new LinearSum();
            most.Add(formula.B00 + Linear.Sum(sources.Select((power, i) => formula.Linear(i) * power)));
            foreach (var (factor, inner) in factors.Zip(cuts))
                most.Add(Secant(program, Along(factor, sources), inner));
            program.AtMost(losses.LossMW[t], most.Total);
        }
    }

    /// <summary>
    /// Cuts one segment in each period in which a solution loses too much, and says whether there was any.
    /// </summary>
    public bool Refine(LinearProgram program, LossRows losses, double[] columns, double precision)
    {
        var isRefined = false;
        foreach (var t in losses.Overstated(columns, precision))
        {
            var cuts = breakpoints.GetValueOrDefault(t) ?? Array.ConvertAll(factors, _ => new List<double>());
            var worst = (Excess: 0.0, Factor: -1, At: 0.0);
            foreach (var (k, factor) in factors.Index())
            {
                var along = Along(factor, losses.SourceMW[t]);
                var z = along.At(columns);
                var segment = Segments(program.RangeOf(along), cuts[k]).MinBy(part => Math.Abs(part.Clamp(z) - z));
                var excess = (z - segment.Low) * (segment.High - z);
                if (excess > worst.Excess && double.IsFinite(excess))
                    worst = (excess, k, segment.Widened(-LeastShare * segment.Width).Clamp(z));
            }

            if (worst.Factor >= 0)
                cuts[worst.Factor].Add(worst.At);
            isRefined |= breakpoints.TryAdd(t, cuts) || worst.Factor >= 0;
        }

        return isRefined;
    }

    private static Linear Along(double[] factor, Linear[] sourceMW) =>
        Linear.Sum(factor.Zip(sourceMW, (weight, power) => weight * power));

    private static Interval[] Segments(Interval range, List<double> cuts)
    {
        double[] ends = [range.Low, .. cuts.Where(cut => range.Low < cut && cut < range.High).Order(), range.High];
        return [.. ends.Zip(ends.Skip(1), (low, high) => new Interval(low, high))];
    }

    private static Linear Secant(LinearProgram program, Linear z, List<double> cuts)
    {
        var range = program.RangeOf(z);
        var margin = Margin * range.Magnitude * range.Magnitude;
        if (range.Width == 0)
            return range.Low * range.Low + margin;
        var segments = Segments(range, cuts);
        var (value, secant) = (new LinearSum(), new LinearSum());
        foreach (var (segment, chosen) in segments.Zip(program.OneOf(segments.Length, 1)))
        {
            var rise = program.Continuous(new(0, segment.Width), range.Width / Scaling.FullSize);
            program.AtMost(rise, segment.Width * chosen);
            value.Add(segment.Low * chosen + rise);
            secant.Add(segment.Low * segment.Low * chosen + (segment.Low + segment.High) * rise);
        }

        program.Equal(z, value.Total);
        return secant.Total + margin;
    }
}
