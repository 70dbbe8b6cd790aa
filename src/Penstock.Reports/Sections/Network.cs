using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Numerics;
using Penstock.Reports.Pages;
using Penstock.Schedules.Auditing;

namespace Penstock.Reports.Sections;

/// <summary>Which lines bind, how hard the others work, and what they lose.</summary>
internal static class Network
{
    public static Section Loading(Outcome outcome)
    {
        LineUse[] ranked =
        [
            .. Lines(outcome)
                .Concat(Branches(outcome))
                .OrderByDescending(use => use.BindingH > 0 && double.IsFinite(use.Rent) ? Math.Round(use.Rent) : 0)
                .ThenByDescending(use => use.BindingH)
                .ThenByDescending(use => use.Percent.Max()),
        ];
        var binding = Array.FindAll(ranked, use => use.BindingH > 0);
        var listed = Overview.Listed(outcome, ranked);
        var rows = binding
            .Take(listed.Length)
            .Select(use => (string[])[use.Name, use.Ends, Words.Number(use.BindingH, 5), Table.Number(use.Rent, 0)]);
        var note =
            outcome.Case.Lines.IsEmpty ? ""
            : binding.Length == 0 ? "No line reaches its limit."
            : "The congestion rent is a line's flow times the difference between the prices at its ends.";
        return new(
            "lines",
            "Lines",
            note
                + Overview.ListNote(
                    listed.Length,
                    ranked.Length,
                    "most loaded",
                    outcome.Case.Lines.IsEmpty ? ResultTable.Branches : ResultTable.Lines
                ),
            [.. Together(ranked), .. listed.Select(use => new View(use.Name, use.Chart()))],
            IsHalf: binding.Length == 0
        )
        {
            Ranking =
                binding.Length == 0
                    ? null
                    : new(
                        $"{Words.Count(binding.Length, "binding line")} of {ranked.Length:N0}",
                        ["Line", "Buses", "Hours at limit", "Congestion rent"],
                        [.. rows]
                    ),
        };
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

    // Several lines at their limits would cover each other, so many are drawn as rows.
    private static View[] Together(LineUse[] ranked)
    {
        const string Unit = "% of the limit";
        var limited = Array.FindAll(ranked, use => use.Percent.Any(double.IsFinite));
        if (limited.Length <= Overview.MostLines)
            return Overview.Together(
                "Loading",
                [.. limited.Select(use => new Trace(use.Name, Mark.Step, use.Percent))],
                (title, traces) => new(title, Unit, traces)
            );
        Strip[] rows =
        [
            .. limited
                .Take(Overview.MostRanked)
                .Select(use => new Strip(
                    use.Name,
                    use.Percent,
                    [.. use.IsBinding.Select(binds => binds ? Strip.Binding : null)]
                )),
        ];
        return [new("The most loaded", new Chart($"The {rows.Length} most loaded lines", Unit, []) { Strips = rows })];
    }

    private static IEnumerable<LineUse> Lines(Outcome outcome)
    {
        var prices = outcome.Column(ResultTable.Buses, "price");
        foreach (var (line, flow) in outcome.Case.Lines.Zip(outcome.Column(ResultTable.Lines, "flow_mw")))
        {
            var from = prices[outcome.IndexedCase.BusAt(line.From)];
            var to = prices[outcome.IndexedCase.BusAt(line.To)];
            bool[] binds = [.. flow.Select((mw, t) => Binds(mw, line.FlowLimitsMW(t)))];
            yield return new(
                line.Name,
                $"{line.From} to {line.To}",
                outcome.ByPeriod(t => Percent(flow[t], line.FlowLimitsMW(t))),
                binds,
                outcome.OverTime(binds.Select(isBinding => isBinding ? 1.0 : 0)),
                outcome.OverTime(flow.Select((mw, t) => mw * (to[t] - from[t]))),
                () =>
                    new(
                        $"{line.Name}: flow from {line.From} to {line.To}",
                        "MW",
                        Overview.Known(
                            new Trace("Flow", Mark.Step, flow),
                            new Trace("Limit", Mark.Limit, outcome.ByPeriod(t => line.FlowLimitsMW(t).High)),
                            new Trace("Reverse limit", Mark.Limit, outcome.ByPeriod(t => line.FlowLimitsMW(t).Low))
                        )
                    )
            );
        }

        // An idle line whose one direction is closed holds nothing back that could be seen here.
        static bool Binds(double mw, Interval limits) =>
            Math.Abs(mw) > Ledger.ToleranceMW && Math.Min(limits.High - mw, mw - limits.Low) <= Ledger.ToleranceMW;

        static double Percent(double mw, Interval limits) =>
            (mw < 0 ? limits.Low : limits.High) is var limit && double.IsFinite(limit) && limit != 0
                ? 100 * mw / limit
                : double.NaN;
    }

    // The ratings of an AC network are reported, not enforced, so they never bind.
    private static IEnumerable<LineUse> Branches(Outcome outcome) =>
        outcome
            .Names(ResultTable.Branches)
            .Zip(outcome.Column(ResultTable.Branches, "from_mw"), outcome.Column(ResultTable.Branches, "loading"))
            .Select(branch => new LineUse(
                branch.First,
                "",
                [.. branch.Third.Select(share => 100 * share)],
                new bool[outcome.Case.Periods],
                BindingH: 0,
                Rent: double.NaN,
                () => new($"{branch.First}: flow at its first bus", "MW", [new("Flow", Mark.Step, branch.Second)])
            ));

    private sealed record LineUse(
        string Name,
        string Ends,
        double[] Percent,
        bool[] IsBinding,
        double BindingH,
        double Rent,
        Func<Chart> Chart
    );
}
