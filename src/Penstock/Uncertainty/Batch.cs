namespace Penstock.Uncertainty;

/// <summary>A thread, here or on another machine, that runs one block of samples at a time.</summary>
/// <exception cref="RunnerLostException">It can run no more.</exception>
internal delegate Task<Block> BlockRunner(long block, CancellationToken cancellation);

/// <summary>A runner's machine no longer answers.</summary>
internal sealed class RunnerLostException(string message) : Exception(message);

/// <summary>
/// Deals blocks to runners and tallies them in order. A lost runner's block goes to another, and no block is out twice,
/// so each counts once.
/// </summary>
internal static class Batch
{
    /// <summary>
    /// How many blocks a runner may finish ahead of the earliest unfinished one. It bounds the memory.
    /// </summary>
    private const int MaxBlocksAhead = 32;

    /// <summary>
    /// Carries the tally on to <paramref name="blocks"/>, and calls <paramref name="advanced"/> whenever it has grown.
    /// </summary>
    /// <exception cref="RunnerLostException">
    /// Every runner is lost. The tally holds what was finished, as it does after a cancellation.
    /// </exception>
    public static async Task Run(
        Tally tally,
        long blocks,
        IEnumerable<BlockRunner> runners,
        Action advanced,
        CancellationToken cancellation
    )
    {
        Queue<BlockRunner> idle = new(runners);
        Queue<long> again = [];
        Dictionary<Task<Block>, (BlockRunner BlockRunner, long Block)> running = [];
        Dictionary<long, Block> early = [];
        var next = tally.Blocks;
        var window = MaxBlocksAhead * idle.Count;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            while (tally.Blocks < blocks)
            {
                while (idle.Count > 0 && (again.Count > 0 || next < Math.Min(blocks, tally.Blocks + window)))
                {
                    var free = idle.Dequeue();
                    var index = again.Count > 0 ? again.Dequeue() : next++;
                    running.Add(free(index, stop.Token), (free, index));
                }

                var done = await Task.WhenAny(running.Keys).WaitAsync(cancellation).ConfigureAwait(false);
                running.Remove(done, out var task);
                if (done.Exception?.InnerException is RunnerLostException && running.Count + idle.Count > 0)
                {
                    again.Enqueue(task.Block);
                    continue;
                }

                early.Add(task.Block, await done.ConfigureAwait(false));
                idle.Enqueue(task.BlockRunner);
                while (early.Remove(tally.Blocks, out var block))
                {
                    tally.Add(block);
                    advanced();
                }
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }
}
