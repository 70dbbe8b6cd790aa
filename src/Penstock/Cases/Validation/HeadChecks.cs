using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>The levels above and below each dam.</summary>
internal static class HeadChecks
{
    private const int MostSeparateWarnings = 3;

    public static void Run(Case @case, Findings findings, Names reservoirs)
    {
        var groups = @case.HydroPlants.SelectMany(plant => plant.Units, (plant, group) => (plant.Reservoir, group)).ToLookup(x => x.Reservoir, x => x.group);
        List<(Place Place, string Flow)> held = [];
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var (place, tailrace) = (reservoirs[i], reservoir.Tailrace);
            var hasLevels = findings.CheckPolynomial(place["forebay_m"], reservoir.ForebayM) & findings.CheckPolynomial(place["tailrace_m"], tailrace.LevelM);
            if (!hasLevels || reservoirs.Find(reservoir.Name) != i || !groups[reservoir.Name].Any(group => group.Production is HillCurve)) continue;

            // Levels may be measured from the forebay, and the tailrace is then negative.
            if (reservoir.ForebayM.Coefficients is [0] && tailrace.LevelAt(0) >= 0)
                findings.Error(place["forebay_m"], "is missing or zero, but a unit on this reservoir has an efficiency and needs a head. Give the level in metres.");

            var mostTurbined = groups[reservoir.Name].Sum(group => group.Count * group.MaxFlow);
            var mostOutflow = Math.Min(reservoir.TailraceFlow(mostTurbined, Most(reservoir.MaxSpill)), Most(reservoir.MaxRelease));
            if (tailrace.HeldBeyondFlow < mostOutflow) held.Add((place, $"{Words.Number(tailrace.HeldBeyondFlow, 6)} {@case.Units.Flow}"));
        }

        if (held.Count <= MostSeparateWarnings)
        {
            foreach (var (place, flow) in held) findings.Warn(place["tailrace_m"], $"turns over at {flow}, within the release allowed. The level is held from there on.");
        }
        else
        {
            var names = Words.List([.. held.Select(x => $"{Words.Quote(x.Place.Name!)} at {x.Flow}")], most: MostSeparateWarnings);
            findings.Warn(Place.Root["reservoirs"], $"tailrace_m turns over within the release allowed at {held.Count} reservoirs, and the level is held from there on: {names}.");
        }

        static double Most(Series limit) => limit.DefaultIfEmpty().Max();
    }
}
