using Penstock.Numerics;

namespace Penstock.Methods.Search;

/// <summary>What a unit may do in a period, given what it did before.</summary>
/// <param name="RangeMW">Its powers if it runs; empty if it may not.</param>
/// <param name="MayBeOff">Whether it may be off.</param>
/// <param name="RatedMW">The power from which its headroom is counted.</param>
internal readonly record struct OperatingRange(Interval RangeMW, bool MayBeOff, double RatedMW);

/// <summary>Repairs one period's genes to meet the demand, which few random draws would do by themselves.</summary>
internal static class PeriodRepair
{
    /// <summary>
    /// Sets the flags that have no choice. If capacity is then short, starts units from a random one on, and stops
    /// those that this makes needless.
    /// </summary>
    public static void Commit(
        Span<Gene> genes,
        ReadOnlySpan<OperatingRange> ranges,
        double demandMW,
        double reserveMW,
        RandomStream random
    )
    {
        for (var u = 0; u < genes.Length; u++)
            genes[u] = genes[u].Switched(!ranges[u].RangeMW.IsEmpty && (genes[u].On || !ranges[u].MayBeOff));
        if (Suffices(genes, ranges, demandMW, reserveMW))
            return;
        for (var (k, first) = (0, random.Below(genes.Length)); k < genes.Length; k++)
        {
            var u = (first + k) % genes.Length;
            if (genes[u].On || ranges[u].RangeMW.IsEmpty)
                continue;
            genes[u] = genes[u].Switched(true);
            if (Suffices(genes, ranges, demandMW, reserveMW))
                break;
        }

        for (var (k, first) = (0, random.Below(genes.Length)); k < genes.Length; k++)
        {
            var u = (first + k) % genes.Length;
            if (!genes[u].On || !ranges[u].MayBeOff)
                continue;
            genes[u] = genes[u].Switched(false);
            genes[u] = genes[u].Switched(!Suffices(genes, ranges, demandMW, reserveMW));
        }
    }

    /// <summary>
    /// Moves every running unit the same fraction of the way to its maximum or minimum power, to meet the demand
    /// as nearly as they can.
    /// </summary>
    public static void Balance(
        ReadOnlySpan<Gene> genes,
        ReadOnlySpan<OperatingRange> ranges,
        double demandMW,
        Span<double> powerMW
    )
    {
        var supplyMW = 0.0;
        var reach = default(Interval);
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
            {
                supplyMW += powerMW[u];
                reach += ranges[u].RangeMW;
            }
        }

        var isShort = supplyMW < demandMW;
        var roomMW = isShort ? reach.High - supplyMW : supplyMW - reach.Low;
        var fraction = roomMW > 0 ? Math.Min(1, Math.Abs(demandMW - supplyMW) / roomMW) : 0;
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
                powerMW[u] += fraction * ((isShort ? ranges[u].RangeMW.High : ranges[u].RangeMW.Low) - powerMW[u]);
        }
    }

    private static bool Suffices(
        ReadOnlySpan<Gene> genes,
        ReadOnlySpan<OperatingRange> ranges,
        double demandMW,
        double reserveMW
    )
    {
        var mostMW = 0.0;
        var ratedMW = 0.0;
        for (var u = 0; u < genes.Length; u++)
        {
            if (genes[u].On)
            {
                mostMW += ranges[u].RangeMW.High;
                ratedMW += ranges[u].RatedMW;
            }
        }

        return mostMW >= demandMW && ratedMW >= demandMW + reserveMW;
    }
}
