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
    private const int MaxPasses = 40;

    /// <summary>The draws that share one random stream.</summary>
    private const int DrawsPerBatch = 500;

    public static BestKnown Run(
        IndexedCase indexedCase,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        var run = new SearchRun(indexedCase, options, tracker, cancellation);
        var passes = 0;
        for (
            var choices = options.Search.Draws;
            !run.HasSchedule && passes < MaxPasses;
            choices = Math.Max(1, choices / 4)
        )
        {
            tracker.Enter($"drawing, pass {++passes}");
            List<Gene> chromosome = [];
            var t = 0;
            for (; t < indexedCase.Periods && Cheapest(run, t, options.Search.Draws, choices) is { } genes; t++)
            {
                run.FixPeriod(t, genes);
                chromosome.AddRange(genes);
            }

            if (t == indexedCase.Periods)
                run.UpdateIncumbent([.. chromosome]);
        }

        return run.Outcome(passes);
    }

    // The cheapest of the first feasible draws; null if none is feasible.
    private static Gene[]? Cheapest(SearchRun run, int t, int draws, int choices)
    {
        var batches = (draws - 1) / DrawsPerBatch + 1;
        var found = run.Each(batches, (batch, decoder, random) =>
        {
            var genes = new Gene[run.Space.Genes];
            var best = default(Individual);
            for (
                var (left, wanted) = (
                    Math.Min(DrawsPerBatch, draws - batch * DrawsPerBatch),
                    (choices - 1) / batches + 1
                );
                left > 0 && wanted > 0;
                left--
            )
            {
                Gene.Draw(genes, random);
                var cost = decoder.Try(t, genes, random);
                if (double.IsPositiveInfinity(cost))
                    continue;
                cost += decoder.FutureCost(t);
                wanted -= 1;
                if (best is null || cost < best.Cost)
                    best = new([.. genes], cost);
            }

            return best;
        });
        return found.OfType<Individual>().Take(choices).MinBy(draw => draw.Cost)?.Genes;
    }
}
