using System.CommandLine;
using System.CommandLine.Parsing;
using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Rolling;

namespace Penstock.Cli.Flags;

/// <summary>The options with which <c>solve</c> and <c>bids</c> start from an earlier result.</summary>
internal static class RollFlags
{
    private const int MostTold = 10;

    // Enough to show a difference of more than the audit's tolerance.
    private const int Digits = 8;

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

    private static Option<string> KeepVolumes { get; } =
        new("--keep-volumes")
        {
            Description =
                "With --from: start from the volumes and batteries' energies that the case states, "
                + "or only from those of these items.",
            HelpName = "NAME,...",
            Arity = ArgumentArity.ZeroOrOne,
        };

    public static IEnumerable<Option> All => [From, At, Replan, KeepVolumes];

    public static void CheckTogether(CommandResult command)
    {
        var periods = new[] { At, Replan }.Where(option => command.GetResult(option) is not null).ToList();
        if (periods.Count > 1)
            command.AddError("--at starts a next case, and --replan the rest of the same one. Keep one.");
        else if (
            command.GetResult(From) is null
            && All.FirstOrDefault(option => command.GetResult(option) is not null) is { } idle
        )
            command.AddError($"{idle.Name} needs earlier results. Add --from DIR.");
    }

    /// <summary>The case started from the earlier results; null if none are named.</summary>
    public static RolledCase? Roll(ParseResult parsed, string path, Case @case)
    {
        if (parsed.GetValue(From) is not { } folder)
            return null;
        var rolled = parsed.GetValue(Replan) is { } first
            ? ResultFolder.Replan(folder, @case, first - 1)
            : ResultFolder.Continue(folder, @case, parsed.GetValue(At) - 1);
        if (parsed.GetResult(KeepVolumes) is { } kept)
            rolled = rolled.KeepingVolumes(kept.Tokens is [var names] ? Names(names.Value, rolled) : []);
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

        foreach (var note in Notes(rolled, folder))
            Output.Note(Words.Printable(note));
        return new()
        {
            Case = rolled.Case,
            WarmStart = rolled.WarmStart,
            Errors = [.. Problems.In(path, rolled.Errors)],
            Warnings = [.. Problems.In(path, rolled.Warnings.Concat(Replaced(rolled, folder)))],
        };
    }

    // A name may hold a comma itself.
    private static string[] Names(string text, RolledCase rolled) =>
        rolled.Storage.Any(store => store.Item == text) ? [text] : text.Split(',', StringSplitOptions.TrimEntries);

    // A case that is re-planned from a later period states its volumes for another moment.
    private static IEnumerable<InputProblem> Replaced(RolledCase rolled, string folder)
    {
        var replaced = rolled
            .Storage.Where(store =>
                store is { Differs: true, IsKept: false } && rolled.HorizonOffset?.SkippedPeriods == 0
            )
            .OrderByDescending(store => Math.Abs(store.Stated - store.Planned))
            .ToList();
        foreach (var store in replaced.Take(MostTold))
            yield return new()
            {
                Component = store.Component,
                Item = store.Item,
                Field = store.Field,
                Message =
                    $"the stated {Amount(store.Stated, store)} is replaced by "
                    + $"{Amount(store.Planned, store)}, which the "
                    + $"plan in {folder} leaves. If it is a measurement, keep it with {KeepVolumes.Name}.",
            };
        if (replaced.Count > MostTold)
            yield return new()
            {
                Message =
                    $"{Words.Count(replaced.Count - MostTold, "further stated value")} differ less, and are replaced too. start.json has those that hold.",
            };
    }

    private static IEnumerable<string> Notes(RolledCase rolled, string folder)
    {
        string[] kept =
        [
            .. from store in rolled.Storage
            where store is { Differs: true, IsKept: true }
            select $"{Words.Quote(store.Item)} at {Amount(store.Stated, store)} (planned: {Words.Number(store.Planned, Digits)})",
        ];
        if (kept.Length > 0)
            yield return $"Kept as stated: {Words.List(kept, most: MostTold)}.";
        if (rolled is not { HorizonOffset.SkippedPeriods: 0, Start: { } start })
            yield break;
        foreach (var (key, items) in start.ReplacedKeys())
            yield return $"The stated {key} of {Words.List([.. items.Select(Words.Quote)], most: 5)} is replaced from {folder}.";
    }

    private static string Amount(double value, InitialStorage store) => $"{Words.Number(value, Digits)} {store.Unit}";

    private static Option<int?> Period(string flag, string description) =>
        CommonArguments.Number(flag, "PERIOD", description, 1, "the number of a period, from 1");
}
