using System.CommandLine;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Methods.Explaining;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock explain</c>.</summary>
internal static class ExplainCommand
{
    public static Command Create(Output output)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that holds the schedule's tables." };
        var bus = new Option<string>("--bus")
        {
            Description = "The bus of the price. A case with one bus needs none.",
            HelpName = "NAME",
        };
        var period = CommonArguments.Number<int>(
            "--period",
            "N",
            "The period of the price, from 1.",
            1,
            "a period, counted from 1"
        );
        period.Required = true;
        var command = new Command(
            "explain",
            "Trace a price to what moves for one more MW, and to the limits that bind."
        )
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            folder,
            bus,
            period,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                CommonArguments.CaseIn(parsed),
                parsed.GetRequiredValue(folder),
                parsed.GetValue(bus),
                parsed.GetValue(period)!.Value - 1,
                parsed.GetValue(CommonArguments.DecimalMark)
            )
        );
        return command;
    }

    private static ExitStatus Run(
        Output output,
        CaseFile caseFile,
        string folder,
        string? bus,
        int period,
        char? decimalMark
    )
    {
        var saved = new SavedResult(caseFile, folder, decimalMark);
        if (saved.Runs is not [{ Case: { } @case } run])
            return output.Refuse(saved.Errors, saved.Warnings);
        bus ??= @case.Buses is [var only] ? only.Name : null;
        InputProblem[] errors =
        [
            .. Faults(@case, bus, period).Select(message => new InputProblem { Message = message }),
            .. saved.Errors,
        ];
        if (errors.Length > 0 || bus is null || run is not { Schedule: { } schedule, Audit: { } audit })
            return output.Refuse(errors, saved.Warnings);
        if (audit.Violations is [var first, ..])
            return output.Refuse(
                [
                    new()
                    {
                        File = folder,
                        Message =
                            $"the schedule is not feasible, so it has no prices: {first.Message}. penstock "
                            + "check lists all violations.",
                    },
                ],
                saved.Warnings
            );

        PriceExplanation why;
        try
        {
            output.MuteNativeCode();
            why = PriceExplanation.Of(@case, schedule, bus, period);
        }
        catch (UnsupportedCaseException refusal)
        {
            return output.Refuse(Problems.In(caseFile.Path, refusal.Problems), saved.Warnings);
        }

        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    PriceFigures.Write(json, why, bus, period);
                    json.WriteProblems("warnings", saved.Warnings);
                }),
            PriceFigures.Lines(why, bus, period)
        );
        return ExitStatus.Done;
    }

    private static IEnumerable<string> Faults(Case @case, string? bus, int period)
    {
        var names = @case.Buses.Select(known => known.Name).ToList();
        if (bus is null)
            yield return $"--bus is missing, and the case has {Words.Count(names.Count, "bus")}. "
                + $"Name one, such as {Words.Quote(names[0])}.";
        else if (!names.Contains(bus))
            yield return $"--bus: no bus is named {Words.Quote(bus)}. {Spelling.Advice(bus, names)}";
        if (period >= @case.Periods)
            yield return $"--period: {period + 1} is beyond the last period, {@case.Periods}.";
    }
}
