using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Methods.Thermal;

/// <summary>Synthetic units of 2 to 6 MW whose limits and ramps are all whole.</summary>
internal static class RandomUnits
{
    public static T Pick<T>(this Random random, params T[] options) => options[random.Next(options.Length)];

    public static ThermalUnit Draw(Random random, int periods, CostCurve cost, string name = "T")
    {
        var (any, on) = (double.PositiveInfinity, random.Pick(true, false));
        return new()
        {
            Name = name,
            MinMW = 2,
            MaxMW = 6,
            Cost = cost,
            MustRun = random.Next(6) == 0,
            ReserveMW = [.. Enumerable.Range(0, periods).Select(_ => random.Pick(0.0, 0, 0, 0, 1, 2))],
            ReserveWithinRamps = random.Pick(true, false),
            StartupCost = random.Pick(0, 4),
            ColdStarts = random.Pick(true, false) ? [new(3, 9)] : [],
            ShutdownCost = random.Pick(0, 3),
            MinUpH = random.Pick(0, 2, 2.5, 4),
            MinDownH = random.Pick(0, 1.5, 3),
            RampUpMWPerH = random.Pick(any, 1, 2),
            RampDownMWPerH = random.Pick(any, 1, 2),
            RampsWhenSwitching = random.Pick(true, false, false),
            StartupMW = random.Pick(any, 2, 4),
            ShutdownMW = random.Pick(any, 2, 3),
            Initial = random.Pick<ThermalState?>(
                null,
                new(on, random.Pick(1, 2, 5), on ? random.Pick(2, 4, 6) : 0),
                new(on, 1, on ? 3 : 0)
            ),
        };
    }

    /// <summary>The unit with some outages, derating and fixed periods.</summary>
    public static ThermalUnit Disturbed(this ThermalUnit unit, Random random, int periods)
    {
        Series Seldom(double usually, params double[] values) =>
            [.. Enumerable.Range(0, periods).Select(_ => random.Next(10) == 0 ? random.Pick(values) : usually)];
        var (outage, fixedOn) = (Seldom(0, 1), Seldom(Series.Free, 0, 1));
        Series Unless(Series series, Func<int, bool> isTaken) =>
            [.. Enumerable.Range(0, periods).Select(t => isTaken(t) ? Series.Free : series[t])];
        return unit with
        {
            Outage = outage,
            AvailableMW = Seldom(6, 3, 4, 5),
            FixedOn = Unless(fixedOn, t => outage[t] > 0),
            FixedMW = Unless(Seldom(Series.Free, 0, 2, 3), t => outage[t] > 0 || fixedOn.Given(t) is not null),
        };
    }
}
