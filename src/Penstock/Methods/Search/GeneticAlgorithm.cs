using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Search;

/// <summary>
/// The genetic algorithm of Mora Cárdenas and co-authors. Every individual is feasible.
/// 1. Draw the first generation period by period, drawing a period again until it is feasible.
/// 2. Choose each parent by a tournament.
/// 3. With probability μ₁ cross two parents at one bit, trying other bits until both children are feasible.
/// 4. With probability μ₂ mutate a child, inverting each bit with probability μ₃; undo it if the child is no longer
/// feasible.
/// Elitism and <see cref="PeriodRepair"/> are additions that can be turned off.
/// </summary>
internal static class GeneticAlgorithm
{
    private const int MaxCuts = 10;
    private const int MaxFreshStarts = 20;
    private const double DefaultInversions = 4;

    // Without repair, a draw near the system's full power is feasible about once in 10,000.
    private const int MaxDraws = 1_000_000;
    private const int MaxRepairedDraws = 1_000;

    public static BestKnown Run(
        IndexedCase indexedCase,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        var run = new SearchRun(indexedCase, options, tracker, cancellation);
        var settings = options.Search;
        tracker.Enter("drawing the first generation");
        Individual[] firstGeneration =
        [
            .. run.Each(settings.Population, (_, decoder, random) => DrawIndividual(run, settings, decoder, random))
                .OfType<Individual>(),
        ];
        if (firstGeneration.Length == 0)
            return run.Outcome(0);

        tracker.Enter("breeding");
        Individual[] population =
        [
            .. Enumerable.Range(0, settings.Population).Select(i => firstGeneration[i % firstGeneration.Length]),
        ];
        var record = double.PositiveInfinity;
        for (var generation = 0; ; generation++)
        {
            Individual[] ranked = [.. population.OrderBy(individual => individual.Cost)];
            if (ranked[0].Cost < record)
                run.UpdateIncumbent(ranked[0].Genes);
            record = Math.Min(record, ranked[0].Cost);
            if (generation == settings.Generations)
                return run.Outcome(generation);
            var children = run.Each((ranked.Length + 1) / 2, (_, decoder, random) =>
                Breed(ranked, settings, decoder, random)
            );
            population = [.. ranked.Take(settings.Elite).Concat(children.SelectMany(pair => pair)).Take(ranked.Length)];
        }
    }

    private static Individual? DrawIndividual(
        SearchRun run,
        SearchOptions settings,
        Decoder decoder,
        RandomStream random
    )
    {
        var units = run.Space.Genes;
        var periods = run.Space.IndexedCase.Periods;
        var genes = new Gene[units * periods];
        for (var start = 0; start < MaxFreshStarts; start++)
        {
            var t = 0;
            while (t < periods && DrawFeasible(t))
                t++;
            if (t == periods)
                return new(genes, decoder.Cost(genes, random));
        }

        return null;

        bool DrawFeasible(int t)
        {
            var period = genes.AsSpan(t * units, units);
            for (
                var left = settings.Repair ? MaxRepairedDraws : MaxDraws;
                left > 0 && !run.Cancellation.IsCancellationRequested;
                left--
            )
            {
                Gene.Draw(period, random);
                if (double.IsFinite(decoder.Try(t, period, random)))
                    return true;
            }

            return false;
        }
    }

    private static Individual[] Breed(Individual[] ranked, SearchOptions settings, Decoder decoder, RandomStream random)
    {
        var (one, other) = (TournamentWinner(), TournamentWinner());
        var bits = one.Genes.Length * Gene.Bits;
        for (var cuts = bits > 0 && random.Uniform() < settings.Crossover ? MaxCuts : 0; cuts > 0; cuts--)
        {
            var cut = 1 + random.Below(bits - 1);
            if (
                IfFeasible(Cross(one.Genes, other.Genes, cut)) is not { } first
                || IfFeasible(Cross(other.Genes, one.Genes, cut)) is not { } second
            )
                continue;
            (one, other) = (first, second);
            break;
        }

        return [Mutate(one), Mutate(other)];

        Individual TournamentWinner() =>
            ranked[Enumerable.Range(0, settings.Tournament).Min(_ => random.Below(ranked.Length))];

        Individual Mutate(Individual child) =>
            random.Uniform() < settings.Mutation
                ? IfFeasible(Invert(child.Genes, settings.BitMutation ?? Math.Min(1, DefaultInversions / bits), random))
                    ?? child
                : child;

        Individual? IfFeasible(Gene[] genes) =>
            decoder.Cost(genes, random) is var cost && double.IsFinite(cost) ? new(genes, cost) : null;
    }

    /// <summary>
    /// The bits of <paramref name="head"/> before the cut, and those of <paramref name="tail"/> from it on.
    /// </summary>
    internal static Gene[] Cross(Gene[] head, Gene[] tail, int cut)
    {
        var (at, bit) = Math.DivRem(cut, Gene.Bits);
        return [.. head.AsSpan(0, at), head[at].Spliced(tail[at], bit), .. tail.AsSpan(at + 1)];
    }

    /// <summary>
    /// A copy with each bit inverted by chance. The gaps between inverted bits are geometric, so only those bits cost a
    /// draw.
    /// </summary>
    internal static Gene[] Invert(Gene[] genes, double chance, RandomStream random)
    {
        Gene[] copy = [.. genes];
        var logKept = Math.Log(1 - chance);
        for (
            var position = -1.0;
            logKept < 0
                && (position += 1 + Math.Floor(Math.Log(1 - random.Uniform()) / logKept)) < copy.Length * Gene.Bits;

        )
        {
            var (at, bit) = Math.DivRem((int)position, Gene.Bits);
            copy[at] = copy[at].Inverted(bit);
        }

        return copy;
    }
}
