using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Cases.Inflows;

namespace Penstock.Formats.CaseFiles;

/// <summary>Random inflows and their correlation in a case file.</summary>
internal static class InflowKeys
{
    private static readonly string[] Parameters = [.. Family.All.SelectMany(family => family.Keys).Distinct()];
    private static readonly string[] Names = [.. Family.All.Select(family => family.Name)];

    private static readonly Kind<ImmutableArray<Series>> Members = Kind.List(Kind.Series) with
    {
        Forms = [Form.Text, .. Kind.List(Kind.Series).Forms],
        Read = value => value.EachSeries(),
    };

    private static readonly Section Random = new([
        new("distribution", Kind.OneOf(Names), "", "The family of the inflow in each period"),
        new("ensemble", Members, "flow", "Equally likely series, or a table with one in each column"),
        .. Parameters.Select(name => new Key(name, Kind.Series, "", "A parameter of the distribution")),
    ]);

    private static readonly Kind<ImmutableArray<ImmutableArray<double>>> Matrix = Kind.List(Kind.Coefficients) with
    {
        Forms = [Form.Number, .. Kind.List(Kind.Coefficients).Forms],
        Read = ReadMatrix,
    };

    /// <summary>A series, or a distribution that is null if it has been refused.</summary>
    public static Kind<(Series Known, InflowDistribution? Random)> Inflow { get; } =
        new(
            [.. Kind.Series.Forms, new Form.Map(Random)],
            value => value.IsMap ? (0, ReadDistribution(value.Fields(Random))) : (value.Series(), null),
            (inflow, @case) =>
                inflow.Random is { } random ? Write(random, @case) : Kind.Series.Write(inflow.Known, @case)
        )
        {
            Timing = Kind.Series.Timing,
        };

    public static Section<InflowCorrelation> Correlation { get; } =
        new Section<InflowCorrelation>()
            .Key("in_time", c => c.InTime, Kind.Number, "", "From 0 to 1: the correlation over one hour")
            .Key("between_reservoirs", c => c.BetweenReservoirs, Matrix, "", "One number for every pair, or a matrix");

    private static InflowDistribution? ReadDistribution(Fields f)
    {
        if (f["ensemble"] is { } ensemble)
        {
            foreach (var key in Parameters.Append("distribution"))
                f[key]?.Refuse("cannot stand beside ensemble. Keep one.");
            return InflowDistribution.Ensemble(Members.Read(ensemble));
        }

        f.Required("distribution", $"Name one of {Words.List(Names, "or")}, or give an ensemble.");
        var name = f.Get<string>("distribution");
        if (Array.Find(Family.All, family => family.Name == name) is not { } family)
            return null;

        var takes = $"The {name} distribution takes {Words.List(family.Keys)}.";
        foreach (var key in Parameters.Except(family.Keys))
            f[key]?.Refuse($"does not belong here. {takes}");
        return new(family, [.. family.Keys.Select(key => f.Required(key, takes).Series())]);
    }

    private static JsonObject Write(InflowDistribution inflow, Case @case)
    {
        if (inflow.Family is not { } family)
            return new() { ["ensemble"] = Kind.Series.WriteEach(inflow.Series, @case) };
        var map = new JsonObject { ["distribution"] = family.Name };
        foreach (var (key, series) in family.Keys.Zip(inflow.Series))
            map[key] = Kind.Series.Write(series, @case);
        return map;
    }

    private static ImmutableArray<ImmutableArray<double>> ReadMatrix(Value value)
    {
        var count = value.Draft.Case.Reservoirs.Count(reservoir => reservoir.RandomInflow?.Family is not null);
        if (count > FileLimits.CorrelatedInflows)
        {
            value.Refuse($"ties {count} random inflows together; the most is {FileLimits.CorrelatedInflows}.");
            return [];
        }

        if (!value.IsScalar)
            return value.List(Kind.Coefficients.Read);
        var (rho, places) = (value.Number(), Enumerable.Range(0, count));
        return [.. places.Select(i => places.Select(j => i == j ? 1 : rho).ToImmutableArray())];
    }
}
