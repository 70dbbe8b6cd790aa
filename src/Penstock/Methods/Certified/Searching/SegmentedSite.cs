using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// One reservoir's turbines in one period as piecewise-linear curves, with an integer count for each segment.
/// </summary>
/// <remarks>
/// A mix of operating points can claim less power than its water makes, and loads all units alike. Neither matters
/// while
/// power and water are worth something, and both mislead where they are pinned or must be wasted. Here each unit lies
/// on
/// a chord of its own curve, with a first-order correction for the head, and may leave it by a little at a price.
/// </remarks>
internal sealed class SegmentedSite
{
    private const int SegmentsPerBand = 3;

    // As a share of a unit's greatest output: how far it may leave its chord.
    private const double Leeway = 0.3;

    // The same share: about how far a chord is from its curve.
    private const double ChordError = 0.01;

    // Up to this many units on one segment are read apart, so that the polish can load them unequally.
    private const int MaxReadApart = 3;

    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly List<Segment> segments = [];

    /// <param name="problem">The case.</param>
    /// <param name="system">Where the units go.</param>
    /// <param name="r">The reservoir.</param>
    /// <param name="t">The period.</param>
    /// <param name="reference">Where to be accurate; without one, at the initial volume and the least spill.</param>
    public SegmentedSite(Problem problem, SystemModel system, int r, int t, Dispatch? reference)
    {
        this.problem = problem;
        program = system.Program;
        var headFunction = problem.HeadFunctions[r];
        var volume = reference?.Volume[r][t] ?? problem.Ranges.Volume[r][t].Clamp(headFunction.Reservoir.InitialVolume);
        var spill = reference?.Spill[r][t] ?? problem.Ranges.Spill[r][t].Low;
        var turbined = reference?.Turbined(r, t) ?? 0;
        var turbinedNow = program.Continuous(problem.Ranges.Turbined[r][t], problem.Scaling.Flow(r));
        var flows = new LinearSum();
        var price = Polish.PenaltyRaise * Polish.Penalty(problem) * problem.IndexedCase.StepsH[t];
        Counts = new Linear[problem.BandsAt[r].Length];
        foreach (var (b, band) in problem.BandsAt[r].Index())
        {
            program.Label("segments", r, t, b);
            var turbine = band.Turbine;
            var state = headFunction.State(turbine.Dependence, volume, turbined, spill);
            var shift = headFunction.Shift(turbine.Dependence, volume, turbined, spill);
            var stateNow =
                state
                + shift.ByVolume * (system.Rivers.Volume[r][t] - volume)
                + shift.BySpill * (system.Rivers.Spill[r][t] - spill)
                + shift.ByTurbined * (turbinedNow - turbined);
            var own = AddSegments(band, turbine.Running[t].Most, band.States.Clamp(state), stateNow);
            Counts[b] = program.Integer(0, turbine.Running[t].Most);
            program.Equal(Counts[b], Linear.Sum(own.Select(segment => segment.Count)));

            var output = Linear.Sum(own.Select(segment => segment.Output)) + Departure(system.Model, band, price);
            var outputs = turbine.IsSetByPower ? band.Flows : band.Powers;
            program.AtMost(outputs.Low * Counts[b], output);
            program.AtMost(output, outputs.High * Counts[b]);
            var setting = Linear.Sum(own.Select(segment => segment.Setting));
            var (flow, powerMW) = turbine.IsSetByPower ? (output, setting) : (setting, output);
            system.Plants.AddUnits(turbine, t, Counts[b], flow, powerMW);
            system.Plants.Derate(turbine, t, Counts[b], powerMW);
            flows.Add(flow);
        }

        program.Equal(turbinedNow, flows.Total);
    }

    /// <summary>The running units, by band.</summary>
    public Linear[] Counts { get; }

    public Loading[] Read(double[] columns) =>
        [
            .. from segment in segments
            let count = (int)Math.Round(segment.Count.At(columns))
            where count > 0
            let loading = new Loading(
                segment.Band,
                count <= MaxReadApart ? 1 : count,
                segment.Band.Settings.Clamp(segment.Setting.At(columns) / count),
                segment.Band.OutputLimits.Clamp(segment.Output.At(columns) / count)
            )
            from unit in Enumerable.Repeat(loading, count / loading.Count)
            select unit,
        ];

    private List<Segment> AddSegments(Band band, int mostUnits, double state, Linear stateNow)
    {
        var turbine = band.Turbine;
        var ends = band.Settings.Steps(SegmentsPerBand);
        List<Segment> own = [];
        foreach (var over in ends.Zip(ends.Skip(1), Interval.Between).DefaultIfEmpty(band.Settings))
        {
            if (mostUnits == 0 || !turbine.CanRunAt(over.Middle, state))
                continue;
            var low = turbine.Output.At(over.Low, state);
            var high = turbine.Output.At(over.High, state);
            var count = program.Integer(0, mostUnits);
            var rise = program.Continuous(new(0, mostUnits * over.Width), problem.Scaling.Setting(turbine));
            program.AtMost(rise, over.Width * count);
            var slope = over.Width > 0 ? (high - low) / over.Width : 0;
            var byState =
                turbine.Output.ByY.At(over.Middle, state)
                * Product(count, mostUnits, stateNow - state, band.States + -state);
            own.Add(new(band, count, over.Low * count + rise, low * count + slope * rise + byState));
        }

        segments.AddRange(own);
        return own;
    }

    // count × change, by McCormick's envelope, which is exact where none or all of the units run. While any runs, the
    // change is
    // one at which it can.
    private Linear Product(Linear count, int most, Linear change, Interval runnable)
    {
        var range = program.RangeOf(change);
        if (range.Width == 0)
            return range.Low * count;
        var unit = range.Width / Scaling.FullSize;
        var whileOn = new Interval(runnable.Clamp(range.Low), runnable.Clamp(range.High));
        var product = program.Continuous((most * whileOn).Including(0), unit);
        program.AtMost(whileOn.Low * count, product);
        program.AtMost(product, whileOn.High * count);
        program.AtMost(range.Low * (most - count), most * change - product);
        program.AtMost(most * change - product, range.High * (most - count));
        return product;
    }

    private Linear Departure(Formulation model, Band band, double pricePerMW)
    {
        var size = band.Turbine.IsSetByPower ? band.Flows.High : band.Powers.High;
        if (size <= 0)
            return 0;
        var unit = problem.Scaling.Output(band.Turbine);
        var over = program.Continuous(Interval.AtLeast(0), unit);
        var under = program.Continuous(Interval.AtLeast(0), unit);
        program.AtMost(over + under, Leeway * size * band.Turbine.Group.Count);
        program.AddCost(over + under, pricePerMW * band.Powers.High / size);
        model.Leeways.AddRange((over, ChordError * size), (under, ChordError * size));
        return over - under;
    }

    private sealed record Segment(Band Band, Linear Count, Linear Setting, Linear Output);
}
