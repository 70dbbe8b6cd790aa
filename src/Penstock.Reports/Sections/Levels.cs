using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>How full the reservoirs are, between their limits, and what they spill.</summary>
internal static class Levels
{
    /// <summary>All reservoirs side by side, from the source down.</summary>
    public static Section Of(Outcome outcome, River[] rivers)
    {
        var charts =
            from stop in rivers.SelectMany(river => river.Stops)
            let r = outcome.IndexedCase.ReservoirAt(stop.Name)
            select (stop.Name, Chart: Level(outcome, r) ?? Volume(outcome, r));
        var views = charts
            .Chunk(Overview.MostLines)
            .Select(part => new View(Words.List([.. part.Select(x => x.Name)]), [.. part.Select(x => x.Chart)]));
        return new("levels", "Levels", "", [.. views]);
    }

    /// <summary>Nothing if no reservoir spills.</summary>
    public static Section Spill(Outcome outcome)
    {
        var spills = Overview
            .Known(outcome.Names(ResultTable.Reservoirs), outcome.Column(ResultTable.Reservoirs, "spill"))
            .Where(spill => Overview.IsVisible(spill.Y));
        var views = Overview.Together("Spill by reservoir", [.. spills], (title, traces) =>
            new(title, outcome.Case.Units.Flow, [.. traces.Select(trace => trace with { Mark = Mark.Stack })])
        );
        return new("spill", "Spill", "", views, IsHalf: !outcome.IsProducer);
    }

    public static Chart Volume(Outcome outcome, int r) =>
        Chart(outcome, r, "Volume", outcome.Case.Units.Volume, volume => volume);

    /// <summary>Null if the case has no curve for it.</summary>
    public static Chart? Level(Outcome outcome, int r) =>
        outcome.Case.Reservoirs[r].ForebayM is { Varies: true } curve
            ? Chart(outcome, r, "Level", "m", curve.At)
            : null;

    /// <summary>A volume's limit holds at its period's end.</summary>
    public static Trace[] Limits(Reservoir reservoir, int periods)
    {
        return [AtEnds("Maximum", reservoir.MaxVolume), AtEnds("Minimum", reservoir.MinVolume)];

        Trace AtEnds(string name, Series limit) =>
            new(name, Mark.Limit, [limit[0], .. Enumerable.Range(0, periods).Select(t => limit[t])]);
    }

    private static Chart Chart(Outcome outcome, int r, string quantity, string unit, Func<double, double> ofVolume)
    {
        var reservoir = outcome.Case.Reservoirs[r];
        Trace target = new(
            reservoir.FinalVolume is null ? "Minimum at the end" : "Due at the end",
            Mark.Points,
            [reservoir.FinalVolume ?? reservoir.MinFinalVolume ?? double.NaN],
            [outcome.Hours[^1]]
        )
        {
            Colour = Palette.Vermilion,
        };
        var volumes = Overview.Known([
            new(quantity, Mark.Line, [reservoir.InitialVolume, .. outcome.Schedule.Reservoirs[r].Volume]),
            .. Limits(reservoir, outcome.Case.Periods),
            target,
        ]);
        var traces = volumes.Select(trace =>
            trace with
            {
                Y = [.. trace.Y.Select(x => double.IsFinite(x) ? ofVolume(x) : x)],
            }
        );
        return Axes.FittedToLines(new($"{quantity} of {reservoir.Name}", unit, [.. traces]));
    }
}
