using System.CommandLine;
using System.CommandLine.Parsing;
using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Rolling;

namespace Penstock.Cli.Flags;

/// <summary>The options with which <c>penstock solve</c> starts from an earlier result.</summary>
internal static class RollFlags
{
    private static Option<string> From { get; } =
        new("--from")
        {
            Description =
                "Start in the state that these earlier results leave: "
                + "at the case's start time or, without times, at their end.",
            HelpName = "DIR",
            Validators =
            {
                result =>
                {
                    if (result.Tokens is [{ Value: "" or ['-', '-', ..] }])
                        result.AddError("--from takes the name of a folder.");
                },
            },
        };

    private static Option<int?> At { get; } =
        Period("--at", "With --from: the period of the earlier results at which the case begins.");

    private static Option<int?> Replan { get; } =
        Period("--replan", "With --from: schedule only the rest of the case, from this period of it.");

    public static IEnumerable<Option> All => [From, At, Replan];

    public static void CheckTogether(CommandResult command)
    {
        var periods = new[] { At, Replan }.Where(option => command.GetResult(option) is not null).ToList();
        if (periods.Count > 1)
            command.AddError("--at starts a next case, and --replan the rest of the same one. Keep one.");
        else if (periods is [var period] && command.GetResult(From) is null)
            command.AddError($"{period.Name} needs earlier results. Add --from DIR.");
    }

    /// <summary>The case started from the earlier results; null if none are named.</summary>
    public static RolledCase? Roll(ParseResult parsed, string path, Case @case)
    {
        if (parsed.GetValue(From) is not { } folder)
            return null;
        var rolled = parsed.GetValue(Replan) is { } first
            ? ResultFolder.Replan(folder, @case, first - 1)
            : ResultFolder.Continue(folder, @case, parsed.GetValue(At) - 1);
        if (rolled.HorizonOffset is var (done, skipped))
        {
            var where = done == rolled.EarlierPeriods ? "the end" : $"period {done + 1}";
            Output.Note(
                Words.Printable(
                    $"Starting at {where} of "
                        + $"{folder}.{(skipped > 0 ? $" Period {skipped + 1} of the case is period 1 from here on." : "")}"
                )
            );
        }

        return new()
        {
            Case = rolled.Case,
            WarmStart = rolled.WarmStart,
            Errors = [.. Problems.In(path, rolled.Errors)],
            Warnings = [.. Problems.In(path, rolled.Warnings)],
        };
    }

    private static Option<int?> Period(string flag, string description) =>
        CommonArguments.Number(flag, "PERIOD", description, 1, "the number of a period, from 1");
}
