using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// The one plant that costs what a fleet of running convex units costs when they share every load in the cheapest way.
/// After Bayón, Grau, Ruiz and Suárez, "New developments on equivalent thermal in hydrothermal optimization".
/// </summary>
public sealed class EquivalentPlant
{
    /// <summary>The tolerance used unless another is given.</summary>
    internal const double DefaultTolerance = 1e-9;

    /// <summary>Double precision can confirm no closer fit than this.</summary>
    internal const double FinestTolerance = 1e-12;

    // The share by which a load may pass a limit, which is a rounded sum of the units' limits.
    private const double LoadRounding = 1e-12;

    private readonly MeritOrder order;
    private readonly double[] costAtBreak;
    private readonly Lazy<ImmutableArray<EquivalentPiece>> pieces;

    private EquivalentPlant(List<ConvexFit> fits)
    {
        order = new(fits.ConvertAll(fit => fit.Curve));
        MaxError = fits.Sum(fit => fit.Error);
        var segments = order.Total.Segments;
        costAtBreak = new double[Math.Max(1, segments.Length)];
        costAtBreak[0] = fits.Sum(fit => fit.AtMin);
        for (var k = 1; k < segments.Length; k++)
            costAtBreak[k] = costAtBreak[k - 1] + segments[k - 1].CostTo(segments[k].FromMW);
        pieces = new(() => [.. Enumerable.Range(0, order.Total.Segments.Length).Select(Piece)]);
    }

    /// <summary>The minimum load: every unit at its minimum.</summary>
    public double MinMW => order.Total.MinMW;

    /// <summary>The maximum load, which may be infinite.</summary>
    public double MaxMW => order.Total.MaxMW;

    /// <summary>
    /// The largest amount by which a cost per hour can differ from the fleet's true least cost. Zero for convex,
    /// piecewise-quadratic units.
    /// </summary>
    public double MaxError { get; }

    /// <summary>The cost curve, end to end from the minimum load. Empty if the fleet has only one load.</summary>
    public ImmutableArray<EquivalentPiece> Pieces => pieces.Value;

    /// <summary>The equivalent of thermal units, all taken as running.</summary>
    /// <inheritdoc cref="Of(IEnumerable{ConvexUnit}, double?)"/>
    public static EquivalentPlant Of(IEnumerable<ThermalUnit> units, double? tolerance = null) =>
        Of(units.Select(ConvexUnit.From), tolerance);

    /// <summary>The equivalent of any convex units.</summary>
    /// <param name="units">The fleet.</param>
    /// <param name="tolerance">
    /// How closely to fit a cost that is not piecewise quadratic, as a share of its largest value: 1e-12 or more, by
    /// default 1e-9.
    /// </param>
    /// <exception cref="UnsupportedCaseException">
    /// Costs are not convex. Each such unit is named, with the place.
    /// </exception>
    public static EquivalentPlant Of(IEnumerable<ConvexUnit> units, double? tolerance = null)
    {
        ArgumentNullException.ThrowIfNull(units);
        if (tolerance is not (null or (>= FinestTolerance and <= 1)))
            throw new ArgumentOutOfRangeException(
                nameof(tolerance),
                tolerance,
                "The tolerance must be from 1e-12 to 1."
            );
        List<ConvexFit> fits = [];
        List<InputProblem> faults = [];
        foreach (var unit in units)
        {
            fits.Add(unit.Fit(tolerance ?? DefaultTolerance));
            if (fits[^1].Fault is { } fault)
                faults.Add(
                    new()
                    {
                        Component = "thermal_units",
                        Item = unit.Name,
                        Field = "cost",
                        Message = fault,
                    }
                );
        }

        UnsupportedCaseException.ThrowIfAny(faults);
        return new(fits);
    }

    /// <summary>The least cost per hour of a load.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The load is outside the limits.</exception>
    public double CostAt(double loadMW) =>
        order.Total.IndexAt(Require(loadMW)) is >= 0 and var k
            ? costAtBreak[k] + order.Total.Segments[k].CostTo(loadMW)
            : costAtBreak[0];

    /// <summary>
    /// The cost of one more MWh; at the maximum load, of the last one. Zero if the fleet has only one load.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The load is outside the limits.</exception>
    public double MarginalCostAt(double loadMW) => order.Total.MarginalAt(Require(loadMW));

    /// <summary>Each unit's power [MW] at a load, in the fleet's order.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The load is outside the limits.</exception>
    public ImmutableArray<double> Split(double loadMW) => [.. order.Split(Require(loadMW))];

    /// <summary>A unit's distribution function: its power over the load, end to end from the minimum load.</summary>
    /// <param name="unit">The unit's position in the fleet, from 0.</param>
    public ImmutableArray<DistributionPiece> Distribution(int unit)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(unit);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(unit, order.Units.Count);
        List<DistributionPiece> line = [];
        foreach (var piece in order.Total.Segments)
        {
            var farMW = piece.IsUnbounded ? 2 * Math.Abs(piece.FromMW) + 1 : piece.ToMW;
            var power = order.PowerOf(unit, piece, piece.FromMW);
            var share = (order.PowerOf(unit, piece, farMW) - power) / (farMW - piece.FromMW);
            if (line is [.., var last] && last.Share == share)
                line[^1] = last with { ToMW = piece.ToMW };
            else
                line.Add(new(piece.FromMW, piece.ToMW, power, share));
        }

        return [.. line];
    }

    /// <summary>Whether the fleet can carry a load. The limits are sums, so they are allowed their rounding.</summary>
    internal bool Carries(double loadMW) =>
        double.IsFinite(loadMW) && new Interval(MinMW, MaxMW).Widened(LoadRounding * Math.Abs(loadMW)).Contains(loadMW);

    private double Require(double loadMW) =>
        Carries(loadMW)
            ? Math.Clamp(loadMW, MinMW, MaxMW)
            : throw new ArgumentOutOfRangeException(
                nameof(loadMW),
                loadMW,
                $"The load must be from {Words.Number(MinMW)} to {Words.Number(MaxMW)} MW."
            );

    private EquivalentPiece Piece(int k)
    {
        var s = order.Total.Segments[k];
        return new(s.FromMW, s.ToMW, new(costAtBreak[k] + s.CostTo(0), s.MarginalAt(0), s.Curvature / 2));
    }
}

/// <summary>One stretch of an equivalent plant's cost.</summary>
/// <param name="FromMW">The load at which it starts.</param>
/// <param name="ToMW">The load at which it ends, which may be infinite.</param>
/// <param name="Cost">Cost per hour as a polynomial in the load, of degree two at most.</param>
public sealed record EquivalentPiece(double FromMW, double ToMW, Polynomial Cost);

/// <summary>One stretch of a unit's distribution function: power = PowerMW + Share × (load − FromMW).</summary>
/// <param name="FromMW">The load at which it starts.</param>
/// <param name="ToMW">The load at which it ends, which may be infinite.</param>
/// <param name="PowerMW">The unit's power at its start.</param>
/// <param name="Share">The unit's part of each further MW.</param>
public sealed record DistributionPiece(double FromMW, double ToMW, double PowerMW, double Share);
