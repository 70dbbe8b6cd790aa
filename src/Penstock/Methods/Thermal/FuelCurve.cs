using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Thermal;

/// <summary>A thermal unit's cost over its range, cut into stretches that are each convex or nearly so.</summary>
internal sealed class FuelCurve
{
    private const int MaxStretches = 12;
    private const double NearlyConvex = 2e-4;

    // As shares of a unit's size, or of 1 MW if that is less: the solver's noise, and a step that rounding does not
    // undo.
    private const double SamePower = 1e-6;
    private const double JumpMargin = 1e-8;

    public FuelCurve(ThermalUnit unit, double maxMW)
    {
        Unit = unit;
        var range = new Interval(unit.MinMW, maxMW);
        Burn = unit.Fuel is { } fuel ? new([(range, fuel.PerHour)]) : null;
        Stretches = [new(unit.Cost.Stretches(range))];

        var tolerance = NearlyConvex * Stretches[0].Range.Magnitude;
        List<(double Gap, double At)> worst = [FarthestFromConvex(Stretches[0])];
        while (Stretches.Count < MaxStretches && worst.Max() is var (gap, at) && gap > tolerance)
        {
            var k = worst.IndexOf((gap, at));
            var halves = Stretches[k].SplitAt(at);
            Stretches.RemoveAt(k);
            Stretches.InsertRange(k, halves);
            worst.RemoveAt(k);
            worst.InsertRange(k, halves.Select(FarthestFromConvex));
        }
    }

    public ThermalUnit Unit { get; }

    public List<PiecewiseCurve> Stretches { get; }

    /// <summary>The fuel that it burns in an hour under a contract; null if it has none.</summary>
    public PiecewiseCurve? Burn { get; }

    /// <summary>About the fuel of a MWh.</summary>
    public double FuelPerMWh => Burn?.Range.High is > 0 and var most && PowerMW.High > 0 ? most / PowerMW.High : 1;

    /// <summary>The unit's limits, the upper one finite.</summary>
    public Interval PowerMW => new(Unit.MinMW, Stretches[^1].Domain.High);

    private double SizeMW => Math.Min(1, PowerMW.High);

    /// <summary>The stretch that holds this power; at a joint, the cheaper one.</summary>
    public PiecewiseCurve StretchAt(double powerMW) =>
        Stretches.Count == 1
            ? Stretches[0]
            : Stretches.MinBy(stretch =>
            {
                var nearest = stretch.Domain.Clamp(powerMW);
                return (Math.Max(Math.Abs(nearest - powerMW), SamePower * SizeMW), stretch.At(nearest));
            }) ?? Stretches[0];

    /// <summary>This power, or a hair below it where the cost jumps up just there.</summary>
    public double BelowJump(double powerMW)
    {
        var hair = JumpMargin * Math.Max(SizeMW, powerMW);
        foreach (var (before, piece) in Unit.Cost.Pieces.Zip(Unit.Cost.Pieces.Skip(1)))
        {
            var joint = piece.FromMW;
            if (Math.Abs(powerMW - joint) >= hair || joint <= Unit.MinMW)
                continue;
            return piece.Cost.At(joint) - before.Cost.At(joint) > 1e-9 * Math.Abs(piece.Cost.At(joint))
                ? joint - hair
                : joint;
        }

        return powerMW;
    }

    private static (double Gap, double At) FarthestFromConvex(PiecewiseCurve curve)
    {
        if (curve.Pieces is [var (_, only)] && (only.Degree < 2 || (only.Degree == 2 && only.Coefficients[2] > 0)))
            return default;
        var samples = curve
            .Pieces.SelectMany(piece =>
                piece.Over.Steps(piece.Value.Degree < 2 ? 1 : 16).Select(x => (X: x, Y: -piece.Value.At(x)))
            )
            .ToList();
        var hull = new ConcaveChain(samples);

        // A last piece of no width is a place to cut too.
        return samples
            .Where(sample =>
                sample.X > curve.Domain.Low && (sample.X < curve.Domain.High || curve.Pieces[^1].Over.Width == 0)
            )
            .Select(sample => (hull.At(sample.X) - sample.Y, sample.X))
            .DefaultIfEmpty()
            .Max();
    }
}
