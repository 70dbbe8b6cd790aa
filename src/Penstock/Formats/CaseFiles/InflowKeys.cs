using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Inflows;

namespace Penstock.Formats.CaseFiles;

/// <summary>Random inflows and their correlation in a case file.</summary>
internal static class InflowKeys
{
    private static readonly string[] Parameters = [.. Family.All.SelectMany(family => family.Keys).Distinct()];
    private static readonly string[] Names = [.. Family.All.Select(family => family.Name)];

    /// <summary>Null if it cannot be made; the reason has then been logged.</summary>
    public static InflowDistribution? ReadDistribution(Value inflow)
    {
        var f = inflow.Fields(["distribution", "ensemble", .. Parameters]);
        if (f["ensemble"] is { } ensemble)
        {
            foreach (var key in Parameters.Append("distribution"))
                f[key]?.Refuse("cannot stand beside ensemble. Keep one.");
            return InflowDistribution.Ensemble(ensemble.EachSeries());
        }

        var named = f.Required("distribution", $"Name one of {Words.List(Names, "or")}, or give an ensemble.");
        var name = named.OneOf(Names);
        if (Array.Find(Family.All, family => family.Name == name) is not { } family)
            return null;

        var takes = $"The {name} distribution takes {Words.List(family.Keys)}.";
        foreach (var key in Parameters.Except(family.Keys))
            f[key]?.Refuse($"does not belong here. {takes}");
        return new(family, [.. family.Keys.Select(key => f.Required(key, takes).Series())]);
    }

    public static InflowCorrelation ReadCorrelation(Value value, IEnumerable<Reservoir> reservoirs)
    {
        var f = value.Fields("in_time", "between_reservoirs");
        var places = Enumerable.Range(0, reservoirs.Count(reservoir => reservoir.RandomInflow?.Family is not null));
        if (f["between_reservoirs"] is { } between && places.Count() > FileLimits.CorrelatedInflows)
        {
            between.Refuse(
                $"ties {places.Count()} random inflows together; the most is {FileLimits.CorrelatedInflows}."
            );
            return new();
        }

        return new()
        {
            InTime = f.Number("in_time"),
            BetweenReservoirs = f["between_reservoirs"] switch
            {
                null => [],
                { IsScalar: true } one when one.Number() is var rho =>
                [
                    .. places.Select(i => (ImmutableArray<double>)[.. places.Select(j => i == j ? 1 : rho)]),
                ],
                var rows => rows.List<ImmutableArray<double>>(row => [.. row.Numbers()]),
            },
        };
    }
}
