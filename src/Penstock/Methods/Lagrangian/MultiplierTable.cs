using System.Collections.Immutable;
using Penstock.Methods.Lagrangian.Hydro;

namespace Penstock.Methods.Lagrangian;

/// <summary>Names the multipliers, and puts them in the case's units.</summary>
internal static class MultiplierTable
{
    /// <summary>From the Lagrangian terms that the subproblems last had, and the row prices that gave them.</summary>
    public static ImmutableArray<Multiplier> Of(Decomposition parts, double[] rowPrices)
    {
        var problem = parts.Problem;
        var hours = parts.Problem.IndexedCase.StepsH;
        List<Multiplier> table = [];

        // A multiplier is listed if its variable has a duplicate in any period.
        void Add(string kind, string element, Func<int, (Subproblem Owner, int Variable)> place, Func<int, double> per)
        {
            var places = problem.EachPeriod(place);
            if (places.Any(at => at.Owner.Duplicates[at.Variable].Exists))
                table.Add(
                    new(kind, element, [.. places.Select((at, t) => at.Owner.Terms[at.Variable].Price / per(t) + 0.0)])
                );
        }

        foreach (var (unit, fuel) in parts.Thermal.Zip(problem.Fuels))
        {
            Add("thermal_power", fuel.Unit.Name, t => (unit, t), t => -hours[t]);
            Add("thermal_running", fuel.Unit.Name, t => (unit, problem.Periods + t), t => hours[t]);
        }

        var zones = parts.Zones.ToDictionary(zone => (zone.Plant, zone.Group), zone => zone.Choice);
        foreach (var periods in parts.Plants)
        {
            var house = periods[0].PlantPeriod.House;
            Add(
                "turbined_flow",
                house.HeadFunction.Reservoir.Name,
                t => (periods[t], PlantPeriod.Turbined),
                t => hours[t] * problem.IndexedCase.VolumePerFlowHour
            );
            Add(
                "spill",
                house.HeadFunction.Reservoir.Name,
                t => (periods[t], PlantPeriod.Spill),
                t => hours[t] * problem.IndexedCase.VolumePerFlowHour
            );
            Add("volume", house.HeadFunction.Reservoir.Name, t => (periods[t], PlantPeriod.Volume), _ => 1);
            foreach (var (g, turbine) in house.Turbines.Index())
            {
                var plant = problem.Case.HydroPlants[turbine.Plant];
                var name =
                    plant.Units.Length == 1
                        ? plant.Name
                        : $"{plant.Name} group "
                            + $"{house.Turbines.Take(g + 1).Count(other => other.Plant == turbine.Plant)}";
                var isRelaxed = zones.ContainsKey((periods[0], g));
                Add("plant_power", name, t => (periods[t], PlantPeriod.Power(g)), t => -hours[t]);
                if (isRelaxed)
                    Add("unit_power", name, t => (zones[(periods[t], g)], 0), t => -hours[t]);
                Add(
                    "hydro_running",
                    name,
                    t => isRelaxed ? (zones[(periods[t], g)], 1) : (periods[t], PlantPeriod.Count(g)),
                    t => hours[t]
                );
            }
        }

        var powerRows = rowPrices[parts.Lps.Programs.SkipLast(1).Sum(program => program.Rows)..];
        table.AddRange(
            parts.Reserves.GroupBy(
                reserve => reserve.Plant,
                (plant, rows) =>
                    new Multiplier(
                        plant is null ? "system_reserve" : "plant_reserve",
                        plant ?? "",
                        [
                            .. problem.EachPeriod(t =>
                                0 - rows.Where(row => row.Period == t).Sum(row => row.Row.Dual(powerRows)) / hours[t]
                            ),
                        ]
                    )
            )
        );
        return [.. table];
    }
}
