using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Benchmarks.Systems;

internal enum Contender
{
    Penstock,
    Linearisation,
    Scip,
}

/// <summary>One contender on one case, enlarged to so many days and copies.</summary>
internal sealed record Trial(Contender Contender, string Path, double Gap, double Seconds, int Days = 1, int Copies = 1)
{
    private const string Marker = "outcome ";

    /// <summary>
    /// In a fresh process, so that time and memory include start-up and owe nothing to another trial.
    /// </summary>
    public Outcome Run()
    {
        var clock = Stopwatch.StartNew();
        string[] arguments = [typeof(Trial).Assembly.Location, "one", JsonSerializer.Serialize(this)];
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })
            ?? throw new InvalidOperationException("dotnet did not start.");
        var line = process
            .StandardOutput.ReadToEnd()
            .Split('\n')
            .LastOrDefault(line => line.StartsWith(Marker, StringComparison.Ordinal));
        process.WaitForExit();
        var outcome = line is null ? null : JsonSerializer.Deserialize<Outcome>(line[Marker.Length..]);
        return (outcome ?? throw new InvalidOperationException($"{this} ended with status {process.ExitCode}.")) with
        {
            Seconds = clock.Elapsed.TotalSeconds,
        };
    }

    public static void RunHere(string[] arguments)
    {
        var trial = JsonSerializer.Deserialize<Trial>(arguments.Single())
            ?? throw new ArgumentException("Give one trial.", nameof(arguments));
        var @case = Enlarged.Copies(
            Enlarged.Days(CaseReader.Read(trial.Path).GetCaseOrThrow(), trial.Days),
            trial.Copies
        );
        var outcome = trial.Contender switch
        {
            Contender.Linearisation => new Outcome(SuccessiveLinearisation.Solve(@case, trial.Seconds)?.Total, null),
            Contender.Scip => Scip.Solve(@case, trial.Gap, trial.Seconds),
            _ => ByPenstock(@case, trial),
        };
        outcome = outcome with
        {
            PeakMB = Process.GetCurrentProcess().PeakWorkingSet64 >> 20,
            CpuSeconds = Environment.CpuUsage.TotalTime.TotalSeconds,
        };
        Console.WriteLine($"\n{Marker}{JsonSerializer.Serialize(outcome)}");
    }

    private static Outcome ByPenstock(Case @case, Trial trial)
    {
        var first = new FirstSchedule();
        var options = new SolveOptions { Gap = trial.Gap, TimeLimit = TimeSpan.FromSeconds(trial.Seconds) };
        var solution = Scheduler.Solve(@case, options, first);
        return new(solution.Costs?.Total, solution.Gap) { FirstSeconds = first.Seconds };
    }

    // Notes when a schedule is first reported, counted from the start of the process.
    private sealed class FirstSchedule : IProgress<SolveProgress>
    {
        public double? Seconds { get; private set; }

        public void Report(SolveProgress value)
        {
            if (value.BestCost is not null)
                Seconds ??= (DateTime.Now - Process.GetCurrentProcess().StartTime).TotalSeconds;
        }
    }
}

/// <param name="Cost">Null without a schedule.</param>
/// <param name="Gap">Null without a proof.</param>
internal sealed record Outcome(double? Cost, double? Gap)
{
    public const string Headings = "cost | proven gap | first schedule, s | s | CPU s | peak MB |";

    public double? FirstSeconds { get; init; }

    public double Seconds { get; init; }

    public double CpuSeconds { get; init; }

    public long PeakMB { get; init; }

    public string Cells =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Cost?.ToString("N2", CultureInfo.InvariantCulture) ?? "none"} | {Gap * 100:0.000\\%} | {FirstSeconds:0.0} | {Seconds:0.0} | {CpuSeconds:0.0} | {PeakMB}"
        );
}
