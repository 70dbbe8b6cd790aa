using System.CommandLine;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Reports;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock compare</c>.</summary>
internal static class CompareCommand
{
    private const int DefaultSeconds = 60;

    public static Command Create(Output output)
    {
        var folders = new Argument<string[]>("DIR")
        {
            Description = "Two or more folders of results. Without any, every method that fits the case is run.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var limit = CommonArguments.Number(
            "--time-limit",
            "SECONDS",
            $"The time for each method. Default: {DefaultSeconds}.",
            0.0,
            "a number of seconds up to a million, such as 60",
            most: 1e6
        );
        var command = new Command("compare", "Set results side by side, or every method that fits a case.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            folders,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        Option[] ofMethods = [SolveFlags.Gap, limit, SolveFlags.Threads, SolveFlags.Seed];
        foreach (var option in ofMethods)
            command.Add(option);
        command.Validators.Add(result =>
        {
            var given = result.GetResult(folders)?.Tokens ?? [];
            if (given.Count == 1 || given.Any(token => token.Value is ['-', '-', ..]))
                result.AddError("name two or more folders to compare, or none to compare the methods.");
            else if (
                given.Count > 1
                && ofMethods.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is { } idle
            )
                result.AddError($"{idle.Name} is for comparing methods. Leave it out, or the folders.");
        });
        command.SetAction(parsed =>
            (int)Run(
                output,
                CommonArguments.CaseIn(parsed),
                parsed.GetValue(folders) ?? [],
                parsed.GetValue(CommonArguments.DecimalMark),
                SolveFlags.Read(parsed) with
                {
                    TimeLimit = TimeSpan.FromSeconds(parsed.GetValue(limit) ?? DefaultSeconds),
                }
            )
        );
        return command;
    }

    private static ExitStatus Run(
        Output output,
        CaseFile caseFile,
        string[] folders,
        char? decimalMark,
        SolveOptions options
    )
    {
        var saved = new SavedResult(caseFile, @case =>
            folders.Select(folder => SavedRun.Read(folder, @case, decimalMark))
        );
        if (saved.File.Case is null || saved.Errors.Length > 0)
            return output.Refuse(saved.Errors, saved.Warnings);

        output.MuteNativeCode();
        var contenders =
            folders.Length == 0 ? Methods(saved.File.Case, caseFile.Path, options) : [.. saved.Runs.Select(OfFolder)];
        var comparison = new Comparison(contenders);
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    comparison.Write(json);
                    json.WriteProblems("warnings", saved.Warnings);
                }),
            comparison.Lines()
        );
        return comparison.Reference is not null ? ExitStatus.Done
            : contenders.Any(one => one.Status == "infeasible") ? ExitStatus.Infeasible
            : ExitStatus.NoSchedule;
    }

    private static Contender OfFolder(SavedRun run)
    {
        var report = ScheduleReport.OfSaved(run);
        return new(run.Folder, report.Outcome.Audit.Passed ? "feasible" : "infeasible", report.Outcome.Run, report, []);
    }

    private static List<Contender> Methods(Case @case, string path, SolveOptions options)
    {
        using var interruption = new Interruption();
        return
        [
            .. Enum.GetValues<SolveMethod>()
                .TakeWhile(_ => !interruption.Token.IsCancellationRequested)
                .Select(method => OfMethod(@case, path, options with { Method = method }, interruption.Token)),
        ];
    }

    private static Contender OfMethod(Case @case, string path, SolveOptions options, CancellationToken cancellation)
    {
        var name = options.Method.Name();
        Output.Note($"Trying {name}.");
        try
        {
            var solution = Scheduler.Solve(@case, options, null, cancellation);
            RunFacts run = new(name, solution.Bound, Math.Round(solution.Elapsed.TotalSeconds, 3));
            var report = solution.Schedule is null ? null : ScheduleReport.Of(@case, solution);
            return new(name, SummaryFile.Word(solution.Status), run, report, Problems.In(path, solution.Reasons));
        }
        catch (UnsupportedCaseException refusal)
        {
            return new(name, "unsupported", new(name, null, null), null, Problems.In(path, refusal.Problems));
        }
    }
}
