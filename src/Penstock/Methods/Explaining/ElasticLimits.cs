using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>Gives each limit a slack by which it gives way, or leaves it out.</summary>
/// <param name="problem">The case.</param>
/// <param name="includes">The limits that get rows.</param>
/// <param name="isByPeriod">Which limits have a slack for each period. By default one serves all periods of a
/// key.</param>
/// <param name="changed">The case to take the limits from, if they differ from the problem's.</param>
internal sealed class ElasticLimits(
    Problem problem,
    Func<Limit, bool> includes,
    Func<Limit, bool>? isByPeriod = null,
    Case? changed = null
) : LimitRows(new(), changed ?? problem.Case)
{
    /// <summary>Stands for the limits that are not of one reservoir.</summary>
    public const int NoReservoir = -1;

    // A larger number is a placeholder for no limit, and more than a solver can take.
    private const double Placeholder = 1e13;

    // A smaller dual is the solver's noise.
    private const double LeastDual = 1e-9;

    private readonly List<(Limit Limit, Row Row)> rows = [];

    public override bool IsElastic => true;

    /// <summary>In the limit's own unit.</summary>
    public Dictionary<Limit, Linear> Slacks { get; } = [];

    /// <summary>Every limit that has a row.</summary>
    public IEnumerable<Limit> Limits => rows.Select(row => row.Limit).Distinct();

    /// <summary>Where the limits must lie to get rows.</summary>
    public Region Region { get; init; } = Region.Whole;

    public override bool Includes(Limit limit)
    {
        var reservoir = ReservoirOf(limit);
        return (Region.IsPowered || reservoir != NoReservoir) && includes(limit) && Region.Has(limit, reservoir);
    }

    /// <summary>
    /// The reservoir that a limit belongs to: its own, its plant's, or the one that its waterway leaves.
    /// </summary>
    public int ReservoirOf(Limit limit) =>
        limit.Kind.List == Components.Reservoirs.List ? limit.Item
        : limit.Kind.List == Components.HydroPlants.List
            ? problem.IndexedCase.ReservoirAt(Case.HydroPlants[limit.Item].Reservoir)
        : limit.Kind.List == Components.Waterways.List
            ? problem.IndexedCase.ReservoirAt(Case.Waterways[limit.Item].From)
        : NoReservoir;

    /// <summary>excess ≤ effect × slack.</summary>
    public override Row Hold(Limit limit, int side, Linear quantity, double bound, RowForm form)
    {
        if (!double.IsFinite(bound) || !Includes(limit) || (form.Also is { } second && !Includes(second.Limit)))
            return Row.None;
        var excess = side * (quantity - bound);
        if (!(excess.Size < Placeholder) || Program.RangeOf(excess).High <= 0)
            return Row.None;
        excess -= (form.Effect ?? 1) * Slack(limit, form.Unit);
        if (form.Also is { } also)
            excess -= also.Effect * Slack(also.Limit, also.Unit);
        var row = Program.Within(excess, Interval.AtMost(0), form.Unit);
        rows.Add((limit, row));
        if (form.Also is { } both)
            rows.Add((both.Limit, row));
        if (form.IsLazy || SeldomBinds(limit.Kind))
            Program.Defer(row, limit.Kind.Key, limit.Item);
        return row;
    }

    /// <summary>The limits that a proof by these duals leans on.</summary>
    public HashSet<Limit> Support(double[] duals) =>
        [.. rows.Where(row => Math.Abs(duals[row.Row.Index]) > LeastDual).Select(row => row.Limit)];

    // Without a demand to serve, few turbines run.
    private bool SeldomBinds(LimitKind kind) =>
        !Region.IsPowered && (kind.Firmness == Firmness.Physics || kind.Dimension == Dimension.Power);

    // Easing is priced by the solver's unit, so all powers have the same.
    private Linear Slack(Limit limit, double? unit)
    {
        var key = isByPeriod?.Invoke(limit) == true ? limit : limit.Key;
        if (Slacks.TryGetValue(key, out var slack))
            return slack;
        var isPower = limit.Kind.Dimension is Dimension.Power or Dimension.PowerPerHour or Dimension.Energy;
        return Slacks[key] = Program.Continuous(Interval.AtLeast(0), unit ?? (isPower ? problem.Scaling.SystemMW : 1));
    }
}
