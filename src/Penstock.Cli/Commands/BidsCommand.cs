using System.CommandLine;
using System.Diagnostics;
using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Reports;
using Penstock.Uncertainty;

namespace Penstock.Cli.Commands;

/// <summary>Finds the solvers for so many scenarios: this machine's threads, or workers elsewhere.</summary>
internal delegate Task<IEnumerable<ScenarioSolver>> SolverSource(int scenarios, CancellationToken cancellation);

/// <summary><c>penstock bids</c>.</summary>
internal static class BidsCommand
{
    private static readonly Option<double?> Gap = SolveFlags.GapOption(BidOptions.DefaultGap);

    private static readonly Option<bool> NoReport = new("--no-report")
    {
        Description = "Do not write bids.html.",
        Arity = ArgumentArity.Zero,
    };

    public static Command Create(Output output, Stopwatch clock)
    {
        var command = Create([SolveFlags.Threads]);
        command.SetAction(parsed =>
            (int)Run(output, clock, parsed, (scenarios, _) =>
                Task.FromResult(ScenarioTask.LocalSolvers(SolveFlags.Read(parsed).Threads, scenarios))
            )
        );
        return command;
    }

    /// <summary>The command without its action, given the options that say where it runs.</summary>
    public static Command Create(IEnumerable<Option> solverOptions)
    {
        var command = new Command("bids", "Turn price scenarios into a bid curve for each period.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
        };
        Option[] options =
        [
            SolveFlags.Out,
            .. BidFlags.All,
            Gap,
            SolveFlags.TimeLimit,
            .. solverOptions,
            SolveFlags.Seed,
            .. RollFlags.All,
            NoReport,
            CommonArguments.Json,
        ];
        foreach (var option in options)
            command.Add(option);
        command.Validators.Add(BidFlags.CheckTogether);
        command.Validators.Add(RollFlags.CheckTogether);
        return command;
    }

    public static ExitStatus Run(Output output, Stopwatch clock, ParseResult parsed, SolverSource solvers)
    {
        using var interruption = new Interruption();
        var path = parsed.GetRequiredValue(CommonArguments.Case);
        var folder = parsed.GetRequiredValue(SolveFlags.Out);
        var read = CommonArguments.CaseIn(parsed).Read();
        var rolled = read.Case is null ? null : RollFlags.Roll(parsed, path, read.Case);
        List<InputProblem> errors = [.. read.Errors, .. rolled?.Errors ?? []];
        List<InputProblem> warnings = [.. read.Warnings, .. rolled?.Warnings ?? []];
        var auction =
            errors.Count == 0 ? BidFlags.Read(parsed, read, rolled?.Case ?? read.Case!, errors, warnings) : null;
        Output.Warn(warnings);
        if (auction is null)
            return output.Refuse(errors, warnings);
        var count = auction.Cases.Length;
        if (Problems.OfWriting(folder, () => BidFolder.Prepare(folder, auction.Case, count)) is { } unusable)
            return output.Refuse([unusable], warnings);

        Bids bids;
        try
        {
            output.MuteNativeCode();
            var found = solvers(count, interruption.Token).GetAwaiter().GetResult();
            var options = SolveFlags.Read(parsed) with
            {
                Gap = parsed.GetValue(Gap) ?? BidOptions.DefaultGap,
                WarmStart = rolled?.WarmStart,
            };
            if (options.TimeLimit is { } limit)
                options = options with { TimeLimit = new TimeBudget(limit, clock.Elapsed, auction.Case, count).Search };
            bids = new BidRun(auction, options, new Lines(clock))
                .Run(found, interruption.Token)
                .GetAwaiter()
                .GetResult();
        }
        catch (UnsupportedCaseException refusal)
        {
            return output.Refuse(Problems.In(path, refusal.Problems), warnings);
        }
        catch (Exception stop) when (stop is OperationCanceledException or RunnerLostException)
        {
            bids = new(auction.Case, auction.MarketName)
            {
                Status = SolveStatus.NoSchedule,
                Stop = StopReason.Cancelled,
                Reasons = stop is RunnerLostException ? [new() { Message = stop.Message }] : [],
            };
        }

        // Curves from some of the scenarios would look like any others, and might be sent to the exchange.
        if (interruption.Token.IsCancellationRequested)
            bids = new(auction.Case, auction.MarketName)
            {
                Status = SolveStatus.NoSchedule,
                Stop = StopReason.Cancelled,
            };
        Output.Warn(bids.Warnings);
        foreach (var reason in bids.Stop == StopReason.Cancelled ? bids.Reasons : Problems.In(path, bids.Reasons))
            Output.Note($"error: {reason}");
        Action<Stream>? page = parsed.GetValue(NoReport)
            ? null
            : file => StudyReports.WriteBidsHtml(file, bids, warnings);
        if (Problems.OfWriting(folder, () => BidFolder.Write(folder, bids, warnings, page)) is { } unwritten)
            return output.Refuse([unwritten], warnings);
        output.Answer(() => BidFiles.Summary(bids, warnings), Answer(bids, folder, clock.Elapsed));
        return SolveCommand.ExitStatusOf(bids.Status);
    }

    private static IEnumerable<string> Answer(Bids bids, string folder, TimeSpan elapsed)
    {
        var after = $"after {elapsed.TotalSeconds:0.0} s";
        var why = SolveCommand.Why(bids.Stop, after);
        if (bids.Scenarios.IsEmpty)
            return
            [
                bids.Status == SolveStatus.Infeasible
                    ? "Infeasible: at any price, no schedule meets every limit. 'penstock solve' "
                        + "tells how far to ease them."
                    : $"No bids were found. {why}",
                $"Nothing is written. Any bids in {folder} are not from this run.",
            ];
        return
        [
            bids.Status == SolveStatus.Optimal
                ? $"Optimal: the bids are proven to be within the gap asked for, {after}."
                : "Feasible: every scenario can deliver its bids, but they are not proven to be "
                    + $"within the gap asked for. {why}",
            .. Figures.Aligned([
                ("expected profit", Figures.Money(bids.ExpectedProfit)),
                ("expected profit after water used", Figures.Money(bids.ExpectedProfitAfterWater)),
                ("proven bound on that", Figures.Money(bids.ProfitBound)),
                ("gap", Figures.Percent(bids.Gap)),
            ]),
            "",
            .. Figures.Tabulated([BidFiles.ScenarioHeadings, .. BidFiles.ScenarioRows(bids)], wordColumns: 2),
            "",
            $"The bids are in {Path.Combine(folder, ReportFile.Bids.Name)}.",
        ];
    }

    private sealed class Lines(Stopwatch clock) : IProgress<BidProgress>
    {
        public void Report(BidProgress value) =>
            Output.Note(
                $"{clock.Elapsed.TotalSeconds, 6:0.0} s  {value.SolvedAlone} of {Words.Count(value.Scenarios, "scenario")} "
                    + $"solved alone, {value.OnCurves} on the curves"
            );
    }
}
