using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Methods.Planted;

/// <summary>Thermal units of about 50 MW, and their limits.</summary>
internal static class ThermalFeatures
{
    public static void Units(Planting p)
    {
        foreach (var name in new[] { "T1", "T2", "T3" }.Take(p.Pick(1, 2, 3)))
        {
            var scale = p.ScaleOf(name);
            var unit = new ThermalUnit
            {
                Name = name,
                Bus = p.AnyBus(),
                MinMW = p.Pick(0, 10, 25) * scale.MW,
                MaxMW = p.Between(40, 70) * scale.MW,
                Cost = Cost(p, scale),
            };
            var on = p.EachPeriod(_ => p.Chance(0.75));
            var powerMW = p.EachPeriod(t =>
                on[t] ? Math.Min(unit.MaxMW, double.Lerp(unit.MinMW, unit.MaxMW, p.Pick(0, 0.3, 0.55, 0.8, 1))) : 0
            );
            p.Case = p.Case with { ThermalUnits = p.Case.ThermalUnits.Add(unit) };
            p.Schedule = p.Schedule with { ThermalUnits = p.Schedule.ThermalUnits.Add(new(name, on, powerMW)) };
            p.Supply(unit.Bus, t => powerMW[t]);
        }
    }

    public static void Ramps(Planting p) => p.ChangeThermal(0.4, (unit, run) =>
        {
            var rises = p.EachPeriod(t =>
                t > 0 && run.On[t] && run.On[t - 1] ? (run.PowerMW[t] - run.PowerMW[t - 1]) / p.Case.StepH[t] : 0
            );
            var slowest = 0.005 * unit.MaxMW;
            return unit with
            {
                RampUpMWPerH = p.Above(Math.Max(slowest, rises.Max()), unit.MaxMW),
                RampDownMWPerH = p.Above(Math.Max(slowest, -rises.Min()), unit.MaxMW),
            };
        });

    public static void Switching(Planting p) => p.ChangeThermal(0.5, (unit, run) =>
        {
            // Of three periods, only the middle one can be a spell that both begins and ends.
            var hasShortSpell = run.On is [var first, var middle, var last] && first != middle && middle != last;
            var spellH = hasShortSpell ? p.Case.StepH[1] : 3;
            return unit with
            {
                Initial = new(run.On[0], PowerMW: run.PowerMW[0]),
                StartupCost = p.Between(0, 400) * p.ScaleOf(unit.Name).Money,
                MinUpH = spellH,
                MinDownH = spellH,
            };
        });

    public static void Outages(Planting p) =>
        p.ChangeThermal(0.2, (unit, run) => unit with { Outage = [.. run.On.Select(on => on ? 0.0 : 1)] });

    /// <summary>The first unit burns fuel, which is measured in units that scale as volumes do.</summary>
    public static void FuelContract(Planting p)
    {
        if (!p.Chance(0.2))
            return;
        var (unit, run) = (p.Case.ThermalUnits[0], p.Schedule.ThermalUnits[0]);
        var scale = p.ScaleOf(unit.Name);
        var fuel = new FuelUse("gas", new(5 * scale.Volume, 2 * scale.Volume / scale.MW));
        var burnt = p.EachPeriod(t => run.On[t] ? p.Case.StepH[t] * fuel.PerHour.At(run.PowerMW[t]) : 0).Sum();
        var contract = new FuelContract
        {
            Name = "gas",
            Price = p.Between(1, 8) * scale.Money / scale.Volume,
            TakeOrPay = p.Below(burnt, burnt),
            MaxAmount = p.Above(burnt, 100 * scale.Volume),
        };
        p.Case = p.Case with
        {
            FuelContracts = [contract],
            ThermalUnits = p.Case.ThermalUnits.SetItem(0, unit with { Fuel = fuel }),
        };
    }

    // Linear, convex, concave, or through points that are neither.
    private static CostCurve Cost(Planting p, Variant scale)
    {
        var (idle, price) = (p.Pick(0, 120), p.Between(15, 60));
        CostCurve Quadratic(double curvature) =>
            CostCurve.FromPolynomial(idle * scale.Money, price * scale.Currency, curvature * scale.Currency / scale.MW);
        (double, double) Point(double mw, double cost) => (mw * scale.MW, (idle + cost * price) * scale.Money);
        return p.Pick(
            Quadratic(0),
            Quadratic(0.1),
            Quadratic(-0.05),
            CostCurve.FromPoints(Point(0, 0), Point(20, 24), Point(35, 33), Point(70, 85))
        );
    }
}
