using System.Diagnostics;
using Penstock.Formats.Results;
using Penstock.Methods;

namespace Penstock.Cli.Terminal;

/// <summary>
/// Progress on standard error: one live line on a terminal, otherwise a plain line now and then. It uses no colour.
/// </summary>
internal sealed class ProgressDisplay : IProgress<SolveProgress>, IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);

    private readonly bool isLive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly ManualResetEventSlim done = new();
    private readonly Stopwatch clock;
    private readonly Thread thread;
    private readonly int width;
    private volatile SolveProgress latest = new(TimeSpan.Zero, "starting", null, null, null);

    public ProgressDisplay(Stopwatch clock, CancellationToken interruption)
    {
        // One column short of the terminal's, since a line that wraps cannot be overwritten.
        this.clock = clock;
        width = isLive && Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;

        // A thread of its own keeps the clock ticking while the solver fills the pool.
        thread = new(() => Run(interruption)) { IsBackground = true };
        thread.Start();
    }

    public void Report(SolveProgress value) => latest = value;

    public void Dispose()
    {
        done.Set();
        thread.Join();
        done.Dispose();
    }

    private void Run(CancellationToken interruption)
    {
        var (shown, shownAt) = ("", -LongestPause);
        try
        {
            do
            {
                var (now, progress) = (clock.Elapsed, latest);
                var stage = interruption.IsCancellationRequested ? "stopping; Ctrl-C again quits" : progress.Stage;
                var state =
                    $"cost {Figures.Money(progress.BestCost)}  bound {Figures.Money(progress.Bound)}  gap "
                    + $"{Figures.Percent(progress.Gap)}  {stage}";
                var line = $"{now.TotalSeconds, 6:0.0} s  {state}";
                if (isLive)
                {
                    Console.Error.Write($"\r{line.PadRight(width)[..width]}\r");
                }
                else if (now - shownAt >= (state == shown ? LongestPause : ShortestPause))
                {
                    Output.Note(line);
                    (shown, shownAt) = (state, now);
                }
            } while (!done.Wait(Tick, CancellationToken.None));

            if (isLive)
                Console.Error.Write($"\r{new string(' ', width)}\r");
        }
        catch (IOException)
        {
            // A terminal that has gone away must not cost the run.
        }
    }
}
