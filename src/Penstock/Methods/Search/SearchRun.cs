using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Methods.Search;

/// <summary>A feasible chromosome, period after period, and its total cost.</summary>
internal sealed record Individual(Gene[] Genes, double Cost);

/// <summary>
/// What both searches need: work spread over the cores with a result that does not depend on them, and the best audited
/// schedule so far.
/// </summary>
internal sealed class SearchRun
{
    private readonly SolveOptions options;
    private readonly IncumbentTracker tracker;
    private readonly Decoder[] decoders;
    private BestKnown best = new();
    private long streams;

    public SearchRun(
        IndexedCase indexedCase,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        this.options = options;
        this.tracker = tracker;
        Cancellation = cancellation;
        Space = new(indexedCase);
        decoders =
        [
            .. Enumerable
                .Range(0, Math.Min(options.Threads, Environment.ProcessorCount))
                .Select(_ => new Decoder(Space, options.Search.Repair)),
        ];
    }

    public SearchSpace Space { get; }

    public CancellationToken Cancellation { get; }

    public bool HasSchedule => best.Schedule is not null;

    /// <summary>
    /// Does <paramref name="count"/> tasks, each with a random stream of its own and any of the decoders.
    /// </summary>
    public T[] Each<T>(int count, Func<int, Decoder, RandomStream, T> work)
    {
        var results = new T[count];
        var next = -1;
        Parallel.ForEach(decoders, decoder =>
        {
            for (int i; !Cancellation.IsCancellationRequested && (i = Interlocked.Increment(ref next)) < count; )
                results[i] = work(i, decoder, new(options.Seed, streams + i));
        });
        Cancellation.ThrowIfCancellationRequested();
        streams += count;
        return results;
    }

    /// <summary>Brings every decoder past a period, with genes that are known to be feasible.</summary>
    public void FixPeriod(int period, Gene[] genes)
    {
        foreach (var decoder in decoders)
            decoder.Try(period, [.. genes], new(options.Seed, 0));
    }

    /// <summary>
    /// Keeps a feasible chromosome's schedule if it passes the audit and is the cheapest yet. The genes are already
    /// repaired, so decoding them again draws no random numbers.
    /// </summary>
    public void UpdateIncumbent(Gene[] genes)
    {
        decoders[0].Cost([.. genes], new(options.Seed, 0));
        var schedule = decoders[0].ToSchedule();
        var audit = Audit.Check(Space.IndexedCase, schedule);
        if (!audit.Passed || audit.Costs.Total >= best.Costs?.Total)
            return;
        best = new() { Schedule = schedule, Costs = audit.Costs };
        tracker.Post(schedule, audit.Costs);
    }

    public BestKnown Outcome(int iterations) =>
        best with
        {
            Iterations = iterations,
            Reasons = HasSchedule
                ? []
                :
                [
                    new()
                    {
                        Message =
                            "no random draw met every limit. Try another seed, or use the auto method, which "
                            + "can also prove a case infeasible.",
                    },
                ],
        };
}
