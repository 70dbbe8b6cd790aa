using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Uncertainty;

namespace Penstock.Cli.Commands;

/// <summary>A simulation's report as people read it.</summary>
internal static class SimulationText
{
    public static IEnumerable<string> Lines(Case @case, SimulationReport report)
    {
        var cost = report.Cost!;
        List<(string Label, string Figure, string Note)> rows =
        [
            Money("mean cost", cost.Mean),
            ("  standard deviation", Figures.Money(cost.Sd), ""),
            Money("  5% quantile", cost.Quantiles[0.05]),
            Money("  median", cost.Quantiles[0.5]),
            Money("  95% quantile", cost.Quantiles[0.95]),
            Money("  CVaR at 95%", cost.Cvar[0.95]),
            Lowest("service level", report.ServiceLevelByPeriod),
            (
                "mean unserved energy",
                $"{report.Buses.Sum(bus => bus.UnservedMWh):N2}",
                @case.ShortageCost is null ? "MWh, not in the cost without shortage_cost" : "MWh"
            ),
            ("mean spill", $"{report.Reservoirs.Sum(reservoir => reservoir.SpillVolume):N2}", @case.Units.Volume),
            .. report.Reservoirs.SelectMany(reservoir =>
                new[]
                {
                    Chance($"{reservoir.Name} breaks a limit", reservoir.BreakChance),
                    Lowest("  reliability", reservoir.ReliabilityByPeriod),
                }
            ),
        ];
        var without =
            report.SamplesWithoutSchedule > 0
                ? $", of which {report.SamplesWithoutSchedule:N0} found no schedule and are left out"
                : "";
        return
        [
            $"Samples: {report.Samples:N0}{without}. In brackets: 95% confidence intervals.",
            .. Figures
                .Aligned([.. rows.Select(row => (row.Label, row.Figure))])
                .Zip(rows, (line, row) => $"{line}  {row.Note}".TrimEnd()),
        ];
    }

    private static (string, string, string) Money(string label, Estimate estimate) =>
        Row(label, estimate, Figures.Money);

    private static (string, string, string) Chance(string label, Estimate estimate) =>
        Row(label, estimate, Figures.Percent);

    private static (string, string, string) Row(string label, Estimate estimate, Func<double?, string> text) =>
        (label, text(estimate.Value), $"[{text(estimate.Low)} to {text(estimate.High)}]");

    private static (string, string, string) Lowest(string label, IEnumerable<Estimate> byPeriod)
    {
        var (t, lowest) = byPeriod.Index().MinBy(period => period.Item.Value);
        return Chance(lowest.Value < 1 ? $"{label}, lowest in period {t + 1}" : label, lowest);
    }
}
