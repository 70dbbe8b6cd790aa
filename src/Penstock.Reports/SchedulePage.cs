using Penstock.Cases;
using Penstock.Reports.Pages;
using Penstock.Reports.Sections;

namespace Penstock.Reports;

/// <summary><c>report.html</c>.</summary>
internal static class SchedulePage
{
    public static Page Of(Outcome outcome)
    {
        var rivers = RiverMap.Of(outcome.IndexedCase);
        Section[] sections =
        [
            Generation.Of(outcome),
            SoftLimits.Of(outcome),
            Markets.Of(outcome),
            Prices.OfPower(outcome),
            Prices.OfWater(outcome),
            Reservoirs.Of(outcome, rivers),
            Commitment.Of(outcome),
            Turbines.Of(outcome, rivers),
            Network.Loading(outcome),
            Network.Losses(outcome),
            Fuel.Of(outcome),
            OutputGroups.Of(outcome),
            .. Components.Scheduled.Select(component => Items.Of(outcome, component)),
            Convergence.Of(outcome.Run),
        ];
        Card[] cards =
        [
            Headlines.Cost(outcome),
            .. Headlines.Profit(outcome),
            Headlines.Gap(outcome),
            Headlines.Verdict(outcome),
        ];
        return new(
            Headlines.Title(outcome.Case),
            Headlines.Subtitle(outcome),
            outcome.Hours,
            cards,
            Headlines.Warnings(outcome),
            sections
        )
        {
            Rivers = rivers,
            Clock = WallClock.Of(outcome.Case),
        };
    }
}
