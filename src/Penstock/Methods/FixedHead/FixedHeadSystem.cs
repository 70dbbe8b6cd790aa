using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Methods.EquivalentThermal;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.FixedHead;

/// <summary>A running unit, thermal or hydro.</summary>
/// <param name="Input">What it takes at each power: cost per hour, or flow.</param>
/// <param name="RangeMW">Limits within which its power lies in every schedule.</param>
/// <param name="Fit">The derivative of its input, over the powers that the method uses.</param>
/// <param name="LossRow">Its row in the loss formula; null if it causes no loss.</param>
/// <param name="Reservoir">Where its water comes from; null for a thermal unit.</param>
internal sealed record Generator(CostCurve Input, Interval RangeMW, ConvexFit Fit, int? LossRow, int? Reservoir = null);

/// <summary>What the method dispatches: one unit, or the equivalent plant of several thermal units.</summary>
internal sealed record Source(MarginalCurve Curve, int? LossRow);

/// <summary>A case as the fixed-head problem sees it.</summary>
internal sealed class FixedHeadSystem
{
    private readonly double ceilingMW;
    private readonly List<InputProblem> objections;
    private readonly MeritOrder lossless;

    private FixedHeadSystem(IndexedCase indexedCase, List<InputProblem> objections)
    {
        IndexedCase = indexedCase;
        this.objections = objections;
        var @case = indexedCase.Case;
        DemandMW = [.. Enumerable.Range(0, @case.Periods).Select(t => @case.Buses[0].DemandMW[t])];

        // No unit gives more than the peak demand and its losses, so curves are needed only a little beyond that.
        ceilingMW = (Losses is null ? 1 : 2) * Math.Max(0, DemandMW.Max()) + Math.Min(1, PeakMW);
        Thermal =
        [
            .. @case.ThermalUnits.Select(
                (unit, i) =>
                    Make(
                        unit.Cost,
                        PowerRange(unit.MinMW, unit.MaxMW),
                        unit.Name,
                        Place.OfItem("thermal_units", i, unit.Name)["cost"]
                    )
            ),
        ];
        Hydro =
        [
            .. @case.HydroPlants.SelectMany(
                (plant, p) =>
                    plant.Units.SelectMany(
                        (group, g) =>
                            Enumerable.Repeat(
                                MakeHydro(plant, group, Place.OfItem("hydro_plants", p, plant.Name)["units"][g]),
                                group.Count
                            )
                    )
            ),
        ];
        lossless = new([.. Thermal.Where(unit => unit.LossRow is null).Select(unit => unit.Fit.Curve)]);
        Sources =
        [
            .. Hydro
                .Concat(Thermal.Where(unit => unit.LossRow is not null))
                .Select(unit => new Source(unit.Fit.Curve, unit.LossRow)),
            new(lossless.Total, null),
        ];
        Budgets = [.. @case.Reservoirs.Select(Budget)];
    }

    public IndexedCase IndexedCase { get; }

    public LossFormula? Losses => IndexedCase.Case.Losses;

    public double[] DemandMW { get; }

    /// <summary>The peak demand, as the scale of every power; 1 if there is no demand.</summary>
    public double PeakMW => field > 0 ? field : field = DemandMW.Max() is > 0 and var peak ? peak : 1;

    public Generator[] Thermal { get; }

    /// <summary>Every hydro unit, plant by plant.</summary>
    public Generator[] Hydro { get; }

    /// <summary>
    /// The hydro units, then the thermal units that cause losses, and last the equivalent plant of all the others.
    /// </summary>
    public Source[] Sources { get; }

    /// <summary>
    /// For each reservoir, the minimum and maximum volume that its turbines may use over the horizon. The rest is
    /// spilt or kept.
    /// </summary>
    public Interval[] Budgets { get; }

    /// <summary>Null if there are objections.</summary>
    public static FixedHeadSystem? From(IndexedCase indexedCase, out List<InputProblem> objections)
    {
        objections = Scope.Objections(indexedCase.Case, SolveMethod.Newton);
        var system = objections.Count == 0 ? new FixedHeadSystem(indexedCase, objections) : null;
        return objections.Count == 0 ? system : null;
    }

    /// <summary>The volume that a hydro unit uses in an hour.</summary>
    public double UseAt(int unit, double mw) => IndexedCase.VolumePerFlowHour * Hydro[unit].Input.PerHour(mw);

    /// <summary>The volume that a hydro unit uses for one more MWh.</summary>
    public double MarginalUseAt(int unit, double mw) =>
        IndexedCase.VolumePerFlowHour * Hydro[unit].Fit.Curve.MarginalAt(mw);

    /// <summary>Each thermal unit's power, from each source's.</summary>
    public double[] ThermalMW(double[] sourceMW)
    {
        var split = lossless.Split(sourceMW[^1]);
        var alone = Hydro.Length;
        var shared = 0;
        return Array.ConvertAll(Thermal, unit => unit.LossRow is null ? split[shared++] : sourceMW[alone++]);
    }

    /// <summary>The power of each row of the loss formula, from each source's.</summary>
    public double[] RowMW(double[] sourceMW)
    {
        var rows = new double[Losses?.Sources.Length ?? 0];
        for (var j = 0; j < Sources.Length; j++)
        {
            if (Sources[j].LossRow is { } row)
                rows[row] += sourceMW[j];
        }

        return rows;
    }

    private Interval PowerRange(double minMW, double maxMW) =>
        Losses is null ? Used(new(minMW, maxMW)) : new(minMW, maxMW);

    private Interval Used(Interval mw) => mw with { High = Math.Min(mw.High, Math.Max(mw.Low, ceilingMW)) };

    private Generator Make(CostCurve input, Interval rangeMW, string name, Place place)
    {
        var fit = ConvexFit.Of(input, Used(rangeMW), EquivalentPlant.DefaultTolerance);
        if (fit.Fault is { } fault)
            objections.Add(place.Problem($"{fault} The auto method takes any curve."));
        return new(input, rangeMW, fit, Losses?.Sources.IndexOf(name) is >= 0 and var row ? row : null);
    }

    private Generator MakeHydro(HydroPlant plant, HydroUnitGroup group, Place place)
    {
        var flow = ((DischargeCurve)group.Production).Flow;
        var limitsMW = PowerRange(group.MinMW, Math.Min(group.MaxMW, plant.MaxMW));
        var stretches = limitsMW.IsEmpty ? [] : flow.Where(limitsMW, new(group.MinFlow, group.MaxFlow)).ToList();
        if (stretches.Count != 1)
            objections.Add(
                Scope.Objection(
                    SolveMethod.Newton,
                    place,
                    "limits of flow and power that leave "
                        + $"{(stretches.Count == 0 ? "no power" : "separate ranges of power")} to run at",
                    "Widen them"
                )
            );
        var unit = Make(
            CostCurve.FromPieces(new CostPiece(0, flow)),
            stretches.FirstOrDefault(),
            plant.Name,
            place["discharge"]
        );
        return unit with { Reservoir = IndexedCase.ReservoirAt(plant.Reservoir) };
    }

    private Interval Budget(Reservoir reservoir)
    {
        var last = IndexedCase.Periods - 1;
        var end = reservoir.FinalVolumeLimits.Intersect(new(reservoir.MinVolume[last], reservoir.MaxVolume[last]));
        var water = reservoir.InitialVolume + Volume(reservoir.Inflow);
        return new(water - end.High - Volume(reservoir.MaxSpill), water - end.Low);

        double Volume(Series flow) =>
            IndexedCase.VolumePerFlowHour * IndexedCase.StepsH.Select((stepH, t) => stepH * flow[t]).Sum();
    }
}
