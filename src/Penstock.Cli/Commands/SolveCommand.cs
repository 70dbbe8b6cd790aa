using System.CommandLine;
using System.Diagnostics;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Methods.Explaining;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock solve</c>.</summary>
internal static class SolveCommand
{
    public static Command Create(Output output, Stopwatch clock)
    {
        var command = new Command("solve", "Find a schedule, and prove how far from the cheapest it can be.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
        };
        foreach (var option in SolveFlags.All)
            command.Add(option);
        command.Validators.Add(SolveFlags.CheckTogether);
        command.Validators.Add(RollFlags.CheckTogether);
        command.SetAction(parsed => (int)Run(output, clock, parsed));
        return command;
    }

    private static ExitStatus Run(Output output, Stopwatch clock, ParseResult parsed)
    {
        using var interruption = new Interruption();
        var (path, folder, reports) = (
            parsed.GetRequiredValue(CommonArguments.Case),
            parsed.GetRequiredValue(SolveFlags.Out),
            ReportFlags.Read(parsed)
        );
        var read = CommonArguments.CaseIn(parsed).Read();
        Output.Warn(read.Warnings);
        if (read.Case is null)
            return output.Refuse(read.Errors, read.Warnings);
        var rolled = RollFlags.Roll(parsed, path, read.Case);
        if (rolled is { Case: null })
            return output.Refuse(rolled.Errors, read.Warnings);
        Output.Warn(rolled?.Warnings ?? []);

        var (@case, options) = (
            rolled?.Case ?? read.Case,
            SolveFlags.Read(parsed) with
            {
                WarmStart = rolled?.WarmStart,
            }
        );
        if (
            Problems.OfWriting(folder, () => ResultFolder.Prepare(folder, @case, options.Method, reports)) is
            { } unusable
        )
            return output.Refuse([unusable], read.Warnings);

        Solution solution;
        ProgressLog log;
        try
        {
            using var progress = new ProgressDisplay(clock, interruption.Token);
            log = new(clock, progress);
            output.MuteNativeCode();
            solution = Scheduler.Solve(
                @case,
                options with
                {
                    TimeLimit = TimeLeft(options.TimeLimit, clock, @case, reports.Length),
                },
                log,
                interruption.Token
            );
        }
        catch (UnsupportedCaseException refusal)
        {
            return output.Refuse(Problems.In(path, refusal.Problems), read.Warnings);
        }

        solution = solution with { Elapsed = clock.Elapsed, Reasons = [.. Problems.In(path, solution.Reasons)] };
        foreach (var reason in solution.Reasons)
            Output.Note($"error: {reason}");
        var attachments =
            solution.Schedule is not { } schedule || reports.Length == 0
                ? []
                : ReportFlags.Attachments(
                    reports,
                    new(
                        @case,
                        schedule,
                        new(solution.Method, solution.Bound, solution.Elapsed.TotalSeconds)
                        {
                            History = log.EndingIn(solution),
                        },
                        [.. read.Warnings, .. rolled?.Warnings ?? []]
                    )
                );

        var isWritten = false;
        if (
            Problems.OfWriting(folder, () => isWritten = ResultFolder.Write(folder, @case, solution, attachments)) is
            { } unwritten
        )
            return output.Refuse([unwritten], read.Warnings);
        if (!isWritten)
            Output.Note($"The earlier results in {folder} are kept; they are not from this run.");
        output.Answer(() => SummaryFile.Text(@case, solution), Lines(@case, solution, folder));
        return solution.Status switch
        {
            SolveStatus.Infeasible => ExitStatus.Infeasible,
            SolveStatus.NoSchedule => ExitStatus.NoSchedule,
            _ => ExitStatus.Done,
        };
    }

    // The limit covers the whole command, so some of it is kept for the runtime's start and for writing the rows and
    // each report.
    private static TimeSpan? TimeLeft(TimeSpan? limit, Stopwatch clock, Case @case, int reports)
    {
        var rows = (double)@case.Periods * ResultTable.All.Sum(table => table.Items(@case).Count());
        var left = limit - clock.Elapsed - TimeSpan.FromSeconds((1 + reports) * (0.1 + 3e-6 * rows));
        return left < TimeSpan.Zero ? TimeSpan.Zero : left;
    }

    private static IEnumerable<string> Lines(Case @case, Solution solution, string folder)
    {
        var after = $"after {solution.Elapsed.TotalSeconds:0.0} s";
        var why = solution.Stop switch
        {
            StopReason.TimeLimit => $"The time ran out {after}.",
            StopReason.Cancelled => $"The run was interrupted {after}.",
            _ => $"The method could get no further {after}.",
        };
        var verdict = solution.Status switch
        {
            SolveStatus.Optimal => $"Optimal: the schedule is proven to be within the gap asked for, {after}.",
            SolveStatus.Feasible =>
                $"Feasible: the schedule holds, but is not proven to be within the gap asked for. {why}",
            SolveStatus.Infeasible => $"Infeasible: it is proven that no schedule meets every limit, {after}.",
            _ => $"No schedule was found, although one may exist. {why}",
        };
        var supply = SupplyFigures.Of(@case, solution.Schedule);
        return solution.Costs is not { } costs
            ? [verdict, .. solution.Infeasibility is { } conflicts ? InfeasibilityText.Lines(conflicts) : []]
            :
            [
                verdict,
                .. Figures.Aligned([
                    .. Figures.CostRows(costs),
                    ("proven bound", Figures.Money(solution.Bound)),
                    ("gap", Figures.Percent(solution.Gap)),
                    .. supply?.Rows ?? [],
                ]),
                .. supply?.Breaches ?? [],
                $"The results are in {folder}.",
            ];
    }
}
