using System.Runtime.InteropServices;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// Builds points (count, flow, volume, other flow, power) such that every true operating point in a box lies under a
/// convex combination of them.
/// A plane above the points is therefore above the physics. docs/bound.md derives the allowances.
/// </summary>
internal sealed class PowerCloud
{
    private const int MaxVolumeSteps = 12;
    private const int MaxHalvings = 12;

    // Far into the spill range an allowance matters only beside the power already lost there.
    private const double ShareOfLoss = 0.01;

    // Nor is a step halved that is this small beside its distance from the least other flow. At a kink, halving gains
    // little.
    private const double FinestShare = 1.0 / 16;

    private readonly PowerTable table;
    private readonly Box box;
    private readonly Extent[] extents;
    private readonly StateResponse response;
    private readonly double[] volumes;
    private readonly double[] levels;
    private readonly double volumeAllowanceMW;
    private readonly double volumeAllowanceM;
    private readonly List<double> points = [];
    private readonly Dictionary<double, double> maxFlows = [];

    private PowerCloud(PowerTable table, Box box)
    {
        (this.table, this.box) = (table, box);
        extents = [.. table.Modes.Select(ExtentOf).OfType<Extent>()];
        var reach = extents
            .Where(extent => extent.Mode.Count > 0)
            .Aggregate(Interval.Empty, (hull, extent) => hull.Hull(extent.Flows + extent.Others));
        response = table.ResponseOver(
            reach.IsEmpty ? table.States : table.HeadFunction.States(table.Dependence, box.Volume, reach)
        );
        var forebay = table.HeadFunction.Reservoir.ForebayM;
        (volumes, volumeAllowanceMW, volumeAllowanceM) =
            HasHead && forebay.Table is { } lines ? StepsAlong(lines) : EqualSteps();
        levels = HasHead ? Array.ConvertAll(volumes, forebay.At) : volumes;
        volumeAllowanceM += 1e-9 * Math.Abs(levels[0]);
    }

    private bool HasHead => table.Dependence == Dependence.Head;

    /// <summary>Null if no number of units can run, or stand, in the box.</summary>
    public static PointCloud? Of(PowerTable table, Box box)
    {
        var cloud = new PowerCloud(table, box);
        foreach (var extent in cloud.extents)
            cloud.Add(extent);

        // Over ranges narrower than these, a slope would be rounding noise.
        var maxFlow = table.Modes[^1].Flows[^1];
        var leastFlow = 1e-5 * maxFlow;
        var leastVolume = 1e-7 * box.Volume.Magnitude + 1e-9 * maxFlow * table.VolumePerFlowHour;
        return cloud.points.Count == 0
            ? null
            : new(CollectionsMarshal.AsSpan(cloud.points), [0, leastFlow, leastVolume, leastFlow]);
    }

    // The volume's grid, with the allowances of its worst step on a unit's power and on the head.
    private (double[] Volumes, double AllowanceMW, double AllowanceM) EqualSteps()
    {
        var (slope, bend) = HasHead ? table.HeadFunction.ForebayDerivatives(box.Volume) : (new(1, 1), default);
        double Allowance(double step) =>
            Grids.Sag(step) * response.Gain(-1 * bend) + response.Excess(slope.Magnitude * step);
        var steps = Grids.StepsFor(Allowance, box.Volume.Width, table.ToleranceMW / 2, MaxVolumeSteps);
        return (
            box.Volume.Steps(steps),
            Allowance(box.Volume.Width / steps),
            Grids.Sag(box.Volume.Width / steps) * Math.Max(0, -bend.Low)
        );
    }

    // The same for a table: the worst step is divided where the level is farthest from its chord, or else in the
    // middle.
    private (double[] Volumes, double AllowanceMW, double AllowanceM) StepsAlong(Polyline forebay)
    {
        var ends = Grids.Divided(box.Volume, Judge, table.ToleranceMW / 2, MaxVolumeSteps);
        var steps = ends.Zip(ends.Skip(1), Interval.Between).DefaultIfEmpty(box.Volume).ToArray();
        return (
            ends,
            steps.Max(step => Judge(step).AllowanceMW),
            steps.Max(step => forebay.OffChord(step).Excess.High)
        );

        (double AllowanceMW, double Cut) Judge(Interval over)
        {
            var (excess, farthest) = forebay.OffChord(over);
            var byLevel = response.Gain(excess);
            var byPower = response.Excess(forebay.Range(over).Width);
            return (byLevel + byPower, byLevel > byPower ? farthest : over.Middle);
        }
    }

    // Null if so many units cannot run in the box.
    private Extent? ExtentOf(Mode mode)
    {
        var turbined = box.Turbined.Widened(1e-9 * box.Turbined.High) - new Interval(0, table.MaxOtherFlow);
        var others = table.OtherFlows(box);
        var tailrace = TailraceFlows(mode);
        if (tailrace.IsEmpty)
            return null;
        if (HasHead)
            turbined = turbined.Intersect((tailrace - others).Widened(1e-9 * tailrace.High));
        if (turbined.Intersect(new(mode.Flows[0], mode.Flows[^1])).IsEmpty)
            return null;
        var first = Math.Max(0, Array.FindLastIndex(mode.Flows, flow => flow <= turbined.Low));
        var last = Array.FindIndex(mode.Flows, first, flow => flow >= turbined.High) is var found and >= 0
            ? found
            : mode.Flows.Length - 1;
        var flows = new Interval(mode.Flows[first], mode.Flows[last]);
        if (HasHead)
            others = others.Intersect((tailrace - flows).Widened(1e-9 * tailrace.High));
        return others.IsEmpty ? null : new(mode, first, last, flows, others);
    }

    private void Add(Extent extent)
    {
        var (mode, first, last, flows, others) = extent;
        if (mode.Count > 0)
        {
            AddGrid(mode, first, last, OtherFlowGrid(mode, flows, others));
            return;
        }

        foreach (var volume in box.Volume.Steps(1))
        {
            foreach (var other in others.Steps(1))
                points.AddRange(0, 0, volume, other, 0);
        }
    }

    // The flows into the tailrace that leave this many units the head to run.
    private Interval TailraceFlows(Mode mode)
    {
        var flows = box.TailraceFlows(table.HeadFunction.Reservoir);
        if (!HasHead || mode.Count == 0)
            return flows;
        if (!maxFlows.TryGetValue(mode.MinState, out var most))
            maxFlows[mode.MinState] = most = table.HeadFunction.MaxTailraceFlow(mode.MinState, box.Volume, flows);
        return flows with { High = Math.Min(most, table.MaxTailraceFlow) };
    }

    // The other flow's grid, each point with the larger allowances of its two steps, on power and on head.
    private List<(double Flow, double AllowanceMW, double AllowanceM)> OtherFlowGrid(
        Mode mode,
        Interval flows,
        Interval others
    )
    {
        List<(double Flow, double AllowanceMW, double AllowanceM)> grid = [(others.Low, 0, 0)];
        if (!HasHead)
            return grid;
        var flowStep = mode.Flows.Length > 1 ? mode.Flows[1] - mode.Flows[0] : 0;
        var tailrace = table.HeadFunction.Reservoir.Tailrace;
        Divide(others, 0);
        return grid;

        void Divide(Interval step, int halvings)
        {
            var (slope, bend) = table.HeadFunction.TailraceDerivatives(flows + step);
            var kinks = table.HeadFunction.TailraceKinks(flows + step);
            var byFlow = kinks.Sag(flowStep);

            // Holds the interpolated level less the true one, by which the head exceeds its own interpolation.
            Interval Sag(double width) => (Grids.Sag(flowStep) + Grids.Sag(width)) * bend + byFlow + kinks.Sag(width);
            double Allowance(double width) =>
                mode.Count * (response.Gain(Sag(width)) + response.Excess(slope.Magnitude * (flowStep + width)))
                + mode.Twist * slope.Magnitude * flowStep / 4;
            var lossMW =
                response.Slope.High
                * Math.Max(0, tailrace.LevelAt(flows.High + step.Low) - tailrace.LevelAt(flows.High + others.Low));
            if (
                halvings < MaxHalvings
                && step.Width > FinestShare * (step.Low - others.Low)
                && Allowance(step.Width) - Allowance(0) > mode.Count * (table.ToleranceMW / 2 + ShareOfLoss * lossMW)
            )
            {
                Divide(step with { High = step.Middle }, halvings + 1);
                Divide(step with { Low = step.Middle }, halvings + 1);
                return;
            }

            var allowanceM = Math.Max(0, Sag(step.Width).High);
            grid[^1] = (
                step.Low,
                Math.Max(grid[^1].AllowanceMW, Allowance(step.Width)),
                Math.Max(grid[^1].AllowanceM, allowanceM)
            );
            if (step.Width > 0)
                grid.Add((step.High, Allowance(step.Width), allowanceM));
        }
    }

    private void AddGrid(
        Mode mode,
        int first,
        int last,
        List<(double Flow, double AllowanceMW, double AllowanceM)> others
    )
    {
        using var grid = new CornerGrid(
            mode,
            mode.Flows[first..(last + 1)],
            volumes,
            [.. others.Select(other => other.Flow)]
        );
        var tailrace = table.HeadFunction.Reservoir.Tailrace;
        Span<double> states = stackalloc double[volumes.Length];
        foreach (var (k, other) in others.Index())
        {
            for (var i = 0; i <= last - first; i++)
            {
                var tailraceM = HasHead ? tailrace.LevelAt(mode.Flows[first + i] + other.Flow) : 0;
                for (var j = 0; j < states.Length; j++)
                    states[j] = levels[j] - tailraceM;
                var powersMW = grid.PowersMW(i, k);
                var spareHeads = grid.SpareHeads(i, k);
                table.Interpolate(mode, first + i, states, powersMW);
                for (var j = 0; j < states.Length; j++)
                {
                    powersMW[j] = powersMW[j] + mode.Count * volumeAllowanceMW + other.AllowanceMW;
                    spareHeads[j] = states[j] + volumeAllowanceM + other.AllowanceM - mode.MinState;
                }
            }
        }

        grid.AddTo(points);
    }

    /// <summary>What a mode's grid covers: its flows from the first to the last, and the other flow.</summary>
    private sealed record Extent(Mode Mode, int First, int Last, Interval Flows, Interval Others);
}
