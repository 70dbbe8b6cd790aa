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
        var first = new Argument<string>("CASE|DIR")
        {
            Description =
                "The results to set the others against, each by its own case. Or one case to judge them all by.",
        };
        var folders = new Argument<string[]>("DIR")
        {
            Description = "Further folders of results. After a case alone, every method that fits it is run.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var page = CommonArguments.Folder(
            "Write comparison.html there, with the results laid over each other.",
            isRequired: false
        );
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
            first,
            CommonArguments.Confine,
            folders,
            page,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        Option[] ofMethods = [SolveFlags.Gap, limit, SolveFlags.Threads, SolveFlags.Seed];
        foreach (var option in ofMethods)
            command.Add(option);
        command.Validators.Add(result =>
        {
            var given = result.GetResult(folders)?.Tokens ?? [];
            var head = result.GetResult(first)?.Tokens is [var token] ? token.Value : "";
            var count = given.Count + (IsResult(head, given.Count) ? 1 : 0);
            if (count == 1 || given.Any(token => token.Value is ['-', '-', ..]))
                result.AddError("name two or more folders to compare, or a case alone to compare the methods.");
            else if (
                count > 1
                && ofMethods.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is { } idle
            )
                result.AddError($"{idle.Name} is for comparing methods. Leave it out, or the folders.");
        });
        command.SetAction(parsed =>
        {
            var head = parsed.GetRequiredValue(first);
            var rest = parsed.GetValue(folders) ?? [];
            var decimalMark = parsed.GetValue(CommonArguments.DecimalMark);
            if (IsResult(head, rest.Length))
                return (int)WhatIf(output, [head, .. rest], decimalMark, parsed.GetValue(page));
            var options = SolveFlags.Read(parsed) with
            {
                TimeLimit = TimeSpan.FromSeconds(parsed.GetValue(limit) ?? DefaultSeconds),
            };
            CaseFile caseFile = new(head, new() { ConfineTo = parsed.GetValue(CommonArguments.Confine) });
            return (int)Run(output, caseFile, rest, decimalMark, options, parsed.GetValue(page));
        });
        return command;
    }

    // A name that is not there is taken for a folder if it stands before others and has no extension.
    private static bool IsResult(string name, int following) =>
        Directory.Exists(name) || (following > 0 && !File.Exists(name) && !Path.HasExtension(name));

    private static ExitStatus WhatIf(Output output, string[] folders, char? decimalMark, string? pageFolder)
    {
        var comparison = ResultComparison.Read(folders, decimalMark);
        Output.Warn(comparison.Warnings);
        if (!comparison.Errors.IsEmpty)
            return output.Refuse(comparison.Errors, comparison.Warnings);
        if (WritePage(pageFolder, () => comparison) is { } unwritten)
            return output.Refuse([unwritten], comparison.Warnings);
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    WhatIfText.Write(json, comparison);
                    json.WriteProblems("warnings", comparison.Warnings);
                }),
            [
                .. WhatIfText.Lines(comparison),
                "",
                PageLine(pageFolder) ?? "For a page that lays them over each other, add --out DIR.",
            ]
        );
        return ExitStatus.Done;
    }

    private static InputProblem? WritePage(string? folder, Func<ResultComparison> comparison) =>
        folder is null
            ? null
            : Problems.OfWriting(folder, () =>
                ResultFolder.Write(folder, new(ReportFile.Comparison, comparison().WriteHtml))
            );

    private static string? PageLine(string? folder) =>
        folder is null ? null : $"Wrote {Path.Combine(folder, ReportFile.Comparison.Name)}.";

    private static IEnumerable<InputProblem> OfOtherCases(SavedResult saved, string path) =>
        from run in saved.Runs
        where run.Case is { } @case && SolvedCase.IsOtherThan(run.Folder, @case)
        select new InputProblem
        {
            File = run.Folder,
            Message =
                $"it was solved for another case, but is judged here by {path}. To judge each result "
                + "by its own case, name the folders alone.",
        };

    private static ExitStatus Run(
        Output output,
        CaseFile caseFile,
        string[] folders,
        char? decimalMark,
        SolveOptions options,
        string? pageFolder
    )
    {
        var saved = new SavedResult(caseFile, @case =>
            folders.Select(folder => SavedRun.Read(folder, @case, decimalMark))
        );
        InputProblem[] strangers = [.. OfOtherCases(saved, caseFile.Path)];
        Output.Warn(strangers);
        InputProblem[] warnings = [.. saved.Warnings, .. strangers];
        if (saved.File.Case is null || saved.Errors.Length > 0)
            return output.Refuse(saved.Errors, warnings);

        output.MuteNativeCode();
        var contenders =
            folders.Length == 0 ? Methods(saved.File.Case, caseFile.Path, options) : [.. saved.Runs.Select(OfFolder)];
        var comparison = new Comparison(contenders);
        (string, ScheduleReport)[] reports =
        [
            .. contenders.Where(one => one.Report is not null).Select(one => (one.Name, one.Report!)),
        ];
        pageFolder = reports.Length == 0 ? null : pageFolder;
        if (WritePage(pageFolder, () => ResultComparison.Of(reports)) is { } unwritten)
            return output.Refuse([unwritten], warnings);
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    comparison.Write(json);
                    json.WriteProblems("warnings", warnings);
                }),
            [.. comparison.Lines(), .. PageLine(pageFolder) is { } line ? ["", line] : Array.Empty<string>()]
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
