using Penstock.Cases.Limits;

namespace Penstock.Cases.Validation;

/// <summary>Soft limits.</summary>
internal static class SoftLimitChecks
{
    public static void Run(Case @case, Findings findings)
    {
        if (@case.SoftLimits.IsEmpty)
            return;
        var names = new Names(findings, "soft_limits", "soft limit", @case.SoftLimits.Select(soft => soft.Name));
        var keys = Softenable.All.Select(key => key.Kind.Key).Distinct().ToList();
        Dictionary<(string Key, string? Item), string> taken = [];
        foreach (var (k, soft) in @case.SoftLimits.Index())
        {
            var place = names[k];
            findings.Check(place["penalty"], soft.Penalty, Allowed.NonNegative);
            findings.Check(place["max_breach"], soft.MaxBreach, Allowed.UpperLimit);
            if (!keys.Contains(soft.Limit))
            {
                findings.Error(
                    place["limit"],
                    $"{Words.Quote(soft.Limit)} is not a limit that can be soft. {(Spelling.Nearest(soft.Limit, keys).Count > 0 ? Spelling.Advice(soft.Limit, keys) : $"Use {Words.List(keys, "or")}.")}"
                );
                continue;
            }

            var limits = Softenable.Of(@case, soft).ToList();
            var byName = limits.ToLookup(limit => limit.Name);
            foreach (var (i, item) in soft.Items.Index())
            {
                if (!byName.Contains(item))
                    findings.Error(
                        place["items"][i],
                        $"nothing named {Words.Quote(item)} has a {soft.Limit} that can be soft. {Advice(@case, soft, item)}"
                    );
                else if (byName[item].Select(limit => limit.Key).Distinct().Count() > 1)
                    findings.Error(
                        place["items"][i],
                        $"{Words.Quote(item)} names more than one kind of item with a {soft.Limit}. Rename one of them."
                    );
                else if (!byName[item].Any(limit => limit.Key.IsGiven(@case, limit.Item)))
                    findings.Warn(place["items"][i], $"has no effect, since {Words.Quote(item)} has no {soft.Limit}.");
                Take(item, place["items"][i]);
            }

            if (soft.Items.IsEmpty)
                Take(null, place["limit"]);
            if (soft.Items.IsEmpty && !limits.Any(limit => limit.Key.IsGiven(@case, limit.Item)))
                findings.Warn(
                    place["limit"],
                    $"has no effect, since the case has no {soft.Limit}{(soft.Limit == Kinds.Reserve.Key ? " of the system" : "")}."
                );

            // The size of a pump bounds what markets and units can be asked for.
            if (
                soft.Limit == Kinds.WayMax.Key
                && soft.MaxBreach.Any(double.IsPositiveInfinity)
                && limits.Find(limit => @case.Waterways[limit.Item].MWPerFlow != 0 && IsLeftTo(soft, limit.Name))
                    is { Name: { } pump }
            )
                findings.Error(
                    place["max_breach"],
                    $"is missing, but {Words.Quote(pump)} is a pump. Give the most that it can take beyond its max_flow."
                );

            void Take(string? item, Place at)
            {
                if (!taken.TryAdd((soft.Limit, item), soft.Name))
                    findings.Error(
                        at,
                        $"this {soft.Limit} is already made soft by {Words.Quote(taken[(soft.Limit, item)])}. Keep one."
                    );
            }
        }

        bool IsLeftTo(SoftLimit soft, string item) =>
            !soft.Items.IsEmpty
            || !@case.SoftLimits.Any(other => other.Limit == soft.Limit && other.Items.Contains(item));
    }

    private static string Advice(Case @case, SoftLimit soft, string item) =>
        Softenable
            .All.Where(key => key.Kind.Key == soft.Limit)
            .SelectMany(key => key.Names(@case))
            .OfType<string>()
            .ToList()
            is [_, ..] known
            ? Spelling.Advice(item, known)
            : "Remove it.";
}
