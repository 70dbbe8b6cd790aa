using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Penstock.Cli.Terminal;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation, and lets a second one end the process.</summary>
internal sealed class Interruption : IDisposable
{
    // A wrapper such as timeout signals both its child and the whole group, so one request can arrive twice.
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(200);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstAt;

    public Interruption() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    // The source is left to the collector, since a handler may still be running.
    public void Dispose()
    {
        foreach (var registration in registrations)
            registration.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref firstAt, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = Stopwatch.GetElapsedTime(firstAt) < Echo;
        source.Cancel();
    }
}
