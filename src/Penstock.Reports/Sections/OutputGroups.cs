using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Each group's summed power between its limits.</summary>
internal static class OutputGroups
{
    public static Section Of(Outcome outcome)
    {
        var powers = Sources(ResultTable.Thermal)
            .Concat(Sources(ResultTable.Renewables))
            .Concat(outcome.Case.HydroPlants.Select(plant => plant.Name).Zip(outcome.PlantsMW()))
            .ToLookup(source => source.Item1, source => source.Item2);
        return new(
            "groups",
            "Output groups",
            "",
            IsHalf: true,
            Views:
            [
                .. outcome.Case.OutputGroups.Select(group => new View(
                    group.Name,
                    new Chart(
                        $"Power of {group.Name}",
                        "MW",
                        Overview.Known(
                            new Trace(
                                "Power",
                                Mark.Step,
                                outcome.Total([.. group.Members.SelectMany(member => powers[member])])
                            ),
                            new Trace("Maximum", Mark.Limit, outcome.ByPeriod(t => group.MaxMW[t])),
                            new Trace(
                                "Minimum",
                                Mark.Limit,
                                outcome.ByPeriod(t => group.MinMW[t] > 0 ? group.MinMW[t] : double.NaN)
                            )
                        )
                    )
                )),
            ]
        );

        IEnumerable<(string, double[])> Sources(ResultTable table) =>
            outcome.Names(table).Zip(outcome.Column(table, "power_mw"));
    }
}
