using System.Diagnostics;
using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Uncertainty;

namespace Penstock.Cli.Saved;

/// <summary>
/// A batch that takes up where an earlier run of its job stopped, and saves and shows its progress as it goes.
/// </summary>
internal sealed class SavedBatch(string folder, Job job, Case @case)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private readonly Checkpoint checkpoint = new(folder, job);
    private bool hasWarned;

    public Tally Tally { get; private set; } = Tally.For(@case);

    public void Run(long blocks, IEnumerable<BlockRunner> runners, CancellationToken cancellation)
    {
        Try(() => Tally = checkpoint.Load() ?? Tally);
        if (Tally.Samples > 0)
            Output.Note($"Resuming after {Tally.Samples:N0} samples.");
        var clock = Stopwatch.StartNew();
        var due = FirstPause;
        var resumedAt = Tally.Samples;
        try
        {
            Batch.Run(Tally, blocks, runners, Advanced, cancellation).GetAwaiter().GetResult();
        }
        finally
        {
            if (Tally.Blocks == blocks)
                Try(checkpoint.Remove);
            else if (Tally.Samples > resumedAt)
                Try(() => checkpoint.Save(Tally));
        }

        void Advanced()
        {
            var now = clock.Elapsed;
            if (now < due || Tally.Blocks == blocks)
                return;
            due = now + (now < LongestPause ? now : LongestPause);
            Try(() => checkpoint.Save(Tally));
            var secondsLeft = now.TotalSeconds * (job.Samples - Tally.Samples) / (Tally.Samples - resumedAt);
            Output.Note(
                $"{now.TotalSeconds, 6:0.0} s  {Tally.Samples:N0} of {job.Samples:N0} samples, about "
                    + $"{secondsLeft:N0} s to go"
            );
        }
    }

    // A folder that cannot be written costs the chance to resume, not the run.
    private void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (!hasWarned)
                Output.Warn([
                    new()
                    {
                        File = folder,
                        Message = $"progress cannot be kept here, so a stopped run would start again: {fault.Message}",
                    },
                ]);
            hasWarned = true;
        }
    }
}
