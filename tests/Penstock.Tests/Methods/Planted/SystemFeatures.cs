using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Tests.Methods.Planted;

/// <summary>Other supply, and the limits that tie sources together.</summary>
internal static class SystemFeatures
{
    public static void Renewable(Planting p)
    {
        if (!p.Chance(0.3))
            return;
        var size = 40 * p.ScaleOf("wind").MW;
        var powerMW = p.EachPeriod(_ => p.Between(0, size));
        var wind = new Renewable
        {
            Name = "wind",
            Bus = p.AnyBus(),
            AvailableMW = [.. powerMW.Select(mw => p.Above(mw, size))],
        };
        p.Case = p.Case with { Renewables = [wind] };
        p.Schedule = p.Schedule with { Renewables = [new(wind.Name, powerMW)] };
        p.Supply(wind.Bus, t => powerMW[t]);
    }

    public static void Market(Planting p)
    {
        if (!p.Chance(0.5))
            return;
        var size = 30 * p.ScaleOf("spot").MW;
        var netMW = p.EachPeriod(_ => p.Between(-size, size));
        var boughtMW = p.EachPeriod(t => Math.Max(0, netMW[t]));
        var soldMW = p.EachPeriod(t => Math.Max(0, -netMW[t]));
        var prices = p.EachPeriod(_ => p.Between(-10, 70) * p.Variant.Currency);
        var spread = p.Pick(0, 5) * p.Variant.Currency;
        var market = new Market
        {
            Name = "spot",
            Bus = p.AnyBus(),
            SellPrice = [.. prices],
            BuyPrice = [.. prices.Select(price => price + spread)],
            MaxBuyMW = [.. boughtMW.Select(mw => p.Above(mw, size))],
            MaxSellMW = p.Pick(size, double.PositiveInfinity),
        };
        p.Case = p.Case with { Markets = [market] };
        p.Schedule = p.Schedule with { Markets = [new(market.Name, boughtMW, soldMW)] };
        p.Supply(market.Bus, t => netMW[t]);
    }

    public static void Battery(Planting p)
    {
        if (!p.Chance(0.5))
            return;
        var size = 20 * p.ScaleOf("store").MW;
        var netMW = p.EachPeriod(_ => p.Between(-size, size));
        var chargeMW = p.EachPeriod(t => Math.Max(0, -netMW[t]));
        var dischargeMW = p.EachPeriod(t => Math.Max(0, netMW[t]));
        var efficiency = p.Pick(1, 0.9);
        var initialMWh = 8 * size;
        var storedMWh = initialMWh;
        var energyMWh = p.EachPeriod(t =>
            storedMWh += p.Case.StepH[t] * (efficiency * chargeMW[t] - dischargeMW[t] / efficiency)
        );
        var battery = new Battery
        {
            Name = "store",
            Bus = p.AnyBus(),
            MaxChargeMW = p.Above(chargeMW.Max(), size),
            MaxDischargeMW = p.Above(dischargeMW.Max(), size),
            MaxEnergyMWh = p.Above(Math.Max(initialMWh, energyMWh.Max()), size),
            InitialEnergyMWh = initialMWh,
            MinFinalEnergyMWh = p.Below(energyMWh[^1], size),
            ChargeEfficiency = efficiency,
            DischargeEfficiency = efficiency,
            CostPerMWh = p.Pick(0, 3) * p.Variant.Currency,
        };
        var columns = new Dictionary<string, ImmutableArray<double>>
        {
            ["charge_mw"] = chargeMW,
            ["discharge_mw"] = dischargeMW,
            ["energy_mwh"] = energyMWh,
        };
        p.Case = p.Case with { Batteries = [battery] };
        p.Schedule = p.Schedule with { Items = [new("batteries", battery.Name, columns.ToImmutableDictionary())] };
        p.Supply(battery.Bus, t => netMW[t]);
    }

    /// <summary>A weighted sum of the energy of all sources, with factors of either sign.</summary>
    public static void Constraint(Planting p)
    {
        if (!p.Chance(0.5))
            return;
        ConstraintTerm[] terms =
        [
            .. p
                .Case.ThermalUnits.Select(unit => unit.Name)
                .Concat(p.Case.HydroPlants.Select(plant => plant.Name))
                .Select(name => new ConstraintTerm
                {
                    Item = name,
                    Quantity = "power_mw",
                    Factor = p.Pick(1, 0.4, -1),
                }),
        ];
        var parts = terms
            .SelectMany(term => p.EachPeriod(t => term.Factor[t] * p.Case.StepH[t] * p.PowerMW(term.Item, t)))
            .ToArray();
        var size = parts.Sum(Math.Abs);
        var constraint = new LinearConstraint
        {
            Name = "quota",
            Terms = [.. terms],
            Over = ConstraintWindow.Horizon,
            Min = -p.Above(-parts.Sum(), size),
            Max = p.Above(parts.Sum(), size),
        };
        p.Case = p.Case with { Constraints = [constraint] };
    }

    public static void ShortageCost(Planting p) =>
        p.Case = p.Case with { ShortageCost = p.Pick<double?>(null, null, 400, 100_000) * p.Variant.Currency };

    /// <summary>No more than the thermal units alone keep.</summary>
    public static void Reserve(Planting p)
    {
        if (!p.Chance(0.25))
            return;
        var headroomMW = p.EachPeriod(t =>
            p.Case.ThermalUnits.Zip(p.Schedule.ThermalUnits, (unit, run) => run.On[t] ? unit.MaxMW - run.PowerMW[t] : 0)
                .Sum()
        );
        p.Case = p.Case with { ReserveMW = [.. headroomMW.Select(mw => p.Below(mw, mw))] };
    }

    public static void OutputGroup(Planting p)
    {
        if (p.Case.HydroPlants.IsEmpty || !p.Chance(0.25))
            return;
        string[] members = [p.Case.ThermalUnits[0].Name, p.Case.HydroPlants[0].Name];
        var powerMW = p.EachPeriod(t => members.Sum(member => p.PowerMW(member, t)));
        var group = new OutputGroup
        {
            Name = "corridor",
            Members = [.. members],
            MinMW = [.. powerMW.Select(mw => p.Below(mw, mw))],
            MaxMW = [.. powerMW.Select(mw => p.Above(mw, mw))],
        };
        p.Case = p.Case with { OutputGroups = [group] };
    }
}
