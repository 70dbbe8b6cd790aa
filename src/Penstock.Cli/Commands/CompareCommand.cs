using System.CommandLine;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;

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
        var read = SavedResult.ReadCase(caseFile, folders);
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);
        var tables = Array.ConvertAll(folders, folder => ResultFolder.Read(folder, @case, decimalMark));
        if (tables.Any(table => table.Schedule is null))
            return output.Refuse([.. tables.SelectMany(table => table.Errors)], read.Warnings);

        var saved = folders.Zip(tables, (folder, table) => SavedResult.Of(folder, @case, table.Schedule!, [])).ToList();
        Output.Warn(saved.SelectMany(one => one.Doubts));
        output.MuteNativeCode();
        var contenders =
            folders.Length == 0
                ? Methods(@case, caseFile.Path, options)
                :
                [
                    .. folders.Zip(saved, (folder, one) =>
                        new Contender(
                            folder,
                            one.Outcome.Audit.Passed ? "feasible" : "infeasible",
                            one.Outcome.Run,
                            one.Outcome,
                            []
                        )
                    ),
                ];
        var comparison = new Comparison(contenders);
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    comparison.Write(json);
                    json.WriteProblems("warnings", [.. read.Warnings, .. saved.SelectMany(one => one.Doubts)]);
                }),
            comparison.Lines()
        );
        return comparison.Reference is not null ? ExitStatus.Done
            : contenders.Any(one => one.Status == "infeasible") ? ExitStatus.Infeasible
            : ExitStatus.NoSchedule;
    }

    private static List<Contender> Methods(Case @case, string path, SolveOptions options)
    {
        using var interruption = new Interruption();
        return
        [
            .. Enum.GetValues<SolveMethod>()
                .TakeWhile(_ => !interruption.Token.IsCancellationRequested)
                .Select(method =>
                {
                    Output.Note($"Trying {method.Name()}.");
                    try
                    {
                        var solution = Scheduler.Solve(
                            @case,
                            options with
                            {
                                Method = method,
                            },
                            null,
                            interruption.Token
                        );
                        Reports.RunFacts run = new(
                            solution.Method,
                            solution.Bound,
                            Math.Round(solution.Elapsed.TotalSeconds, 3)
                        );
                        return new Contender(
                            method.Name(),
                            SummaryFile.Word(solution.Status),
                            run,
                            solution.Schedule is { } schedule ? new(@case, schedule, run, []) : null,
                            Problems.In(path, solution.Reasons)
                        );
                    }
                    catch (UnsupportedCaseException refusal)
                    {
                        return new Contender(
                            method.Name(),
                            "unsupported",
                            new(method.Name(), null, null),
                            null,
                            Problems.In(path, refusal.Problems)
                        );
                    }
                }),
        ];
    }
}
