using Penstock.Cases;

namespace Penstock.Methods.Search;

/// <summary>
/// The random search of Mora Cárdenas and co-authors. For each period in turn, draw flags and powers uniformly and keep
/// the cheapest feasible draw (their equation 20); then update the reservoirs and go on. A period is judged by its own
/// cost plus the future cost at its volumes. Such greed can leave a later period with no feasible draw. The search then
/// starts again, choosing among a quarter as many feasible draws.
/// </summary>
internal static class RandomSearch
{
    private const int MostPasses = 40;

    /// <summary>The draws that share one random stream.</summary>
    private const int Lot = 500;

    public static Standing Run(
        Topology topology,
        SolveOptions options,
        Scoreboard board,
        CancellationToken cancellation
    )
    {
        var run = new SearchRun(topology, options, board, cancellation);
        var passes = 0;
        for (
            var choices = options.Search.Draws;
            !run.HasSchedule && passes < MostPasses;
            choices = Math.Max(1, choices / 4)
        )
        {
            board.Enter($"drawing, pass {++passes}");
            List<Gene> chromosome = [];
            var t = 0;
            for (; t < topology.Periods && Cheapest(run, t, options.Search.Draws, choices) is { } genes; t++)
            {
                run.Settle(t, genes);
                chromosome.AddRange(genes);
            }

            if (t == topology.Periods)
                run.Offer([.. chromosome]);
        }

        return run.Outcome(passes);
    }

    // The cheapest of the first feasible draws; null if none is feasible.
    private static Gene[]? Cheapest(SearchRun run, int t, int draws, int choices)
    {
        var lots = (draws - 1) / Lot + 1;
        var found = run.Each(lots, (lot, decoder, random) =>
        {
            var (genes, best) = (new Gene[run.Space.Genes], default(Individual));
            for (
                var (left, wanted) = (Math.Min(Lot, draws - lot * Lot), (choices - 1) / lots + 1);
                left > 0 && wanted > 0;
                left--
            )
            {
                Gene.Draw(genes, random);
                var cost = decoder.Try(t, genes, random);
                if (double.IsPositiveInfinity(cost))
                    continue;
                (cost, wanted) = (cost + decoder.FutureCost(t), wanted - 1);
                if (best is null || cost < best.Cost)
                    best = new([.. genes], cost);
            }

            return best;
        });
        return found.OfType<Individual>().Take(choices).MinBy(draw => draw.Cost)?.Genes;
    }
}
