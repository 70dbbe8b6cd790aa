using Penstock.Cases;
using Penstock.Reports.Pages;
using Penstock.Reports.Sections;

namespace Penstock.Reports;

/// <summary><c>report.html</c>: for a producer the river comes first, and for a system operator the grid.</summary>
internal static class SchedulePage
{
    public static Page Of(Outcome outcome)
    {
        var rivers = RiverMap.Of(outcome.IndexedCase);
        Section[] system =
        [
            Prices.OfPower(outcome),
            Network.Loading(outcome),
            Network.Losses(outcome),
            Reserves.Of(outcome),
            .. Components.Scheduled.Select(component => Items.Of(outcome, component)),
            OutputGroups.Of(outcome),
            Fuel.Of(outcome),
        ];
        Section[] plants = [SoftLimits.Of(outcome), Totals.Of(outcome), Commitment.Of(outcome), Markets.Of(outcome)];
        Section[] water = [Reservoirs.Of(outcome, rivers), Prices.OfWater(outcome)];
        Section[] body = outcome.IsProducer
            ? [Levels.Of(outcome, rivers), Levels.Spill(outcome), .. plants, .. water, .. system]
            : [.. system, .. plants, .. water, Levels.Spill(outcome)];
        return new(
            Headlines.Title(outcome.Case),
            Headlines.Subtitle(outcome),
            outcome.Hours,
            [.. MoneyCards.Of(outcome), Headlines.Gap(outcome), Headlines.Verdict(outcome)],
            Headlines.Warnings(outcome),
            [Generation.Of(outcome), .. body, Turbines.Of(outcome, rivers), Convergence.Of(outcome)]
        )
        {
            Rivers = rivers,
            Clock = WallClock.Of(outcome.Case),
        };
    }
}
