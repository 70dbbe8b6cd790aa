using Penstock.Cases;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Planted;

/// <summary>Plants of like turbines, each of up to 100 m³/s at about 50 m.</summary>
internal static class TurbineFeatures
{
    /// <summary>A plant on each reservoir, and at times a second on the first, whose size is its own.</summary>
    public static void Flows(Planting p)
    {
        foreach (var reservoir in p.Case.Reservoirs)
            AddPlant(p, $"H{reservoir.Name}", reservoir, p.ScaleOf(reservoir.Name));
        if (!p.Case.Reservoirs.IsEmpty && p.Chance(0.3))
            AddPlant(p, "annex", p.Case.Reservoirs[0], p.ScaleOf("annex"));
    }

    public static void Levels(Planting p) => p.ChangeReservoirs(1, (reservoir, lake) =>
        {
            var scale = p.ScaleOf(lake.Name);
            var volume = scale.Volume;
            var flow = p.EachPeriod(t => p.Release(lake, t)).Append(200 * scale.Flow).Max();
            return reservoir with
            {
                ForebayM = p.Pick<LevelCurve>(
                    new(150),
                    new(147, 1.5 / volume),
                    LevelCurve.FromPoints((0, 146), (0.4 * volume, 149), (4 * volume, 153), (9 * volume, 153))
                ),
                Tailrace = new(p.Pick<LevelCurve>(new(100), new(99, 3 / flow, -0.5 / flow / flow))),
                SpillRaisesTailrace = p.Chance(0.7),
            };
        });

    public static void Powers(Planting p)
    {
        foreach (var (k, plant) in p.Case.HydroPlants.Index())
        {
            var run = p.Schedule.HydroPlants[k];
            run = run with
            {
                Units =
                [
                    .. run.Units.Select(unit =>
                        unit with
                        {
                            PowerMW = p.EachPeriod(t => unit.On[t] ? PowerMW(p, plant, unit, t) : 0),
                        }
                    ),
                ],
            };
            p.Schedule = p.Schedule with { HydroPlants = p.Schedule.HydroPlants.SetItem(k, run) };
            p.Supply(plant.Bus, t => p.PowerMW(plant.Name, t));
        }
    }

    public static void PowerLimits(Planting p) => p.ChangePlants(0.6, (plant, run) =>
        {
            double[] powersMW = [.. run.Units.SelectMany(unit => unit.PowerMW).Where(mw => mw > 0).Order()];
            if (powersMW is not [var least, ..])
                return plant;
            var most = powersMW[^1];
            var group = plant.Units[0] with { MinMW = p.Below(least, most), MaxMW = p.Above(most, most) };
            var next = powersMW.FirstOrDefault(mw => mw > 1.1 * least);
            if (p.Chance(0.4) && next > 0)
                group = group with { ForbiddenZones = [new(1.1 * least, next)] };
            return plant with { Units = [group] };
        });

    public static void RunningCosts(Planting p) => p.ChangePlants(0.4, (plant, _) =>
        {
            var money = plant.Units[0].MaxFlow / (100 * p.Variant.Flow) * p.Variant.Money;
            var group = plant.Units[0] with
            {
                RunningCost = p.Between(0, 150) * money,
                StartupCost = p.Between(0, 150) * money,
                InitiallyOn = p.Pick(0, 1),
            };
            return plant with { Units = [group] };
        });

    private static void AddPlant(Planting p, string name, Reservoir reservoir, Variant scale)
    {
        var group = new HydroUnitGroup
        {
            Count = p.Pick(1, 1, 2),
            MinFlow = p.Pick(0, 30) * scale.Flow,
            MaxFlow = 100 * scale.Flow,
            Production = Production(p, scale),
        };
        HydroUnitDispatch Unit()
        {
            var on = p.EachPeriod(_ => p.Chance(0.75));
            return new(on, p.EachPeriod(t => on[t] ? p.Pick(30, 52, 77, 100) * scale.Flow : 0), []);
        }

        var plant = new HydroPlant
        {
            Name = name,
            Reservoir = reservoir.Name,
            Bus = p.AnyBus(),
            Units = [group],
        };
        var run = new HydroPlantDispatch(name, [.. Enumerable.Range(0, group.Count).Select(_ => Unit())]);
        p.Case = p.Case with { HydroPlants = p.Case.HydroPlants.Add(plant) };
        p.Schedule = p.Schedule with { HydroPlants = p.Schedule.HydroPlants.Add(run) };
    }

    // A hill curve and a table take their flows in m³/s, whatever the case's unit.
    private static ProductionModel Production(Planting p, Variant scale)
    {
        var (mw, flow, m3PerS) = (scale.MW, scale.Flow, scale.Size);
        var headLoss = 2e-4 / m3PerS / m3PerS;
        return p.Pick<ProductionModel>(
            new DischargeCurve(new(0, 2.2 * flow / mw)),
            new DischargeCurve(new(4 * flow, 1.8 * flow / mw, 0.008 * flow / mw / mw)),
            new ProductionSurface(new(0, 0, 0.5 * mw / flow, 0, 0, -6e-4 * mw / flow / flow)),
            new HillCurve(new(0.88)),
            // η = 0.92 − 4e-5·(q − 75)² − 1e-4·(h − 50)²
            new HillCurve(new(0.445, 6e-3 / m3PerS, 0.01, 0, -4e-5 / m3PerS / m3PerS, -1e-4), headLoss),
            new EfficiencyTable([new(20 * m3PerS, 0, 0.7), new(70 * m3PerS, 0, 0.93), new(100 * m3PerS, 0, 0.88)])
        );
    }

    private static double PowerMW(Planting p, HydroPlant plant, HydroUnitDispatch unit, int t)
    {
        var (reservoir, lake) = p
            .Case.Reservoirs.Zip(p.Schedule.Reservoirs)
            .Single(r => r.First.Name == plant.Reservoir);
        var (group, flow) = (plant.Units[0], unit.Flow[t]);
        if (group.Production is DischargeCurve { Flow.Coefficients: var c })
        {
            // The positive root of c₂·P² + c₁·P + c₀ = q.
            var rest = flow - c[0];
            return 2 * rest / (c[1] + Math.Sqrt(c[1] * c[1] + 4 * c.ElementAtOrDefault(2) * rest));
        }

        var setting = group.Production is HeadModel ? flow * p.Variant.FlowUnitM3PerS : flow;
        return HandPhysics
            .PowerMW(reservoir, group, setting, lake.Volume[t], p.Turbined(lake.Name, t), lake.Spill[t])!
            .Value;
    }
}
