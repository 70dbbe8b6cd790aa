using System.CommandLine;
using System.Diagnostics;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Methods.Explaining;
using Penstock.Reports;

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

    public static ExitStatus ExitStatusOf(SolveStatus status) =>
        status switch
        {
            SolveStatus.Infeasible => ExitStatus.Infeasible,
            SolveStatus.NoSchedule => ExitStatus.NoSchedule,
            _ => ExitStatus.Done,
        };

    /// <summary>Why a run ended short of the gap.</summary>
    public static string Why(StopReason stop, string after) =>
        stop switch
        {
            StopReason.TimeLimit => $"The time ran out {after}.",
            StopReason.Cancelled => $"The run was interrupted {after}.",
            _ => $"The method could get no further {after}.",
        };

    private static ExitStatus Run(Output output, Stopwatch clock, ParseResult parsed)
    {
        using var interruption = new Interruption();
        var path = parsed.GetRequiredValue(CommonArguments.Case);
        var folder = parsed.GetRequiredValue(SolveFlags.Out);
        var reports = ReportFlags.Read(parsed);
        var read = CommonArguments.CaseIn(parsed).Read();
        Output.Warn(read.Warnings);
        if (read.Case is null)
            return output.Refuse(read.Errors, read.Warnings);
        var rolled = RollFlags.Roll(parsed, path, read.Case);
        if (rolled is { Case: null })
            return output.Refuse(rolled.Errors, read.Warnings);
        Output.Warn(rolled?.Warnings ?? []);

        var @case = rolled?.Case ?? read.Case;
        var options = SolveFlags.Read(parsed) with { WarmStart = rolled?.WarmStart };
        if (
            Problems.OfWriting(folder, () => ResultFolder.Prepare(folder, @case, options.Method, reports)) is
            { } unusable
        )
            return output.Refuse([unusable], read.Warnings);

        var budget = options.TimeLimit is { } limit
            ? new TimeBudget(limit, clock.Elapsed, @case, reports.Length)
            : null;
        Solution solution;
        ProgressLog log;
        try
        {
            using var progress = new ProgressDisplay(clock, interruption.Token);
            log = new(clock, progress);
            output.MuteNativeCode();
            solution = Scheduler.Solve(@case, options with { TimeLimit = budget?.Search }, log, interruption.Token);
        }
        catch (UnsupportedCaseException refusal)
        {
            return output.Refuse(Problems.In(path, refusal.Problems), read.Warnings);
        }

        solution = Annotated(solution, path, budget) with { Elapsed = clock.Elapsed };
        Output.Warn(solution.Warnings);
        foreach (var reason in solution.Reasons)
            Output.Note($"error: {reason}");
        solution = solution with { Warnings = [.. read.Warnings, .. rolled?.Warnings ?? [], .. solution.Warnings] };
        var attachments =
            solution.Schedule is null || reports.Length == 0
                ? []
                : ReportFlags.Attachments(reports, ScheduleReport.Of(@case, solution, log.EndingIn(solution)));

        var isWritten = false;
        if (
            Problems.OfWriting(folder, () => isWritten = ResultFolder.Write(folder, @case, solution, attachments)) is
            { } unwritten
        )
            return output.Refuse([unwritten], read.Warnings);
        if (!isWritten)
            Output.Note($"The earlier results in {folder} are kept; they are not from this run.");
        output.Answer(() => SummaryFile.Text(@case, solution), Lines(@case, solution, folder));
        return ExitStatusOf(solution.Status);
    }

    /// <summary>With the case's file in its messages, and with why the time limit was too short, if it was.</summary>
    private static Solution Annotated(Solution solution, string path, TimeBudget? budget)
    {
        solution = solution with
        {
            Reasons = [.. Problems.In(path, solution.Reasons)],
            Warnings = [.. Problems.In(path, solution.Warnings)],
        };
        if (budget is null || solution.Stop != StopReason.TimeLimit)
            return solution;
        if (solution.Status == SolveStatus.NoSchedule)
            return solution with { Reasons = solution.Reasons.Add(budget.Explanation()) };
        return budget.IsMostlySearch
            ? solution
            : solution with
            {
                Warnings = solution.Warnings.Add(budget.Explanation()),
            };
    }

    private static IEnumerable<string> Lines(Case @case, Solution solution, string folder)
    {
        var after = $"after {solution.Elapsed.TotalSeconds:0.0} s";
        var why = Why(solution.Stop, after);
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
