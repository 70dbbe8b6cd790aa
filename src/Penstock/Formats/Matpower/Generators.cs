using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.Matpower;

/// <summary>A MATPOWER file's generators and their costs as thermal units.</summary>
internal static class Generators
{
    private const int Points = 1;
    private const int Coefficients = 2;

    /// <summary>Cost rows beyond the generators' own price reactive power, which a schedule does not set.</summary>
    public static ImmutableArray<ThermalUnit> AsUnits(TableRow[] generators, TableRow[] costs, bool mustRun)
    {
        var units = ImmutableArray.CreateBuilder<ThermalUnit>();
        foreach (var row in costs.Length == 0 ? [] : generators)
        {
            var minMW = row.Read(
                "PMIN",
                mw => mw >= 0 && mw <= row.Limit("PMAX") && double.IsFinite(mw),
                "is not from 0 to PMAX, as a thermal unit's least power must be"
            );
            if (costs.ElementAtOrDefault(row.Number - 1) is not { } cost)
            {
                row.Refuse("GEN_BUS", "this generator has no row in mpc.gencost. Add one.");
            }
            else if (Curve(cost) is { } curve)
            {
                units.Add(
                    new()
                    {
                        Name = $"G{row.Number}",
                        Bus = Words.Number(row["GEN_BUS"]),
                        MinMW = minMW,
                        MaxMW = row.Limit("PMAX"),
                        MustRun = mustRun,
                        Cost = curve,
                        StartupCost = cost["STARTUP"],
                        ShutdownCost = cost["SHUTDOWN"],
                    }
                );
            }
        }

        return units.ToImmutable();
    }

    // NCOST says how much of the row counts; the rest is padding. Coefficients come highest power first.
    private static CostCurve? Curve(TableRow row)
    {
        var (model, values) = (row.Read("MODEL", x => x is Points or Coefficients, "is not 1 or 2"), row.From("COST"));
        var each = model == Points ? 2 : 1;
        bool Fits(double n) => double.IsInteger(n) && n >= 0 && each * n <= values.Length;
        if (
            row.Read("NCOST", Fits, $"is not a count that fits the row's {Words.Count(values.Length, "value")}")
                is var count
            && !Fits(count)
        )
            return null;
        values = values[..(each * (int)count)];
        if (model != Points)
            return CostCurve.FromPolynomial([.. Enumerable.Reverse(values)]);
        var points = values.Chunk(2).Select(point => (MW: point[0], Cost: point[1])).ToList();
        if (points.Count > 0 && points.Zip(points.Skip(1)).All(pair => pair.First.MW < pair.Second.MW))
            return CostCurve.FromPoints(points);
        row.Refuse(
            "COST",
            "the points are not in strictly rising order of power. Sort them, and let NCOST count only those in use."
        );
        return null;
    }
}
