using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Where the units of one group run, on their own curve.</summary>
internal sealed class Turbines
{
    private const int Steps = 24;

    // In all the charts together, and in any one.
    private const int MostPoints = 20_000;
    private const int LeastPoints = 50;

    private readonly Outcome outcome;
    private readonly HydroUnitGroup group;
    private readonly int reservoir;
    private readonly string title;
    private readonly List<Point> points = [];

    private Turbines(Outcome outcome, HydroPlant plant, int g, int firstRow)
    {
        this.outcome = outcome;
        group = plant.Units[g];
        reservoir = outcome.IndexedCase.ReservoirAt(plant.Reservoir);
        var before = plant.Units.Take(g).Sum(earlier => earlier.Count);
        title =
            $"{plant.Name}, "
            + $"{(group.Count == 1 ? $"unit {before + 1}" : $"units {before + 1} to {before + group.Count}")}";
        var on = Column("on");
        var flow = Column("flow");
        var power = Column("power_mw");
        var head = Column("net_head_m");
        for (var t = 0; t < outcome.Case.Periods; t++)
        {
            // Identical units mostly share a point, which is drawn once.
            var period = t;
            foreach (
                var alike in Enumerable
                    .Range(firstRow + before, group.Count)
                    .Where(i => on[i][period] > 0)
                    .GroupBy(i => Math.Round(flow[i][period], 3))
            )
                points.Add(
                    new(t, alike.Count(), flow[alike.First()][t], power[alike.First()][t], head[alike.First()][t])
                );
        }

        // A large case would have more dots than a page can hold, so it shows those of every few periods.
        var most = Math.Max(LeastPoints, MostPoints / outcome.Case.HydroPlants.Sum(each => each.Units.Length));
        var stride = 1 + (points.Count - 1) / most;
        points = [.. points.Where((_, k) => k % stride == 0)];
        if (stride > 1)
            title += $", one point in {stride}";

        double[][] Column(string name) => outcome.Column(ResultTable.Hydro, name);
    }

    private string FlowTitle => $"Flow of one unit, {outcome.Case.Units.Flow}";

    private double[] Flows =>
        Between(
            group.MinFlow,
            double.IsFinite(group.MaxFlow) ? group.MaxFlow : Beyond(group.MinFlow, point => point.Flow)
        );

    public static Section Of(Outcome outcome, River[] rivers)
    {
        var riverOf = rivers
            .SelectMany(river => river.Stops, (river, stop) => (stop.Name, River: river.Name))
            .ToDictionary();
        var firstRows = Outcome.RunningTotal(outcome.Schedule.HydroPlants.Select(plant => (double)plant.Units.Length));
        var hasZones = outcome.Case.HydroPlants.Any(plant => plant.Units.Any(units => !units.ForbiddenZones.IsEmpty));
        return new(
            "turbines",
            "Turbines",
            $"Each dot is where a unit runs in one period.{(hasZones ? " The shaded bands are forbidden." : "")}",
            [
                .. from plant in outcome.Case.HydroPlants.Index()
                let groups = plant.Item.Units.Select(
                    (_, g) => new Turbines(outcome, plant.Item, g, (int)firstRows[plant.Index])
                )
                let charts = groups.Where(units => units.points.Count > 0).SelectMany(units => units.Charts()).ToArray()
                where charts.Length > 0
                select new View(plant.Item.Name, charts) { Group = riverOf[plant.Item.Reservoir] },
            ]
        );
    }

    private static double[] Between(double low, double high) =>
        [.. Enumerable.Range(0, Steps + 1).Select(k => low + (high - low) * k / Steps)];

    private static Trace Zone(ForbiddenZone zone, double[] x, double[] y) =>
        new($"Forbidden: {Words.Number(zone.LowMW, 5)} to {Words.Number(zone.HighMW, 5)} MW", Mark.Zone, y, x)
        {
            Colour = Palette.Vermilion,
        };

    // The end of an axis for a unit that has no upper limit.
    private double Beyond(double least, Func<Point, double> of) => 1.2 * points.Select(of).Append(least).Max();

    private IEnumerable<Chart> Charts()
    {
        if (
            group.Production is HeadModel hill
            && (hill is not HillCurve { Efficiency: var eta } || eta != new Quadric(eta.C0))
        )
            yield return Hill(hill);
        var curves = Curves();
        var (low, high) = (curves[0].X!.Min(), curves[0].X!.Max());
        yield return new(
            $"{title}: power over flow",
            "Power of one unit, MW",
            [
                .. curves,
                .. group.ForbiddenZones.Select(zone =>
                    Zone(zone, [low, high, high, low], [zone.LowMW, zone.LowMW, zone.HighMW, zone.HighMW])
                ),
                Dots(point => point.PowerMW),
            ],
            FlowTitle
        );
    }

    private Trace Dots(Func<Point, double> y) =>
        new("Operating points", Mark.Points, [.. points.Select(y)], [.. points.Select(point => point.Flow)])
        {
            Colour = Palette.Ink,
            Labels =
            [
                .. points.Select(point =>
                    $"{Outcome.PeriodName(outcome.Times, point.Period)}, {Words.Count(point.Units, "unit")}"
                ),
            ],
        };

    // At the two ends of what the horizon saw of the head or the volume.
    private Trace[] Curves()
    {
        var flows = Flows;
        var toM3PerS = outcome.Case.Units.FlowInM3PerS;
        var stored = outcome.Schedule.Reservoirs[reservoir];
        switch (group.Production)
        {
            case HeadModel hill:
                var turbined = outcome.Column(ResultTable.Reservoirs, "turbined")[reservoir];
                var heads = outcome.ByPeriod(t =>
                    outcome.Case.Reservoirs[reservoir].GrossHeadM(stored.Volume[t], turbined[t], stored.Spill[t])
                );
                return AtEnds(heads, "m gross head", (head, flow) => hill.At(flow * toM3PerS, head).PowerMW);
            case ProductionSurface surface:
                return AtEnds([.. stored.Volume], outcome.Case.Units.Volume, surface.PowerMW.At);
            case DischargeCurve curve:
                var powers = Between(
                    group.MinMW,
                    double.IsFinite(group.MaxMW) ? group.MaxMW : Beyond(group.MinMW, point => point.PowerMW)
                );
                return [new("At its fixed head", Mark.Line, powers, [.. powers.Select(mw => curve.Flow.At(mw))])];
            default:
                throw new NotSupportedException($"There is no chart for {group.Production.GetType().Name}.");
        }

        Trace[] AtEnds(double[] seen, string unit, Func<double, double, double> powerMW) =>
            [
                .. new[] { seen.Max(), seen.Min() }
                    .Select(end => new Trace(
                        $"At {Words.Number(end, 5)} {unit}",
                        Mark.Line,
                        [.. flows.Select(flow => powerMW(end, flow))],
                        flows
                    )
                    {
                        Colour = Palette.Blue,
                    })
                    .DistinctBy(curve => curve.Name),
            ];
    }

    private Chart Hill(HeadModel hill)
    {
        var seen = new Interval(points.Min(point => point.NetHeadM), points.Max(point => point.NetHeadM));
        var range = seen.Widened(0.2 * seen.Width + 0.03 * seen.Magnitude);
        var flows = Flows;
        var heads = Between(range.Low, range.High);
        var toM3PerS = outcome.Case.Units.FlowInM3PerS;
        var atNetHead = hill with { HeadLoss = 0 };
        var zones = group.ForbiddenZones.Select(zone =>
            Zone(
                zone,
                [
                    .. heads.Select(head => FlowFor(zone.LowMW, head)),
                    .. Enumerable.Reverse(heads).Select(head => FlowFor(zone.HighMW, head)),
                ],
                [.. heads, .. Enumerable.Reverse(heads)]
            )
        );
        return new($"{title}: hill curve", "Net head, m", [.. zones, Dots(point => point.NetHeadM)], FlowTitle)
        {
            Field = new(
                "Efficiency, %",
                flows,
                heads,
                [
                    .. heads.Select(head =>
                        Array.ConvertAll(flows, flow => 100 * atNetHead.At(flow * toM3PerS, head).Efficiency)
                    ),
                ]
            ),
        };

        // The least flow on the chart that gives this power.
        double FlowFor(double mw, double head)
        {
            var powers = Array.ConvertAll(flows, flow => atNetHead.At(flow * toM3PerS, head).PowerMW);
            var k = Array.FindIndex(powers, power => power >= mw);
            return k < 0 ? flows[^1]
                : k == 0 ? flows[0]
                : double.Lerp(flows[k - 1], flows[k], (mw - powers[k - 1]) / (powers[k] - powers[k - 1]));
        }
    }

    private sealed record Point(int Period, int Units, double Flow, double PowerMW, double NetHeadM);
}
