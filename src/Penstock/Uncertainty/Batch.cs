namespace Penstock.Uncertainty;

/// <summary>Runs one block at a time, here or on another machine.</summary>
/// <exception cref="LaneLostException">It can run no more.</exception>
internal delegate Task<Block> Lane(long block, CancellationToken cancellation);

/// <summary>A lane's machine no longer answers.</summary>
internal sealed class LaneLostException(string message) : Exception(message);

/// <summary>
/// Deals blocks to lanes and tallies them in order. A lost lane's block goes to another, and no block is out twice, so
/// each counts once.
/// </summary>
internal static class Batch
{
    /// <summary>How many blocks a lane may finish ahead of the earliest unfinished one. It bounds the memory.</summary>
    private const int Lead = 32;

    /// <summary>
    /// Carries the tally on to <paramref name="blocks"/>, and calls <paramref name="advanced"/> whenever it has grown.
    /// </summary>
    /// <exception cref="LaneLostException">
    /// Every lane is lost. The tally holds what was finished, as it does after a cancellation.
    /// </exception>
    public static async Task Run(
        Tally tally,
        long blocks,
        IEnumerable<Lane> lanes,
        Action advanced,
        CancellationToken cancellation
    )
    {
        Queue<Lane> idle = new(lanes);
        Queue<long> again = [];
        Dictionary<Task<Block>, (Lane Lane, long Block)> running = [];
        Dictionary<long, Block> early = [];
        var (next, lead) = (tally.Blocks, Lead * idle.Count);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            while (tally.Blocks < blocks)
            {
                while (idle.Count > 0 && (again.Count > 0 || next < Math.Min(blocks, tally.Blocks + lead)))
                {
                    var (free, index) = (idle.Dequeue(), again.Count > 0 ? again.Dequeue() : next++);
                    running.Add(free(index, stop.Token), (free, index));
                }

                var done = await Task.WhenAny(running.Keys).WaitAsync(cancellation).ConfigureAwait(false);
                running.Remove(done, out var task);
                if (done.Exception?.InnerException is LaneLostException && running.Count + idle.Count > 0)
                {
                    again.Enqueue(task.Block);
                    continue;
                }

                early.Add(task.Block, await done.ConfigureAwait(false));
                idle.Enqueue(task.Lane);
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
