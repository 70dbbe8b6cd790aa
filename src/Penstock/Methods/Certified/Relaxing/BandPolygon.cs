using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// A convex polygon around every (flow, power) of one unit in a band, over a range of heads or volumes.
/// </summary>
internal sealed class BandPolygon : IEnvelope
{
    private const int MaxSteps = 48;

    private readonly ConcaveChain top;
    private readonly ConcaveChain bottomUpsideDown;

    public BandPolygon(Band band, Interval states, double precision)
    {
        var (turbine, limits) = (band.Turbine, band.PowerLimits);
        var slack = 1e-9 * band.Powers.High;

        // Over a step of width w, a function stands at most w²/8 · max(−f″) above its chord, and w²/8 · max(f″) below
        // it.
        var bend = turbine.Output.ByX.ByX.Enclosure(band.Settings, states);
        var atKinks = turbine.Output.KinkSagByX(band.Settings, states);
        var steps = Grids.StepsFor(
            width => bend.Magnitude * Grids.Sag(width) + atKinks(width).Magnitude,
            band.Settings.Width,
            precision * band.Powers.High,
            MaxSteps
        );
        var sag = Grids.Sag(band.Settings.Width / steps);
        var allowance =
            new Interval(-sag * Math.Max(0, bend.High), sag * Math.Max(0, -bend.Low)).Widened(slack)
            - atKinks(band.Settings.Width / steps);
        var flows = turbine.Output.Steps(band.Settings, steps);
        var powers = flows.Select(flow => turbine.Output.RangeAt(flow, states) + allowance).ToArray();

        List<(double X, double Y)> upper = [],
            lower = [];
        for (var k = 0; k < Math.Max(1, flows.Length - 1); k++)
        {
            // Each step is a trapezoid, cut by the power limits.
            var next = Math.Min(k + 1, flows.Length - 1);
            if (!turbine.MayRunIn(new(flows[k], flows[next]), states))
                continue;
            var (a, b) = (powers[k], powers[next]);
            double Crossing(double from, double to, double level) => (level - from) / (to - from);
            foreach (
                var share in (ReadOnlySpan<double>)
                    [
                        0,
                        1,
                        Crossing(a.High, b.High, limits.Low),
                        Crossing(a.High, b.High, limits.High),
                        Crossing(a.Low, b.Low, limits.Low),
                        Crossing(a.Low, b.Low, limits.High),
                    ]
            )
            {
                if (share is not (>= 0 and <= 1))
                    continue;
                var flow = share == 1 ? flows[next] : flows[k] + share * (flows[next] - flows[k]);
                var power = (1 - share) * a + share * b;
                if (power.Intersect(limits.Widened(slack)).IsEmpty)
                    continue;
                upper.Add((flow, limits.Clamp(power.High)));
                lower.Add((flow, -limits.Clamp(power.Low)));
                Range = Range.Including(upper[^1].Y).Including(-lower[^1].Y);
            }
        }

        (top, bottomUpsideDown) = (new(upper), new(lower));
    }

    public Interval Domain => top.Domain;

    public Interval Range { get; } = Interval.Empty;

    public StraightLine Above(double x) => Over(top, x);

    public StraightLine Below(double x) => -Over(bottomUpsideDown, x);

    private StraightLine Over(ConcaveChain chain, double x)
    {
        // An edge between two corners a hair apart may have any slope; a flatter line through its outer corner is as
        // valid.
        var steepest = 1e3 * Range.Magnitude / Math.Max(Domain.Magnitude, double.Epsilon);
        var line = chain.Support(Math.Clamp(chain.SlopeAt(x), -steepest, steepest));
        return line with
        {
            Intercept = line.Intercept + 1e-12 * (Range.Magnitude + Math.Abs(line.Slope) * Domain.Magnitude),
        };
    }
}
