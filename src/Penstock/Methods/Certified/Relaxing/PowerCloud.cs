using System.Runtime.InteropServices;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// Builds points (count, flow, volume, other flow, power) such that every true operating point in a box lies under a convex combination of them.
/// A plane above the points is therefore above the physics. docs/bound.md derives the allowances.
/// </summary>
internal sealed class PowerCloud
{
    private const int MaxVolumeSteps = 12;
    private const int MaxHalvings = 12;

    // Far into the spill range an allowance matters only beside the power already lost there.
    private const double ShareOfLoss = 0.01;

    private readonly PowerTable table;
    private readonly Box box;
    private readonly double[] volumes;
    private readonly double[] levels;
    private readonly double volumeAllowanceMW;
    private readonly List<double> points = [];

    private PowerCloud(PowerTable table, Box box)
    {
        (this.table, this.box) = (table, box);
        var forebay = HasHead ? table.Dam.Forebay : BivariatePolynomial.X;
        var (slope, bend) = (forebay.ByX.Enclosure(box.Volume, default), forebay.ByX.ByX.Enclosure(box.Volume, default));
        double Allowance(double step) => Grids.Sag(step) * (Gain(-1 * bend) + table.Bend * slope.Magnitude * slope.Magnitude);
        var steps = Grids.StepsFor(Allowance(box.Volume.Width), table.ToleranceMW / 2, MaxVolumeSteps);
        volumes = box.Volume.Steps(steps);
        levels = [.. volumes.Select(volume => forebay.At(volume, 0))];
        volumeAllowanceMW = Allowance(box.Volume.Width / steps);
    }

    private bool HasHead => table.Dependence == Dependence.Head;

    /// <summary>Null if no number of units can run, or stand, in the box.</summary>
    public static PointCloud? Of(PowerTable table, Box box)
    {
        var cloud = new PowerCloud(table, box);
        foreach (var mode in table.Modes) cloud.Add(mode);
        var trickle = 1e-5 * table.Modes[^1].Flows[^1];
        return cloud.points.Count == 0 ? null : new(CollectionsMarshal.AsSpan(cloud.points), [0, trickle, 1e-7 * box.Volume.Magnitude + 1e-9, trickle]);
    }

    // The most power that a unit gains when its state exceeds the interpolated one by an amount in this range.
    private double Gain(Interval excess) => Math.Max(0, Math.Max(table.Slope.High * excess.High, table.Slope.Low * excess.Low));

    private void Add(Mode mode)
    {
        var turbined = box.Turbined.Widened(1e-9 * box.Turbined.High) - new Interval(0, table.MaxOtherFlow);
        if (turbined.Intersect(new(mode.Flows[0], mode.Flows[^1])).IsEmpty) return;
        var first = Math.Max(0, Array.FindLastIndex(mode.Flows, flow => flow <= turbined.Low));
        var last = Array.FindIndex(mode.Flows, first, flow => flow >= turbined.High) is var found and >= 0 ? found : mode.Flows.Length - 1;
        var flows = new Interval(mode.Flows[first], mode.Flows[last]);

        var others = table.OtherFlows(box);
        if (HasHead)
        {
            var tailrace = box.TailraceFlows(table.Dam.Reservoir).Intersect(Interval.AtMost(mode.Count > 0 ? table.MaxTailraceFlow : double.PositiveInfinity));
            if (tailrace.IsEmpty) return;
            others = others.Intersect((tailrace - flows).Widened(1e-9 * tailrace.High));
            if (others.IsEmpty) return;
        }

        if (mode.Count > 0)
        {
            AddGrid(mode, first, last, OtherFlowGrid(mode, flows, others));
            return;
        }

        foreach (var volume in box.Volume.Steps(1))
        {
            foreach (var other in others.Steps(1)) points.AddRange(0, 0, volume, other, 0);
        }
    }

    // The other flow's grid, each point with the larger allowance of its two steps.
    private List<(double Flow, double AllowanceMW)> OtherFlowGrid(Mode mode, Interval flows, Interval others)
    {
        List<(double Flow, double AllowanceMW)> grid = [(others.Low, 0)];
        if (!HasHead) return grid;
        var (flowStep, tailrace) = (mode.Flows.Length > 1 ? mode.Flows[1] - mode.Flows[0] : 0, table.Dam.Reservoir.Tailrace);
        Divide(others, 0);
        return grid;

        void Divide(Interval step, int halvings)
        {
            var (slope, bend) = table.Dam.TailraceDerivatives(flows + step);
            double Allowance(double width) =>
                mode.Count * ((Grids.Sag(flowStep) + Grids.Sag(width)) * Gain(bend) + table.Bend * Grids.Sag(slope.Magnitude * (flowStep + width)))
                + mode.Twist * slope.Magnitude * flowStep / 4;
            var lossMW = table.Slope.High * Math.Max(0, tailrace.LevelAt(flows.High + step.Low) - tailrace.LevelAt(flows.High + others.Low));
            if (halvings < MaxHalvings && Allowance(step.Width) - Allowance(0) > mode.Count * (table.ToleranceMW / 2 + ShareOfLoss * lossMW))
            {
                Divide(step with { High = step.Middle }, halvings + 1);
                Divide(step with { Low = step.Middle }, halvings + 1);
                return;
            }

            grid[^1] = (step.Low, Math.Max(grid[^1].AllowanceMW, Allowance(step.Width)));
            if (step.Width > 0) grid.Add((step.High, Allowance(step.Width)));
        }
    }

    private void AddGrid(Mode mode, int first, int last, List<(double Flow, double AllowanceMW)> others)
    {
        var power = new double[last - first + 1, volumes.Length, others.Count];
        for (var i = 0; i <= last - first; i++)
        {
            for (var k = 0; k < others.Count; k++)
            {
                var tailrace = HasHead ? table.Dam.Reservoir.Tailrace.LevelAt(mode.Flows[first + i] + others[k].Flow) : 0;
                for (var j = 0; j < volumes.Length; j++)
                    power[i, j, k] = table.At(mode, first + i, levels[j] - tailrace) + mode.Count * volumeAllowanceMW + others[k].AllowanceMW;
            }
        }

        Span<int> kept = stackalloc int[others.Count];
        for (var i = 0; i <= last - first; i++)
        {
            for (var j = 0; j < volumes.Length; j++)
            {
                // Along the other flow, a point under the chord of two others adds nothing.
                var count = 0;
                double Capped(int k) => Math.Min(mode.MaxMW, power[i, j, k]);
                double Slope(int from, int to) => (Capped(to) - Capped(from)) / (others[to].Flow - others[from].Flow);
                for (var k = 0; k < others.Count; k++)
                {
                    while (count > 1 && Slope(kept[count - 2], kept[count - 1]) <= Slope(kept[count - 1], k)) count--;
                    kept[count++] = k;
                    if (power[i, j, k] > mode.MaxMW) AddCrossings(i, j, k);
                }

                foreach (var k in kept[..count]) points.AddRange(mode.Count, mode.Flows[first + i], volumes[j], others[k].Flow, Capped(k));
            }
        }

        // Cutting a cell at the power limit makes a corner wherever the limit crosses a line between two of the cell's own.
        void AddCrossings(int i, int j, int k)
        {
            for (var neighbour = 0; neighbour < 27; neighbour++)
            {
                var (a, b, c) = (i + neighbour / 9 - 1, j + neighbour / 3 % 3 - 1, k + neighbour % 3 - 1);
                if (a < 0 || b < 0 || c < 0 || a > last - first || b == volumes.Length || c == others.Count || power[a, b, c] >= mode.MaxMW) continue;
                var share = (power[i, j, k] - mode.MaxMW) / (power[i, j, k] - power[a, b, c]);
                points.AddRange(
                    mode.Count, double.Lerp(mode.Flows[first + i], mode.Flows[first + a], share),
                    double.Lerp(volumes[j], volumes[b], share), double.Lerp(others[k].Flow, others[c].Flow, share), mode.MaxMW);
            }
        }
    }
}
