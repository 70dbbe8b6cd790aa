using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>How hard the lines work, and what they lose.</summary>
internal static class Network
{
    public static Section Loading(Outcome outcome)
    {
        var lines = outcome.Case.Lines;
        var branches = outcome.Names(ResultTable.Branches);
        var flows = outcome.Column(ResultTable.Lines, "flow_mw");
        var branchFlows = outcome.Column(ResultTable.Branches, "from_mw");
        var shares = lines
            .Select((line, i) => outcome.ByPeriod(t => Share(flows[i][t], line.FlowLimitsMW(t))))
            .Concat(outcome.Column(ResultTable.Branches, "loading"));
        var loadings = Overview.Known(
            [.. outcome.Names(ResultTable.Lines), .. branches],
            shares.Select(share => Array.ConvertAll(share, value => 100 * value))
        );
        return new(
            "lines",
            "Lines",
            "",
            IsHalf: true,
            Views:
            [
                .. Overview.Together("Loading", loadings, (title, traces) => new(title, "% of the limit", traces)),
                .. lines.Select(
                    (line, i) =>
                        new View(
                            line.Name,
                            new Chart(
                                $"{line.Name}: flow from {line.From} to {line.To}",
                                "MW",
                                Overview.Known(
                                    new Trace("Flow", Mark.Step, flows[i]),
                                    new Trace("Limit", Mark.Limit, outcome.ByPeriod(t => line.FlowLimitsMW(t).High)),
                                    new Trace(
                                        "Reverse limit",
                                        Mark.Limit,
                                        outcome.ByPeriod(t => line.FlowLimitsMW(t).Low)
                                    )
                                )
                            )
                        )
                ),
                .. branches.Select(
                    (name, k) =>
                        new View(
                            name,
                            new Chart($"{name}: flow at its first bus", "MW", [new("Flow", Mark.Step, branchFlows[k])])
                        )
                ),
            ]
        );

        static double Share(double mw, Numerics.Interval limits) =>
            (mw < 0 ? limits.Low : limits.High) is var limit && double.IsFinite(limit) && limit != 0
                ? mw / limit
                : double.NaN;
    }

    public static Section Losses(Outcome outcome) =>
        new(
            "losses",
            "Losses",
            "",
            IsHalf: true,
            Views: outcome.LossesMW() is not { } losses
                ? []
                : [new("System", new Chart("Transmission losses", "MW", [new("Losses", Mark.Step, losses)]))]
        );
}
