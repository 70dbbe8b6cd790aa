using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>The levels above and below each dam.</summary>
internal static class HeadChecks
{
    private const int MostSeparateWarnings = 3;

    public static void Run(Case @case, Findings findings, Names reservoirs)
    {
        var groups = @case
            .HydroPlants.SelectMany(plant => plant.Units, (plant, group) => (plant.Reservoir, group))
            .ToLookup(x => x.Reservoir, x => x.group);
        List<(Place Place, string Flow)> held = [];
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var (place, tailrace) = (reservoirs[i], reservoir.Tailrace);
            var hasLevels =
                CurveChecks.CheckLevels(findings, place["forebay_m"], reservoir.ForebayM, "volume")
                & CurveChecks.CheckLevels(findings, place["tailrace_m"], tailrace.LevelM, "release");
            if (
                !hasLevels
                || reservoirs.Find(reservoir.Name) != i
                || !groups[reservoir.Name].Any(group => group.Production is HeadModel)
            )
                continue;

            // Levels may be measured from the forebay, and the tailrace is then negative.
            if (reservoir.ForebayM.IsZero && tailrace.LevelAt(0) >= 0)
                findings.Error(
                    place["forebay_m"],
                    "is missing or zero, but a unit on this reservoir has an efficiency and needs a head. Give the level in metres."
                );

            var mostTurbined = groups[reservoir.Name].Sum(group => group.Count * group.MaxFlow);
            var mostOutflow = Math.Min(
                reservoir.TailraceFlow(mostTurbined, Most(reservoir.MaxSpill)),
                Most(reservoir.MaxRelease)
            );
            if (tailrace.HeldBeyondFlow < mostOutflow)
                held.Add((place, $"{Words.Number(tailrace.HeldBeyondFlow, 6)} {@case.Units.Flow}"));
            WarnOfReach(findings, place, reservoir, Math.Min(mostTurbined, mostOutflow), @case.Units);
            foreach (var table in groups[reservoir.Name].Select(group => group.Production).OfType<EfficiencyTable>())
                WarnOfHeads(findings, place, reservoir, table);
        }

        if (held.Count <= MostSeparateWarnings)
        {
            foreach (var (place, flow) in held)
                findings.Warn(
                    place["tailrace_m"],
                    $"turns over at {flow}, within the release allowed. The level is held from there on."
                );
        }
        else
        {
            var names = Words.List(
                [.. held.Select(x => $"{Words.Quote(x.Place.Name!)} at {x.Flow}")],
                most: MostSeparateWarnings
            );
            findings.Warn(
                Place.Root["reservoirs"],
                $"tailrace_m turns over within the release allowed at {held.Count} reservoirs, and the level is held from there on: {names}."
            );
        }

        static double Most(Series limit) => limit.DefaultIfEmpty().Max();
    }

    // Only what the case states counts: an absent limit says nothing of where the water will be.
    private static void WarnOfReach(
        Findings findings,
        Place place,
        Reservoir reservoir,
        double mostTurbined,
        WaterUnits units
    )
    {
        var volumes = reservoir
            .MinVolume.Where(volume => volume > 0)
            .Concat(reservoir.MaxVolume)
            .Prepend(reservoir.InitialVolume)
            .Where(double.IsFinite);
        if (
            reservoir.ForebayM.Table is { Domain: var stored }
            && volumes.Where(volume => !stored.Contains(volume)).Take(1).ToList() is [var beyond]
        )
            findings.Warn(
                place["forebay_m"],
                $"has volumes {CurveChecks.Span(stored)} {units.Volume}, but the reservoir may hold {Words.Number(beyond, 6)}. The nearest line is continued. A point is [volume, level]."
            );
        if (
            reservoir.Tailrace.LevelM.Table is { Domain: var released }
            && double.IsFinite(mostTurbined)
            && !released.Contains(mostTurbined)
        )
            findings.Warn(
                place["tailrace_m"],
                $"has releases {CurveChecks.Span(released)} {units.Flow}, but the units may take {Words.Number(mostTurbined, 6)}. The nearest line is continued. A point is [release, level]."
            );
    }

    // Heads far from the plant's own are more likely another column, or feet.
    private static void WarnOfHeads(Findings findings, Place place, Reservoir reservoir, EfficiencyTable table)
    {
        var measured = table.Points.Aggregate(Interval.Empty, (hull, point) => hull.Including(point.NetHeadM));
        var headM = reservoir.GrossHeadM(reservoir.InitialVolume, 0, 0);
        if (measured.Width > 0 && (headM < 0.9 * measured.Low || headM > 1.25 * measured.High))
            findings.Warn(
                place["forebay_m"],
                $"gives a head of {Words.Number(headM, 6)} m at the start, but a unit's efficiency has heads {CurveChecks.Span(measured)} m. That at the nearest is used. A point is [flow, head, efficiency]."
            );
    }
}
