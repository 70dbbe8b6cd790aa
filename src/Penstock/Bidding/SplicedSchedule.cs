using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>A warm start whose periods come from several schedules of one system. It need not be feasible.</summary>
internal static class SplicedSchedule
{
    /// <summary>The constraints' prices are left out, so that it fits a case with a further constraint too.</summary>
    /// <param name="own">Gives the volumes, and all else that follows from the units.</param>
    /// <param name="sources">Gives the units, pumps, batteries and trades, by period.</param>
    public static Schedule Of(Schedule own, Schedule[] sources)
    {
        ImmutableArray<T> Spliced<T>(Func<Schedule, ImmutableArray<T>> series) =>
            [.. sources.Select((x, t) => series(x)[t])];

        HydroUnitDispatch Unit(int p, int u) =>
            new(
                Spliced(x => x.HydroPlants[p].Units[u].On),
                Spliced(x => x.HydroPlants[p].Units[u].Flow),
                Spliced(x => x.HydroPlants[p].Units[u].PowerMW)
            );

        return own with
        {
            ThermalUnits =
            [
                .. own.ThermalUnits.Select(
                    (unit, i) =>
                        unit with
                        {
                            On = Spliced(x => x.ThermalUnits[i].On),
                            PowerMW = Spliced(x => x.ThermalUnits[i].PowerMW),
                        }
                ),
            ],
            HydroPlants =
            [
                .. own.HydroPlants.Select(
                    (plant, p) => plant with { Units = [.. plant.Units.Select((_, u) => Unit(p, u))] }
                ),
            ],
            Waterways = [.. own.Waterways.Select((way, i) => way with { Flow = Spliced(x => x.Waterways[i].Flow) })],
            Markets =
            [
                .. own.Markets.Select(
                    (trade, i) =>
                        new MarketTrade(
                            trade.Name,
                            Spliced(x => x.Markets[i].BoughtMW),
                            Spliced(x => x.Markets[i].SoldMW)
                        )
                ),
            ],
            Items =
            [
                .. from item in own.Items.Index()
                where item.Item.Component != Constraints.Component.List
                let columns = item.Item.Columns.Keys.ToImmutableDictionary(
                    key => key,
                    key => Spliced(x => x.Items[item.Index].Columns[key])
                )
                select item.Item with
                {
                    Columns = columns,
                },
            ],
        };
    }
}
