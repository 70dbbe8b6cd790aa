using Penstock.Numerics;

namespace Penstock.Methods.Search;

/// <summary>What a unit may do in a period, given what it did before.</summary>
/// <param name="RangeMW">Its powers if it runs; empty if it may not.</param>
/// <param name="MayRest">Whether it may be off.</param>
/// <param name="RatedMW">The power from which its headroom is counted.</param>
internal readonly record struct Freedom(Interval RangeMW, bool MayRest, double RatedMW);

/// <summary>Mends one period's genes, so that few are wasted on missing the demand.</summary>
internal static class PeriodRepair
{
    /// <summary>
    /// Sets the flags that have no choice. If capacity is then short, starts units from a random one on, and stops
    /// those that this makes needless.
    /// </summary>
    public static void Commit(
        Span<Gene> genes,
        ReadOnlySpan<Freedom> free,
        double demandMW,
        double reserveMW,
        RandomStream random
    )
    {
        for (var u = 0; u < genes.Length; u++)
            genes[u] = genes[u].Switched(!free[u].RangeMW.IsEmpty && (genes[u].On || !free[u].MayRest));
        if (Suffices(genes, free, demandMW, reserveMW))
            return;
        for (var (k, first) = (0, random.Below(genes.Length)); k < genes.Length; k++)
        {
            var u = (first + k) % genes.Length;
            if (genes[u].On || free[u].RangeMW.IsEmpty)
                continue;
            genes[u] = genes[u].Switched(true);
            if (Suffices(genes, free, demandMW, reserveMW))
                break;
        }

        for (var (k, first) = (0, random.Below(genes.Length)); k < genes.Length; k++)
        {
            var u = (first + k) % genes.Length;
            if (!genes[u].On || !free[u].MayRest)
                continue;
            genes[u] = genes[u].Switched(false);
            genes[u] = genes[u].Switched(!Suffices(genes, free, demandMW, reserveMW));
        }
    }

    /// <summary>
    /// Moves every running unit the same fraction of the way to its most power, or to its least, to meet the demand as
    /// nearly as they can.
    /// </summary>
    public static void Balance(
        ReadOnlySpan<Gene> genes,
        ReadOnlySpan<Freedom> free,
        double demandMW,
        Span<double> powerMW
    )
    {
        var (supplyMW, reach) = (0.0, default(Interval));
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
                (supplyMW, reach) = (supplyMW + powerMW[u], reach + free[u].RangeMW);
        }

        var isShort = supplyMW < demandMW;
        var roomMW = isShort ? reach.High - supplyMW : supplyMW - reach.Low;
        var fraction = roomMW > 0 ? Math.Min(1, Math.Abs(demandMW - supplyMW) / roomMW) : 0;
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
                powerMW[u] += fraction * ((isShort ? free[u].RangeMW.High : free[u].RangeMW.Low) - powerMW[u]);
        }
    }

    private static bool Suffices(
        ReadOnlySpan<Gene> genes,
        ReadOnlySpan<Freedom> free,
        double demandMW,
        double reserveMW
    )
    {
        var (mostMW, ratedMW) = (0.0, 0.0);
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
                (mostMW, ratedMW) = (mostMW + free[u].RangeMW.High, ratedMW + free[u].RatedMW);
        }

        return mostMW >= demandMW && ratedMW >= demandMW + reserveMW;
    }
}
