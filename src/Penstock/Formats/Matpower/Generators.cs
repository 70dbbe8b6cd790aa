using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.Matpower;

/// <summary>A MATPOWER file's generators, with their costs and ramps, as components of a case.</summary>
internal sealed class Generators(Case @case, bool mustRun, List<InputProblem> warnings)
{
    private const int Points = 1;
    private const int Coefficients = 2;

    private readonly List<ThermalUnit> units = [];
    private readonly List<Market> markets = [];
    private readonly Dictionary<string, double> addedDemandMW = [];
    private readonly List<(TableRow Row, string Column, string Message)> doubts = [];

    /// <summary>Cost rows beyond the generators' own price reactive power, which a schedule does not set.</summary>
    public Case AddedToCase(TableRow[] generators, TableRow[] costs)
    {
        foreach (var row in costs.Length == 0 ? [] : generators)
        {
            var hasLimits = HasUsableLimits(row);
            if (costs.ElementAtOrDefault(row.Number - 1) is not { } cost)
                row.Refuse("GEN_BUS", "this generator has no row in mpc.gencost. Add one.");
            else if (Curve(cost) is { } curve && hasLimits)
                Add(row, cost, curve);
        }

        foreach (var alike in doubts.GroupBy(doubt => doubt.Message))
        {
            var (row, column, message) = alike.First();
            warnings.Add(row.Problem(column, message + TableRow.MoreLikeIt(alike.Count() - 1)));
        }

        return @case with
        {
            ThermalUnits = [.. @case.ThermalUnits, .. units],
            Markets = [.. @case.Markets, .. markets],
            Buses = [.. @case.Buses.Select(WithAddedDemand)],
        };
    }

    private Bus WithAddedDemand(Bus bus) =>
        addedDemandMW.TryGetValue(bus.Name, out var addedMW)
            ? bus with
            {
                DemandMW = bus.DemandMW.Map(mw => mw + addedMW),
            }
            : bus;

    private static bool HasUsableLimits(TableRow row)
    {
        var minMW = row.Limit("PMIN");
        if (double.IsNegativeInfinity(minMW))
        {
            row.Refuse(
                "PMIN",
                "is -Inf, so the generator could take any amount of power, and a schedule on an AC network "
                    + "needs a limit. "
                    + "Give a finite PMIN, or set generators: none and list the units in the case."
            );
            return false;
        }

        bool IsOrdered(double mw) => !double.IsInfinity(mw) && !(mw > row.Limit("PMAX"));
        return IsOrdered(row.Read("PMIN", IsOrdered, "is infinite or above PMAX"));
    }

    private void Add(TableRow row, TableRow cost, CostCurve curve)
    {
        var rampMWPerH = RampMWPerH(row);
        var unit = new ThermalUnit
        {
            Name = $"G{row.Number}",
            Bus = Words.Number(row["GEN_BUS"]),
            MinMW = row.Limit("PMIN"),
            MaxMW = row.Limit("PMAX"),
            MustRun = mustRun,
            Cost = curve,
            StartupCost = cost["STARTUP"],
            ShutdownCost = cost["SHUTDOWN"],
            RampUpMWPerH = rampMWPerH,
            RampDownMWPerH = rampMWPerH,
            RampsWhenSwitching = double.IsFinite(rampMWPerH),
        };
        if (unit.MinMW < 0)
            AddLoad(row, unit with { MustRun = true });
        else
            units.Add(unit);
    }

    private void AddLoad(TableRow row, ThermalUnit unit)
    {
        if (!mustRun && (unit.MaxMW < 0 || unit.Cost.PerHour(0) > 0))
            doubts.Add((row, "PMIN", "is negative, so the generator stays on, although the others are switchable."));
        if (unit.MaxMW == 0 && (row.Limit("QMIN") != 0 || row.Limit("QMAX") != 0))
            doubts.Add(
                (
                    row,
                    "PMIN",
                    "makes this a dispatchable load. Its reactive power does not follow its active power, as "
                        + "it does in MATPOWER's optimal power flow."
                )
            );

        var canRampBind =
            @case.Periods > 1 && @case.StepH.Any(hours => unit.RampUpMWPerH * hours < unit.MaxMW - unit.MinMW);
        if (!canRampBind && DispatchableLoad.AsMarkets(unit) is { } buyers)
        {
            markets.AddRange(buyers);
            if (DispatchableLoad.GeneratingPart(unit) is { } generating)
                units.Add(generating);
        }
        else if (@case.ShortageCost is null)
        {
            units.Add(DispatchableLoad.AboveMinimum(unit));
            addedDemandMW[unit.Bus] = addedDemandMW.GetValueOrDefault(unit.Bus) - unit.MinMW;
            doubts.Add(
                (
                    row,
                    "PMIN",
                    "is negative, and no market has this cost, ramp or PMAX. "
                        + "So the results count the whole of -PMIN as demand at the bus, and give the unit's power "
                        + "above PMIN."
                )
            );
        }
        else
        {
            row.Refuse(
                "PMIN",
                "is negative, and no market has this cost, ramp or PMAX. "
                    + "Its load would count as demand, which shortage_cost could shed even while it is not drawn. "
                    + "Remove shortage_cost, or set generators: none and list the units and markets in the case."
            );
        }
    }

    // RAMP_30 and RAMP_10 are MW in 30 and in 10 minutes, and RAMP_AGC is MW a minute (MATPOWER's idx_gen). Its
    // scheduler MOST limits the change between periods to 2·RAMP_30 an hour. Zero is how files leave a column unset.
    private double RampMWPerH(TableRow row)
    {
        var inOneMinute = Rate("RAMP_AGC");
        var inTenMinutes = Rate("RAMP_10");
        var inThirtyMinutes = Rate("RAMP_30");
        if (inOneMinute > 0 && inOneMinute == inTenMinutes && inOneMinute == inThirtyMinutes)
            return Assumed(
                "RAMP_30",
                60 * inOneMinute,
                "repeats RAMP_AGC, as RAMP_10 does, so it is read as MW a minute"
            );
        if (inThirtyMinutes > 0)
            return 2 * inThirtyMinutes;
        if (inTenMinutes > 0)
            return Assumed(
                "RAMP_10",
                6 * inTenMinutes,
                "is given without RAMP_30, so the ramp limit is 6 times it an hour"
            );
        if (inOneMinute > 0)
            return Assumed(
                "RAMP_AGC",
                60 * inOneMinute,
                "is given without RAMP_30, so the ramp limit is 60 times it an hour"
            );
        return double.PositiveInfinity;

        double Rate(string column) => row.Has(column) ? row.Read(column, mw => mw >= 0, "is not zero or more") : 0;

        double Assumed(string column, double mwPerH, string how)
        {
            if (@case.Periods > 1 && double.IsFinite(mwPerH))
                doubts.Add((row, column, $"{how}. For another limit, give RAMP_30 as the MW in 30 minutes."));
            return mwPerH;
        }
    }

    // NCOST says how much of the row counts; the rest is padding. Coefficients come highest power first.
    private static CostCurve? Curve(TableRow row)
    {
        var model = row.Read("MODEL", x => x is Points or Coefficients, "is not 1 or 2");
        var values = row.From("COST");
        var each = model == Points ? 2 : 1;
        bool Fits(double n) => double.IsInteger(n) && n >= 0 && each * n <= values.Length;
        var count = row.Read(
            "NCOST",
            Fits,
            $"is not a count that fits the row's {Words.Count(values.Length, "value")}"
        );
        if (!Fits(count))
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
