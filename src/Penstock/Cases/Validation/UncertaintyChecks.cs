using Penstock.Cases.Inflows;

namespace Penstock.Cases.Validation;

/// <summary>Probabilities, random inflows and their correlation.</summary>
internal static class UncertaintyChecks
{
    public static void Run(Case @case, Findings findings, Names buses, Names reservoirs)
    {
        CheckLevel(findings, Place.Root["service_level"], @case.ServiceLevel);
        foreach (var (i, bus) in @case.Buses.Index())
        {
            if (bus.ServiceLevel is not null && @case.ServiceLevel is null)
                findings.Error(
                    buses[i]["service_level"],
                    "replaces the case's own service_level, but there is none. Add one at the top level."
                );
            else
                CheckLevel(findings, buses[i]["service_level"], bus.ServiceLevel);
        }

        var first = @case.Reservoirs.FirstOrDefault(reservoir =>
            reservoir.RandomInflow is { Family: null, Series.Length: > 0 }
        );
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var place = reservoirs[i];
            CheckLevel(findings, place["reliability"], reservoir.Reliability);
            if (reservoir.RandomInflow is { Family: { } family } inflow)
                CheckParameters(findings, place["inflow"], inflow, family);
            else if (reservoir.RandomInflow is { } ensemble)
                CheckEnsemble(findings, place["inflow"]["ensemble"], ensemble.Series, first);
            else if (reservoir.Reliability is not null)
                findings.Warn(place["reliability"], "has no effect, since the inflow is not random.");
        }

        CheckCorrelation(
            findings,
            Place.Root["inflow_correlation"],
            @case.InflowCorrelation,
            @case.Reservoirs.Count(reservoir => reservoir.RandomInflow?.Family is not null)
        );
    }

    private static void CheckLevel(Findings findings, Place place, Series? level)
    {
        if (level is null || !findings.Check(place, level, Allowed.Any))
            return;
        foreach (var (t, value) in level.Index().Where(period => period.Item is <= 0 or >= 1).Take(1))
            findings.Error(
                level.IsConstant ? place : place[t],
                $"{Words.Number(value)} must lie strictly between 0 and 1. Write 95% as 0.95."
            );
    }

    private static void CheckParameters(Findings findings, Place place, InflowDistribution inflow, Family family)
    {
        if (
            family.Keys.Where((key, k) => !findings.Check(place[key], inflow.Series[k], Allowed.Any)).ToList() is not []
        )
            return;
        for (var (t, length) = (0, inflow.Length); t < length; t++)
        {
            if (family.Fault(inflow.ValuesIn(t)) is not var (k, reason))
                continue;
            var at = place[family.Keys[k]];
            findings.Error(inflow.Series[k].IsConstant ? at : at[t], $"{Words.Number(inflow.Series[k][t])} {reason}.");
            return;
        }

        if (!inflow.Mean.All(mean => Math.Abs(mean) <= CaseLimits.Magnitude))
            findings.Error(
                place,
                $"has a mean beyond {Words.Number(CaseLimits.Magnitude)}. Check the parameters' units and signs."
            );
    }

    private static void CheckEnsemble(Findings findings, Place place, Series[] members, Reservoir? first)
    {
        if (members.Length == 0)
            findings.Error(place, "has no members. Give at least one series.");
        else if (first!.RandomInflow!.Series.Length is var count && count != members.Length)
            findings.Error(
                place,
                $"has {Words.Count(members.Length, "member")}, but that of {Words.Quote(first.Name)} has "
                    + $"{count}. Members are matched by number: give each ensemble as many."
            );

        // Members tend to share a fault, so the first with one speaks for all.
        for (var m = 0; m < members.Length; m++)
        {
            if (!findings.Check(place[m], members[m], Allowed.Any))
                return;
        }
    }

    private static void CheckCorrelation(Findings findings, Place place, InflowCorrelation correlation, int count)
    {
        if (correlation.InTime is not (>= 0 and <= 1))
            findings.Error(place["in_time"], $"{Words.Number(correlation.InTime)} must be from 0 to 1.");
        if (count == 0 && findings.IsWritten(place) == true)
            findings.Warn(place, "has no effect, since no inflow has a distribution.");
        var matrix = correlation.BetweenReservoirs;
        var at = place["between_reservoirs"];
        if (matrix.IsEmpty)
            return;
        if (matrix.Length != count || matrix.Any(row => row.Length != count))
            findings.Error(
                at,
                $"must have {Words.Count(count, "row")} of {count}: one for each reservoir whose inflow has a "
                    + "distribution. Or give one number for every pair."
            );
        else if (
            matrix
                .Where(
                    (row, i) =>
                        row[i] != 1 || row.Where((value, j) => !(Math.Abs(value) <= 1) || value != matrix[j][i]).Any()
                )
                .Any()
        )
            findings.Error(at, "must hold correlations from -1 to 1, symmetric about a diagonal of ones.");
        else if (correlation.Factor() is null)
            findings.Error(
                at,
                "is not positive semidefinite, so no inflows can be correlated so. Move the correlations towards zero."
            );
    }
}
