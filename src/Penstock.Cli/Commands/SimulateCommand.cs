using System.CommandLine;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Batches;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Reports;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Cli.Commands;

/// <summary>Finds the runners that will run a job: this machine's threads, or workers elsewhere.</summary>
internal delegate Task<IEnumerable<BlockRunner>> RunnerSource(
    Job job,
    Experiment experiment,
    CancellationToken cancellation
);

/// <summary><c>penstock simulate</c>.</summary>
internal static class SimulateCommand
{
    private const long MostSamples = 1_000_000_000_000;

    private static readonly SimulationOptions Defaults = new();

    private static readonly Argument<string> Folder = new("DIR")
    {
        Description = "The folder that holds the schedule's tables. Progress is saved there.",
    };

    private static readonly Option<long?> Samples = CommonArguments.Number<long>(
        "--samples",
        "N",
        $"The number of samples. Default: {Defaults.Samples}.",
        1,
        $"a whole number from 1 to {MostSamples}",
        MostSamples
    );

    private static readonly Option<bool> Reschedule = new("--reschedule")
    {
        Description = "Schedule anew for each sample, rather than replay the schedule in DIR.",
        Arity = ArgumentArity.Zero,
    };

    private static readonly Option<bool> Report = new("--report")
    {
        Description = "Write simulation.html into DIR: fan charts and the cost's distribution.",
        Arity = ArgumentArity.Zero,
    };

    public static Command Create(Output output)
    {
        var command = Create([SolveFlags.Threads]);
        command.SetAction(parsed =>
            (int)Run(output, parsed, (_, experiment, _) =>
                Task.FromResult(experiment.Runners(parsed.GetValue(SolveFlags.Threads) ?? Defaults.Threads))
            )
        );
        return command;
    }

    /// <summary>The command without its action, given the options that say where it runs.</summary>
    public static Command Create(IEnumerable<Option> runnerOptions)
    {
        var command = new Command("simulate", "Try a schedule against sampled demand, inflows and costs.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            Folder,
            Samples,
            SolveFlags.Seed,
            Report,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        foreach (var option in runnerOptions.Append(Reschedule).Concat(SolveFlags.OfMethod))
            command.Add(option);
        command.Validators.Add(result =>
        {
            if (result.GetResult(Reschedule) is { Implicit: false })
                SolveFlags.CheckTogether(result);
            else if (
                SolveFlags.OfMethod.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is
                { } idle
            )
                result.AddError($"{idle.Name} belongs to --reschedule. Add that, or leave {idle.Name} out.");
        });
        return command;
    }

    public static ExitStatus Run(Output output, ParseResult parsed, RunnerSource runners)
    {
        using var interruption = new Interruption();
        var path = parsed.GetRequiredValue(CommonArguments.Case);
        var folder = parsed.GetRequiredValue(Folder);
        var reschedules = parsed.GetValue(Reschedule);
        var caseFile = CommonArguments.CaseIn(parsed);
        var saved = reschedules
            ? new SavedResult(caseFile, stated => [SavedRun.ReadWithoutTables(folder, stated)])
            : new SavedResult(caseFile, folder, parsed.GetValue(CommonArguments.DecimalMark));
        if (saved.Runs is not [{ Case: { } @case, Errors.IsEmpty: true } run])
            return output.Refuse(saved.Errors, saved.Warnings);
        InputProblem[] doubts = [.. Doubts(@case, run.Audit, caseFile.Path, folder)];
        Output.Warn(doubts);
        if (
            parsed.GetValue(Report)
            && Problems.OfWriting(folder, () => ResultFolder.Prepare(folder, ReportFile.Simulation)) is { } unusable
        )
            return output.Refuse([unusable], saved.Warnings);

        var solve = reschedules ? SolveFlags.Read(parsed) with { Threads = 1 } : null;
        var job = new Job(
            saved.File.Source!,
            run.Schedule,
            solve,
            parsed.GetValue(Samples) ?? Defaults.Samples,
            parsed.GetValue(SolveFlags.Seed) ?? Defaults.Seed
        )
        {
            RolledFrom = run.RolledFrom is { } start ? StartFile.Text(start) : null,
        };
        var batch = new SavedBatch(folder, job, @case);
        output.MuteNativeCode();
        Experiment experiment;
        try
        {
            experiment = new Experiment(@case, job.Schedule, job.Solve, job.Samples, job.Seed);
            batch.Run(
                experiment.Blocks,
                runners(job, experiment, interruption.Token).GetAwaiter().GetResult(),
                interruption.Token
            );
        }
        catch (UnsupportedCaseException refusal)
        {
            return output.Refuse(Problems.In(path, refusal.Problems), saved.Warnings);
        }
        catch (Exception stop) when (stop is OperationCanceledException or RunnerLostException)
        {
            if (stop is RunnerLostException)
                Output.Note($"error: {stop.Message}");
            return Answer(
                "interrupted",
                ExitStatus.NoSchedule,
                [$"Stopped after {batch.Tally.Samples:N0} of {job.Samples:N0} samples. Run the same command to go on."]
            );
        }

        var report = experiment.Report(batch.Tally);
        if (parsed.GetValue(Report) && report.Cost is not null)
        {
            var page = new Attachment(ReportFile.Simulation, file =>
                StudyReports.WriteSimulationHtml(file, report, [.. saved.Warnings, .. doubts])
            );
            var isWritten = false;
            if (Problems.OfWriting(folder, () => isWritten = ResultFolder.Attach(run, [page])) is { } unwritten)
                return output.Refuse([unwritten], saved.Warnings);
            if (!isWritten)
            {
                doubts =
                [
                    .. doubts,
                    new()
                    {
                        File = folder,
                        Message =
                            $"another run has replaced the results meanwhile, so {page.File.Name} is not "
                            + "written. Simulate again for a page of the new ones.",
                    },
                ];
                Output.Warn([doubts[^1]]);
            }
        }

        return report.Cost is null
            ? Answer("no_schedule", ExitStatus.NoSchedule, ["No schedule was found for any sample."])
            : Answer("done", ExitStatus.Done, SimulationText.Lines(@case, report));

        ExitStatus Answer(string status, ExitStatus exit, IEnumerable<string> lines)
        {
            output.Answer(
                () =>
                    JsonText.Object(json =>
                    {
                        json.WriteString("status", status);
                        json.WriteString("mode", reschedules ? "reschedule" : "replay");
                        json.WriteNumber("seed", job.Seed);
                        SimulationJson.Write(json, batch.Tally.Report(@case));
                        json.WriteProblems("warnings", [.. saved.Warnings, .. doubts]);
                    }),
                lines
            );
            return exit;
        }
    }

    private static IEnumerable<InputProblem> Doubts(Case @case, AuditReport? audit, string path, string folder)
    {
        if (audit is null)
            yield break;
        if (audit.Violations.Length is > 0 and var count)
            yield return new()
            {
                File = folder,
                Message =
                    $"the schedule has {Words.Count(count, "violation")} of this case, and is replayed as it "
                    + "stands. 'penstock check' lists them.",
            };
        if (
            !@case
                .Buses.SelectMany(bus => bus.DemandSdMW)
                .Concat(@case.ThermalUnits.SelectMany(unit => unit.CostSd))
                .Any(sd => sd > 0) && @case.Reservoirs.All(reservoir => reservoir.RandomInflow is null)
        )
            yield return new()
            {
                File = path,
                Message =
                    "nothing in the case is random, so every sample is the same. Give demand_sd_mw, cost_sd "
                    + "or a random inflow.",
            };
    }
}
