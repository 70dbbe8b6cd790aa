using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Methods.Losses;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// What is not linear in a case, as lines around it. A turbine's hold from no flow to its most, at every head that the
/// rivers can reach.
/// </summary>
internal sealed class Curves(Problem problem)
{
    private const double Precision = 1e-3;

    private readonly ILookup<(int, int), Turbine> turbines = problem.Turbines.ToLookup(turbine =>
        (turbine.Plant, turbine.GroupPlace)
    );
    private readonly Dictionary<(int, int, Interval), UnitCurve?> known = [];

    public Problem Problem => problem;

    /// <summary>Counts the work of all that is solved on these curves.</summary>
    public WorkMeter Meter { get; } = new();

    /// <summary>
    /// The share of a turbine's power that is not counted on, since the heads may be lower than the best.
    /// </summary>
    public double Margin { get; set; }

    /// <summary>The tangents found so far under a loss formula.</summary>
    public List<LossTangent> LossTangents { get; } = [];

    /// <summary>The first turbine of each of a plant's groups.</summary>
    public IEnumerable<Turbine> GroupsOf(int plant) =>
        problem.Case.HydroPlants[plant].Units.Select((_, g) => turbines[(plant, g)].First());

    /// <summary>Keeps the sums x and y over some units between lines that hold for each.</summary>
    public static void Enclose(
        Formulation model,
        Limit limit,
        IEnvelope curve,
        Linear count,
        Linear x,
        Linear y,
        double yUnit
    )
    {
        if (!model.Limits.Includes(limit))
            return;
        var form = new RowForm { Unit = yUnit };
        var points = curve.Domain.Steps(6);
        foreach (var line in points.Select(curve.Above).DistinctBy(Rounded))
            model.AtMost(limit, y, line.Intercept * count + line.Slope * x, form);
        foreach (var line in points.Select(curve.Below).DistinctBy(Rounded))
            model.AtMost(limit, line.Intercept * count + line.Slope * x, y, form);

        static (float, float) Rounded(StraightLine line) => ((float)line.Intercept, (float)line.Slope);
    }

    /// <summary>The most flow and power of one unit; infinite where nothing is known.</summary>
    public (double Flow, double PowerMW) Reach(int plant, int group)
    {
        var turbine = turbines[(plant, group)].First();
        var bands = Bands(plant, group);
        return (
            Most(turbine.Group.MaxFlow, bands.Select(band => band.Flows.High)),
            Most(turbine.Group.MaxMW, bands.Select(band => band.Powers.High))
        );

        static double Most(double stated, IEnumerable<double> implied) =>
            stated < Problem.BigM ? stated : implied.DefaultIfEmpty(double.PositiveInfinity).Max();
    }

    /// <summary>Null where the curve has no end.</summary>
    public UnitCurve? Of(int plant, int group, int period)
    {
        var turbine = turbines[(plant, group)].First();
        var headFunction = problem.HeadFunctions[turbine.Reservoir];
        var box = (problem.IsDry ? problem.Limits : problem.Ranges).BoxAt(turbine.Reservoir, period);
        var volumes = box.Volume;
        var flows = box.TailraceFlows(headFunction.Reservoir);
        if (problem.IsDry)
            (volumes, flows) = (
                new(headFunction.Reservoir.MinVolume.Min(), headFunction.Reservoir.MaxVolume.Max()),
                new(0, Math.Min(flows.High, 1e4 * problem.Scaling.Flow(turbine.Reservoir)))
            );
        var states = headFunction.States(turbine.Dependence, volumes, flows).Intersect(Interval.AtLeast(0));
        if (known.TryGetValue((plant, group, states), out var curve))
            return curve;

        var (reach, units) = (Reach(plant, group), turbine.Group);
        var (least, most) = turbine.IsSetByPower ? (units.MinMW, reach.PowerMW) : (units.MinFlow, reach.Flow);
        return known[(plant, group, states)] = Over(0) is { } whole ? new(whole, least > 0 ? Over(least) : null) : null;

        IEnvelope? Over(double from) =>
            states.IsEmpty || !double.IsFinite(most + states.Width) || from > most ? null
            : units.Production is DischargeCurve discharge ? new PiecewiseCurve([(new(from, most), discharge.Flow)])
            : new BandPolygon(new(turbine, Interval.AtLeast(0), new(from, most), states), states, Precision)
                is { Domain.IsEmpty: false } polygon
                ? polygon
            : null;
    }

    private List<Band> Bands(int plant, int group) =>
        [
            .. turbines[(plant, group)]
                .SelectMany(turbine => problem.BandsAt[turbine.Reservoir].Where(band => band.Turbine == turbine)),
        ];
}

/// <param name="Whole">Around a unit's setting and output, from a setting of zero.</param>
/// <param name="AboveLeast">The same from its least setting, if it has one.</param>
internal sealed record UnitCurve(IEnvelope Whole, IEnvelope? AboveLeast);
