using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// True operating points of one reservoir's turbines at a given volume and spill: for each likely choice of running
/// units, a few loadings.
/// </summary>
internal sealed class OperatingPoints(Problem problem, int reservoir, int period, double volume, double spill)
{
    private const int MaxChoices = 36;
    private const int Top = 8;

    // A point is added between two others where the power there exceeds their mean by this fraction.
    private const double Bulge = 5e-4;

    private readonly Band[] bands = problem.BandsAt[reservoir];

    // The excess over a plant's limit that the polish can mend, and the excess that is only rounding.
    private double ToleranceMW { get; } =
        1e-3 * problem.BandsAt[reservoir].Max(band => problem.Scaling.Power(band.Turbine));

    private double RoundingMW => 1e-3 * ToleranceMW;

    public bool MustRun => bands.Any(band => problem.MustRun(band.Turbine, period));

    /// <param name="present">The units that run now. They are among the points, if they keep their limits.</param>
    /// <returns>
    /// Each point with its place among the loadings of the same units, from 0 for the least to <see cref="Top"/>;
    /// negative for any other.
    /// </returns>
    public List<(Loading[] Units, int Place)> Around(Loading[] present)
    {
        List<(Loading[] Units, int Place)> points = [];
        foreach (var counts in Choices(Counts(present)))
        {
            Loading[] At(Func<Band, double> setting) =>
                [
                    .. bands
                        .Index()
                        .Where(band => counts[band.Index] > 0)
                        .Select(band => new Loading(band.Item, counts[band.Index], setting(band.Item), 0)),
                ];
            if (counts.Sum() == 0)
                continue;
            var low = WithinLimits(At(band => band.Settings.Low));
            var high = WithinLimits(At(HighestSetting));
            if (
                (low ?? high) is not { } first
                || (high ?? low) is not { } last
                || UnderPlantLimits(first, last) is not var (least, most)
            )
                continue;
            points.Add((most, Top));
            if (AreAlike(least, most))
                continue;
            points.Add((least, 0));
            AddBetween(points, (least, 0), (most, Top));

            // A plant with a fixed output has to be loaded apart from the others on its reservoir.
            foreach (
                var plant in least
                    .Select(loading => loading.Band)
                    .Where(IsFixed)
                    .Select(band => band.Turbine.Plant)
                    .Distinct()
            )
            {
                foreach (
                    var (own, others, place) in new[] { (least, most, -2 - 2 * plant), (most, least, -3 - 2 * plant) }
                )
                {
                    if (
                        own.Any(loading => loading.Band.Turbine.Plant != plant)
                        && WithinLimits([.. own.Zip(others, (a, b) => a.Band.Turbine.Plant == plant ? a : b)])
                            is { } apart
                        && Excess(apart) < ToleranceMW
                    )
                        points.Add((apart, place));
                }
            }
        }

        if (
            present.Length > 0
            && WithinLimits(present) is { } now
            && Excess(now) < ToleranceMW
            && !points.Any(point => AreAlike(point.Units, now))
        )
            points.Add((now, -1));

        return points;
    }

    /// <summary>
    /// Points that break some limit, for units that have to run where none keeps them all. The polish may mend them.
    /// </summary>
    public List<(Loading[] Units, int Place)> Makeshift()
    {
        var needed = bands
            .Where(band => problem.MustRun(band.Turbine, period))
            .DistinctBy(band => band.Turbine)
            .ToArray();
        return
        [
            .. ((int[])[0, Top / 2, Top]).Select(place =>
                (
                    Evaluate([
                        .. needed.Select(band => new Loading(
                            band,
                            band.Turbine.Running[period].Most,
                            band.Settings.Low + band.Settings.Width * place / Top,
                            0
                        )),
                    ]),
                    place
                )
            ),
        ];
    }

    /// <summary>How many units run in each of the reservoir's bands.</summary>
    public int[] Counts(Loading[] point)
    {
        var counts = new int[bands.Length];
        foreach (var loading in point)
            counts[problem.BandIndex(loading)] += loading.Count;
        return counts;
    }

    private static bool AreAlike(Loading[] a, Loading[] b) =>
        a.Length == b.Length
        && a.Zip(b)
            .All(pair =>
                pair.First.Band.Turbine == pair.Second.Band.Turbine
                && pair.First.Count == pair.Second.Count
                && Math.Abs(pair.First.Setting - pair.Second.Setting) <= 1e-5 * pair.Second.Setting
            );

    private static double Flow(Loading[] point) => Loading.TotalFlow(point);

    private static double PowerMW(Loading[] point) => Loading.TotalMW(point);

    private double State(Band band, double turbined) =>
        problem.HeadFunctions[reservoir].State(band.Turbine.Dependence, volume, turbined, spill);

    private Interval Derated(Band band, Interval powersMW) =>
        powersMW.Intersect(Interval.AtMost(band.Turbine.Group.AvailableMW[period]));

    private double HighestSetting(Band band) =>
        band.Turbine.IsSetByPower ? band.Settings.Clamp(band.Turbine.Group.AvailableMW[period]) : band.Settings.High;

    private Loading[] Evaluate(Loading[] point)
    {
        var turbined = 0.0;
        foreach (var (band, count, setting, _) in point)
            turbined += count * (band.Turbine.IsSetByPower ? band.Load(count, setting, 0).Flow : setting);
        var loaded = new Loading[point.Length];
        for (var k = 0; k < loaded.Length; k++)
            loaded[k] = point[k].Band.Load(point[k].Count, point[k].Setting, State(point[k].Band, turbined));
        return loaded;
    }

    private Loading[] Between(Loading[] a, Loading[] b, double share) =>
        Evaluate([.. a.Select((start, k) => start with { Setting = double.Lerp(start.Setting, b[k].Setting, share) })]);

    // Newton steps on each setting until its power is within its limits. The head moves with the flows, but little.
    private Loading[]? WithinLimits(Loading[] point)
    {
        for (var step = 0; step < 12; step++)
        {
            point = Evaluate(point);
            var (turbined, settled) = (Flow(point), true);
            foreach (ref var loading in point.AsSpan())
            {
                var band = loading.Band;
                var limits = band.Turbine.IsSetByPower ? band.OutputLimits : Derated(band, band.OutputLimits);
                if (
                    limits.IsEmpty
                    || (
                        band.Turbine.IsSetByPower
                        && loading.Setting > band.Turbine.Group.AvailableMW[period] + RoundingMW
                    )
                )
                    return null;
                var miss = limits.Clamp(loading.Output) - loading.Output;
                if (Math.Abs(miss) <= 1e-6 * (band.Turbine.IsSetByPower ? band.Flows.High : band.Powers.High))
                {
                    loading = loading with { Output = limits.Clamp(loading.Output) };
                    continue;
                }

                var slope = band.Turbine.Output.ByX.At(loading.Setting, State(band, turbined));
                loading = loading with
                {
                    Setting = slope == 0 ? band.Settings.Middle : band.Settings.Clamp(loading.Setting + miss / slope),
                };
                settled = false;
            }

            if (settled)
                return point.All(loading =>
                    loading.Band.Turbine.CanRunAt(loading.Setting, State(loading.Band, turbined))
                )
                    ? point
                    : null;
        }

        return null;
    }

    private HydroPlant Plant(Band band) => problem.Case.HydroPlants[band.Turbine.Plant];

    private bool IsFixed(Band band) => Plant(band).FixedMW[period] > 0;

    // The most by which a plant's power passes its limit, or eats into its reserve.
    private double Excess(Loading[] point)
    {
        var excess = double.NegativeInfinity;
        foreach (var band in bands)
        {
            var plant = Plant(band);
            var powerMW = 0.0;
            var capacityMW = 0.0;
            foreach (var loading in point)
            {
                if (loading.Band.Turbine.Plant != band.Turbine.Plant)
                    continue;
                powerMW += loading.Count * loading.PowerMW;
                capacityMW += loading.Count * loading.Band.Turbine.Group.CapacityMW(period);
            }

            var mostMW = plant.CapacityMW(period);
            var reserveMW = problem.PlantReservesMW[band.Turbine.Plant][period];
            excess = Math.Max(excess, powerMW - (reserveMW > 0 ? Math.Min(mostMW, capacityMW - reserveMW) : mostMW));
        }

        return excess;
    }

    private (Loading[] Least, Loading[] Most)? UnderPlantLimits(Loading[] least, Loading[] most)
    {
        if (Excess(least) > 0)
            return Excess(most) > 0 ? null : (most, most);
        for (var step = 0; step < 8 && Excess(most) is var over && over > RoundingMW; step++)
            most = Between(least, most, Excess(least) / (Excess(least) - over));
        return (least, most);
    }

    private void AddBetween(
        List<(Loading[] Units, int Place)> points,
        (Loading[] Units, int Place) a,
        (Loading[] Units, int Place) b
    )
    {
        if (b.Place - a.Place < 2 || WithinLimits(Between(a.Units, b.Units, 0.5)) is not { } units)
            return;
        var share = (Flow(units) - Flow(a.Units)) / (Flow(b.Units) - Flow(a.Units));
        if (
            !(
                Math.Abs(PowerMW(units) - double.Lerp(PowerMW(a.Units), PowerMW(b.Units), share))
                > Bulge * PowerMW(b.Units)
            )
        )
            return;
        var middle = (units, (a.Place + b.Place) / 2);
        points.Add(middle);
        AddBetween(points, a, middle);
        AddBetween(points, middle, b);
    }

    // Every way to count units into bands, if there are few. Otherwise the merit order, and what is one switch from the
    // present.
    private IEnumerable<int[]> Choices(int[] present)
    {
        var all = Countings(_ => true, counts => IsPossible(counts));
        if (bands.Length == 1)
            return all;
        if (all.Take(MaxChoices + 1).ToList() is { Count: <= MaxChoices } few)
            return few;
        var switches = Enumerable
            .Range(-1, bands.Length + 1)
            .SelectMany(off =>
                Enumerable
                    .Range(-1, bands.Length + 1)
                    .Select(on =>
                        present.Select((count, b) => count + (b == on ? 1 : 0) - (b == off ? 1 : 0)).ToArray()
                    )
            );
        var merit = bands
            .Where(IsFixed)
            .Select(band => band.Turbine.Plant)
            .Distinct()
            .Aggregate(MeritOrder(band => !IsFixed(band)), (others, plant) =>
                Reaching(plant)
                    .SelectMany(
                        _ => others.Prepend(new int[bands.Length]),
                        (own, rest) => own.Zip(rest, (a, b) => a + b).ToArray()
                    )
            );
        return merit
            .Concat(switches)
            .Where(counts => IsPossible(counts))
            .DistinctBy(counts => string.Join(',', counts));
    }

    private IEnumerable<int[]> Countings(Func<Band, bool> among, Func<int[], bool> mayBegin) =>
        bands.Aggregate(new[] { Array.Empty<int>() }.AsEnumerable(), (heads, band) =>
            heads
                .SelectMany(head =>
                    Enumerable
                        .Range(0, among(band) ? band.Turbine.Running[period].Most + 1 : 1)
                        .Select(count => (int[])[.. head, count])
                )
                .Where(mayBegin)
        );

    // A few choices of one plant's units whose range holds its fixed output, the fewest units first.
    private List<int[]> Reaching(int plant)
    {
        var fixedMW = problem.Case.HydroPlants[plant].FixedMW[period];
        Interval RangeMW(int[] counts) =>
            counts.Select((count, b) => count * Derated(bands[b], bands[b].Powers)).Aggregate((a, b) => a + b);
        bool IsOwn(Band band) => band.Turbine.Plant == plant;
        return
        [
            .. MeritOrder(IsOwn)
                .Concat(Countings(IsOwn, counts => IsPossible(counts, plant)).Take(50 * MaxChoices))
                .Where(counts => IsPossible(counts, plant) && RangeMW(counts).Contains(fixedMW))
                .DistinctBy(counts => string.Join(',', counts))
                .OrderBy(counts => counts.Sum())
                .Take(6),
        ];
    }

    private IEnumerable<int[]> MeritOrder(Func<Band, bool> among)
    {
        var counts = new int[bands.Length];
        var best = bands
            .Index()
            .Where(band => among(band.Item))
            .Select(band => (band.Index, Top: WithinLimits([new(band.Item, 1, HighestSetting(band.Item), 0)])))
            .Where(band => band.Top is not null)
            .Select(band =>
                (band.Index, bands[band.Index].Turbine, PowerMW: PowerMW(band.Top ?? []), Flow: Flow(band.Top ?? []))
            )
            .GroupBy(band => band.Turbine, (_, same) => same.MaxBy(band => band.PowerMW))
            .OrderByDescending(band =>
                (band.Turbine.Running[period].Least > 0, Math.Round(band.PowerMW / band.Flow, 9), band.PowerMW)
            );
        foreach (var (index, turbine, _, _) in best)
        {
            while (counts[index] < turbine.Running[period].Most)
            {
                counts[index]++;
                yield return [.. counts];
            }
        }
    }

    // The counts may cover only the first bands; a turbine's bands are next to each other.
    private bool IsPossible(int[] counts, int? onlyPlant = null)
    {
        var running = 0;
        for (var b = 0; b < counts.Length; b++)
        {
            var turbine = bands[b].Turbine;
            if (turbine.Plant != (onlyPlant ?? turbine.Plant))
                continue;
            running = counts[b] + (b > 0 && bands[b - 1].Turbine == turbine ? running : 0);
            var isLast = b + 1 == bands.Length || bands[b + 1].Turbine != turbine;
            if (
                counts[b] < 0
                || running > turbine.Running[period].Most
                || (isLast && running < turbine.Running[period].Least)
            )
                return false;
        }

        return true;
    }
}
