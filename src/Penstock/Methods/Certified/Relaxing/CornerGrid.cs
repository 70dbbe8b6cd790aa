using System.Buffers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// The corners of one mode's cells, cut at the power limit and at the least head. A cut through the hull of a cell's
/// corners has its own corners on lines between two of them, so those are the only points that it adds.
/// </summary>
/// <remarks>
/// Corner (i, j, k) has the ith flow, the jth volume and the kth other flow. Corners are stored by k, then i, then j.
/// </remarks>
internal sealed class CornerGrid : IDisposable
{
    private readonly Mode mode;
    private readonly double[] flows;
    private readonly double[] volumes;
    private readonly double[] others;
    private readonly int corners;

    // A grid may have a million corners, and is needed only for a moment.
    private readonly double[] power;
    private readonly double[] spare;
    private readonly Kind[] kinds;

    public CornerGrid(Mode mode, double[] flows, double[] volumes, double[] others)
    {
        this.mode = mode;
        this.flows = flows;
        this.volumes = volumes;
        this.others = others;
        corners = flows.Length * volumes.Length * others.Length;
        power = ArrayPool<double>.Shared.Rent(corners);
        spare = ArrayPool<double>.Shared.Rent(corners);
        kinds = ArrayPool<Kind>.Shared.Rent(corners);
    }

    [Flags]
    private enum Kind : byte
    {
        None = 0,

        // These hold if they do for any of the 27 corners that share a cell with this one.
        NearAboveLimit = 1,
        NearBelowLimit = 2,
        NearSpareHead = 4,

        // It lacks the head, and is replaced by the crossings towards its neighbours.
        CutOff = 8,

        // It lies under the chord of two others, and so adds nothing to the hull.
        UnderChord = 16,
    }

    /// <summary>By volume: the corners' powers. Set them so that interpolation never falls short.</summary>
    public Span<double> PowersMW(int i, int k) => power.AsSpan(At(i, 0, k), volumes.Length);

    /// <summary>The same for their heads beyond the least.</summary>
    public Span<double> SpareHeads(int i, int k) => spare.AsSpan(At(i, 0, k), volumes.Length);

    /// <summary>Appends count, flow, volume, other flow and power of each point. Near points stay together.</summary>
    public void AddTo(List<double> points)
    {
        Classify();
        MarkUnderChords(volumes, 1);
        MarkUnderChords(flows, volumes.Length);
        MarkUnderChords(others, volumes.Length * flows.Length);
        for (var (k, n) = (0, 0); k < others.Length; k++)
        {
            for (var i = 0; i < flows.Length; i++)
            {
                for (var j = 0; j < volumes.Length; j++, n++)
                {
                    var kind = kinds[n];
                    if (power[n] > mode.MaxMW && (kind & Kind.NearBelowLimit) != 0)
                        AddCrossings(points, (i, j, k), power, mode.MaxMW);
                    if ((kind & Kind.CutOff) != 0 && (kind & Kind.NearSpareHead) != 0)
                        AddCrossings(points, (i, j, k), spare, 0);
                    if ((kind & (Kind.CutOff | Kind.UnderChord)) == 0)
                        points.AddRange(mode.Count, flows[i], volumes[j], others[k], Capped(n));
                }
            }
        }
    }

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(power);
        ArrayPool<double>.Shared.Return(spare);
        ArrayPool<Kind>.Shared.Return(kinds);
    }

    private int At(int i, int j, int k) => (k * flows.Length + i) * volumes.Length + j;

    private double Capped(int n) => power[n] > mode.MaxMW ? mode.MaxMW : power[n];

    private void Classify()
    {
        for (var n = 0; n < corners; n++)
            kinds[n] =
                (power[n] > mode.MaxMW ? Kind.NearAboveLimit : Kind.NearBelowLimit)
                | (spare[n] > 0 ? Kind.NearSpareHead : Kind.None);
        Spread(volumes.Length, 1);
        Spread(flows.Length, volumes.Length);
        Spread(others.Length, volumes.Length * flows.Length);

        // One cell is never cut twice: next to the power limit, a corner without the head stays.
        for (var n = 0; n < corners; n++)
        {
            if (spare[n] < 0 && (kinds[n] & Kind.NearAboveLimit) == 0)
                kinds[n] |= Kind.CutOff;
        }
    }

    // Each corner takes on the kinds of its two neighbours along one axis: first the next, and then the one before.
    private void Spread(int length, int stride)
    {
        for (var start = 0; start < corners; start += length * stride)
        {
            var slab = kinds.AsSpan(start, length * stride);
            for (var n = stride; n < slab.Length; n++)
                slab[n - stride] |= slab[n];
            for (var n = slab.Length - 1; n >= stride; n--)
                slab[n] |= slab[n - stride];
        }
    }

    // A point under a chord is no vertex of the upper hull. So all such points can be left out at once, along any axis.
    private void MarkUnderChords(double[] axis, int stride)
    {
        Span<int> hull = stackalloc int[axis.Length];
        Span<double> heights = stackalloc double[axis.Length];
        for (var start = 0; start < corners; start += axis.Length * stride)
        {
            for (var first = start; first < start + stride; first++)
            {
                var count = 0;
                for (var m = 0; m < axis.Length; m++)
                {
                    if ((kinds[first + m * stride] & (Kind.CutOff | Kind.UnderChord)) != 0)
                        continue;
                    heights[m] = Capped(first + m * stride);
                    for (; count > 1 && IsUnderChord(axis, heights, hull[count - 2], hull[count - 1], m); count--)
                        kinds[first + hull[count - 1] * stride] |= Kind.UnderChord;
                    hull[count++] = m;
                }
            }
        }
    }

    // Steps too narrow for rounding to part their ends have no chord.
    private static bool IsUnderChord(double[] x, ReadOnlySpan<double> y, int left, int middle, int right) =>
        (y[middle] - y[left]) * (x[right] - x[middle]) <= (y[right] - y[middle]) * (x[middle] - x[left])
        && x[left] < x[middle]
        && x[middle] < x[right];

    // Where the value passes the level on the way to each corner that shares a cell with this one.
    private void AddCrossings(List<double> points, (int I, int J, int K) corner, double[] value, double level)
    {
        var (i, j, k) = corner;
        var from = At(i, j, k);
        for (var c = Math.Max(0, k - 1); c < Math.Min(others.Length, k + 2); c++)
        {
            for (var a = Math.Max(0, i - 1); a < Math.Min(flows.Length, i + 2); a++)
            {
                for (var b = Math.Max(0, j - 1); b < Math.Min(volumes.Length, j + 2); b++)
                {
                    var to = At(a, b, c);
                    if ((value[from] - level) * (value[to] - level) >= 0)
                        continue;
                    var share = (value[from] - level) / (value[from] - value[to]);
                    points.AddRange(
                        mode.Count,
                        double.Lerp(flows[i], flows[a], share),
                        double.Lerp(volumes[j], volumes[b], share),
                        double.Lerp(others[k], others[c], share),
                        double.Lerp(power[from], power[to], share)
                    );
                }
            }
        }
    }
}
