using Penstock.Formats.Results;
using Penstock.Reports.Pages;
using Penstock.Schedules;

namespace Penstock.Reports;

/// <summary>
/// What is earned or spent within the horizon, and then what the water used is worth. The total cost does not lead,
/// since most of it may be a future cost that no schedule can change.
/// </summary>
internal static class MoneyCards
{
    public static Card[] Of(Outcome outcome)
    {
        var costs = outcome.Audit.Costs;
        var first = outcome.IsProducer ? Profit(outcome) : Cost(costs);
        return costs is { Future: 0, FutureAtStart: 0 } ? [first] : [first, WithWater(costs, outcome.IsProducer)];
    }

    /// <summary>What is paid within the horizon, with what is earned below zero.</summary>
    private static IEnumerable<(string Label, double Amount)> Paid(Costs costs) =>
        Figures
            .OperatingParts(costs)
            .Where(part => part.Label != Figures.Market)
            .Prepend(("purchases", costs.Purchases))
            .Prepend(("sales", -costs.Sales));

    private static Card Profit(Outcome outcome)
    {
        var hasDemand = outcome.Case.Buses.Any(bus => bus.DemandMW.Any(mw => mw > 0));
        return new(
            "Profit",
            Figures.Money(outcome.Audit.Costs.Profit),
            $"Sales less all that is paid within the horizon.{(hasDemand ? " Demand earns nothing." : "")}",
            Parts(Paid(outcome.Audit.Costs).Select(part => (part.Label, -part.Amount)))
        );
    }

    private static Card Cost(Costs costs) =>
        new(
            "Cost within the horizon",
            Figures.Money(costs.Operating),
            costs.Operating < 0 ? "In the case's currency. Below zero, it is a gain." : "In the case's currency.",
            Parts(Paid(costs))
        );

    private static Card WithWater(Costs costs, bool isProducer)
    {
        var change = costs.Future - costs.FutureAtStart;
        var used = Figures.IsVisible(change) ? change : 0;
        var water = $"the water {(used < 0 ? "stored" : "used")}";
        return isProducer
            ? new(
                "Profit after water",
                Figures.Money(costs.ProfitAfterWater),
                "With the change in the value of the water. The schedule maximises this.",
                Parts([("profit", costs.Profit), ($"value of {water}", -used)])
            )
            : new(
                "Change in future cost",
                Figures.Money(used),
                $"The value of {water}. The schedule weighs it against the cost.",
                Parts([("future cost", costs.Future), ("total cost", costs.Total)])
            );
    }

    private static string[][] Parts(IEnumerable<(string Label, double Amount)> parts) =>
        Headlines.Rows(
            parts.Where(part => Figures.IsVisible(part.Amount)).Select(part => (part.Label, Figures.Money(part.Amount)))
        );
}
