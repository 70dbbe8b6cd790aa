using Penstock.Cases;

namespace Penstock.Methods.Explaining;

/// <summary>An <see cref="Infeasibility"/> in words.</summary>
internal static class InfeasibilityText
{
    // Beyond this many items with the same key, one line stands for all.
    private const int MostAlike = 3;
    private const int MostAmounts = 6;

    public static IEnumerable<string> Lines(Infeasibility why)
    {
        foreach (var (k, conflict) in why.Conflicts.Index())
        {
            yield return $"{(k == 0 ? "These limits cannot" : "Nor can these")} all hold{Condition(conflict)}"
                + (conflict.IsIrreducible ? ". Easing any one ends this conflict" : ". Some of them may play no part")
                + (
                    conflict.Limits.Any(limit => limit.Action == LimitAction.None)
                    && conflict.Limits.Any(limit => !limit.Amounts.IsEmpty)
                        ? "; on the true curves it may take more:"
                        : ":"
                );
            foreach (var line in Lines(conflict.Limits))
                yield return line;
        }

        if (why.Conflicts.IsEmpty)
            yield return "The conflict could not be traced to particular limits.";
        if (why.Remedy.IsEmpty)
            yield break;
        yield return why.Remedied is null
            ? "These changes together are an estimate of the least that is needed. No schedule has been found "
                + "with them, so they may fall short:"
            : $"With {(why.Remedy.Length > 1 ? "these changes together" : "this change")}, the case has a schedule:";
        foreach (var line in Lines(why.Remedy, mostAlike: 20))
            yield return line;
    }

    /// <summary>A conflict in one sentence, at its first limit.</summary>
    public static InputProblem Reason(Conflict conflict)
    {
        var first = conflict.Limits[0];
        var others = conflict.Limits.Skip(1).Select(limit => $"{Name(limit)}{When(limit)}").ToList();
        var fault =
            others.Count == 0
                ? "with the balances of water and power"
                : "together with "
                    + $"{string.Join("; ", others.Take(5))}{(others.Count > 5 ? $"; and {others.Count - 5} more" : "")}";
        return new()
        {
            Component = first.Component,
            Item = first.Item,
            Field = first.Field,
            Message = $"cannot hold{When(first)} {fault}.",
        };
    }

    private static string Condition(Conflict conflict) =>
        conflict.Cause switch
        {
            ConflictCause.WholeUnits => " with each unit wholly on or off",
            ConflictCause.Curves => " on the true curves",
            _ => "",
        };

    private static IEnumerable<string> Lines(IEnumerable<LimitChange> changes, int mostAlike = MostAlike)
    {
        foreach (
            var alike in changes.GroupBy(change => (change.Component, Key: change.Field.Split("].")[^1], change.Action))
        )
        {
            if (alike.Count() <= mostAlike)
            {
                foreach (var change in alike)
                    yield return $"  {Name(change)}{When(change)}: {Advice(change)}";
                continue;
            }

            var items = alike.Select(change => Words.Quote(change.Item!)).Distinct().ToList();
            var all = alike.First() with
            {
                Periods = [.. alike.SelectMany(change => change.Periods).Distinct().Order()],
                Values = [],
                Amounts = [],
            };
            var least = alike.SelectMany(change => change.Amounts).DefaultIfEmpty(double.NaN).Min();
            yield return $"  {alike.Key.Component} {Words.List(items, most: MostAlike)}, {alike.Key.Key}{When(all)}: {Advice(all)}"
                + (
                    double.IsNaN(least)
                        ? ""
                        : $" by {Words.Number(least)} {all.Unit}".TrimEnd() + " or more; the summary has each"
                );
        }
    }

    private static string Name(LimitChange change) => Words.Key(change.Component, change.Item, change.Field);

    private static string When(LimitChange change) =>
        change.Periods.IsEmpty ? "" : $" in {Words.Periods(change.Periods)}";

    private static string Advice(LimitChange change)
    {
        if (change.Action is LimitAction.None or LimitAction.Remove)
            return change.Action == LimitAction.None ? "a curve, which cannot be eased" : "remove it";
        var verb = change.Action == LimitAction.Lower ? "lower it" : "raise it";
        var by =
            change.Amounts.Length > MostAmounts
                ? $"{Words.Number(change.Amounts.Min())} to {Words.Number(change.Amounts.Max())}"
                : Words.List([.. change.Amounts.Select(amount => Words.Number(amount))]);
        if (change.Amounts.IsEmpty)
            return verb;
        var advice = $"{verb} by {by} {change.Unit}".TrimEnd();
        if (
            change.Action == LimitAction.Lower
            && change.Amounts is [var needed]
            && needed > change.Values.Min()
            && change.Component != Constraints.Component.List
        )
            return $"even 0 is not enough; it would have to fall by {by} {change.Unit}".TrimEnd();
        return change is { Values: [var value], Amounts: [var amount] }
            ? $"{advice}, from {Words.Number(value, 9)} to "
                + $"{Words.Number(value + (change.Action == LimitAction.Lower ? -amount : amount), 9)}"
            : advice;
    }
}
