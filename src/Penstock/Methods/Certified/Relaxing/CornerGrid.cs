namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// The corners of one mode's cells, cut at the power limit and at the least head. A cut through the hull of a cell's
/// corners has its own corners on lines between two of them, so those are the only points that it adds.
/// </summary>
internal sealed class CornerGrid(Mode mode, double[] flows, double[] volumes, double[] others)
{
    private readonly double[,,] power = new double[flows.Length, volumes.Length, others.Length];
    private readonly double[,,] spare = new double[flows.Length, volumes.Length, others.Length];

    /// <summary>
    /// Sets a corner's power, and its head beyond the least, each so that interpolation never falls short of the truth.
    /// </summary>
    public void Set(int i, int j, int k, double powerMW, double spareHead) =>
        (power[i, j, k], spare[i, j, k]) = (powerMW, spareHead);

    /// <summary>Appends count, flow, volume, other flow and power of each point.</summary>
    public void AddTo(List<double> points)
    {
        Span<int> kept = stackalloc int[others.Length];
        for (var i = 0; i < flows.Length; i++)
        {
            for (var j = 0; j < volumes.Length; j++)
            {
                // Along the other flow, a point under the chord of two others adds nothing.
                var count = 0;
                double Capped(int k) => Math.Min(mode.MaxMW, power[i, j, k]);
                double Slope(int from, int to) => (Capped(to) - Capped(from)) / (others[to] - others[from]);
                for (var k = 0; k < others.Length; k++)
                {
                    if (power[i, j, k] > mode.MaxMW)
                        AddCrossings(points, (i, j, k), power, mode.MaxMW);

                    // One cell is never cut twice: next to the power limit, a corner without the head stays.
                    if (spare[i, j, k] < 0 && !IsNearLimit(i, j, k))
                    {
                        AddCrossings(points, (i, j, k), spare, 0);
                        continue;
                    }

                    while (count > 1 && Slope(kept[count - 2], kept[count - 1]) <= Slope(kept[count - 1], k))
                        count--;
                    kept[count++] = k;
                }

                foreach (var k in kept[..count])
                    points.AddRange(mode.Count, flows[i], volumes[j], others[k], Capped(k));
            }
        }
    }

    private bool IsNearLimit(int i, int j, int k)
    {
        for (var n = 0; n < 27; n++)
        {
            if (Neighbour((i, j, k), n) is var (a, b, c) && power[a, b, c] > mode.MaxMW)
                return true;
        }

        return false;
    }

    // The nth of the 27 corners that share a cell with this one, if it exists.
    private (int, int, int)? Neighbour((int I, int J, int K) corner, int n)
    {
        var a = corner.I + n / 9 - 1;
        var b = corner.J + n / 3 % 3 - 1;
        var c = corner.K + n % 3 - 1;
        return a < 0 || b < 0 || c < 0 || a == flows.Length || b == volumes.Length || c == others.Length
            ? null
            : (a, b, c);
    }

    // Where the value passes the level on the way to each neighbour.
    private void AddCrossings(List<double> points, (int I, int J, int K) corner, double[,,] value, double level)
    {
        var (i, j, k) = corner;
        for (var n = 0; n < 27; n++)
        {
            if (Neighbour(corner, n) is not var (a, b, c) || (value[i, j, k] - level) * (value[a, b, c] - level) >= 0)
                continue;
            var share = (value[i, j, k] - level) / (value[i, j, k] - value[a, b, c]);
            points.AddRange(
                mode.Count,
                double.Lerp(flows[i], flows[a], share),
                double.Lerp(volumes[j], volumes[b], share),
                double.Lerp(others[k], others[c], share),
                double.Lerp(power[i, j, k], power[a, b, c], share)
            );
        }
    }
}
