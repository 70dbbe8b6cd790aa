using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>The fuel burnt so far, against each contract's terms.</summary>
internal static class Fuel
{
    public static Section Of(Outcome outcome) =>
        new(
            "fuel",
            "Fuel",
            "",
            IsHalf: true,
            Views:
            [
                .. outcome.Case.FuelContracts.Select(contract =>
                {
                    var perHour = outcome.Total([
                        .. outcome
                            .Column(ResultTable.Thermal, "fuel_per_h")
                            .Where((_, i) => outcome.Case.ThermalUnits[i].Fuel?.Contract == contract.Name),
                    ]);
                    return new View(
                        contract.Name,
                        new Chart(
                            $"{contract.Name} against its contract",
                            "Fuel, in the contract's unit",
                            Overview.Known(
                                new Trace(
                                    "Burnt so far",
                                    Mark.Line,
                                    Outcome.RunningTotal(perHour.Select((rate, t) => rate * outcome.Case.StepH[t]))
                                ),
                                Level("Take or pay", contract.TakeOrPay > 0 ? contract.TakeOrPay : null),
                                Level("Maximum", contract.MaxAmount),
                                Level("Exact amount", contract.ExactAmount)
                            )
                        )
                    );

                    Trace Level(string name, double? amount) =>
                        new(name, Mark.Limit, outcome.ByPeriod(_ => amount ?? double.NaN));
                }),
            ]
        );
}
