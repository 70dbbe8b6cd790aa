using System.Runtime.InteropServices;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// A program whose every inequality belongs to a limit of the case, and has a slack by which that limit gives way.
/// </summary>
/// <param name="includes">The limits that get rows.</param>
/// <param name="isByPeriod">
/// Which limits have a slack for each period. By default one serves all periods of a key.
/// </param>
internal sealed class LimitProgram(Func<Limit, bool> includes, Func<Limit, bool>? isByPeriod = null)
{
    /// <summary>Stands for the limits that are not of one reservoir.</summary>
    public const int NoReservoir = -1;

    private readonly List<(Limit Limit, Row Row)> rows = [];

    public LinearProgram Program { get; } = new();

    /// <summary>In the limit's own unit.</summary>
    public Dictionary<Limit, Linear> Slacks { get; } = [];

    /// <summary>
    /// The reservoir to which the limits that follow belong, with its plants and the waterways that leave it.
    /// </summary>
    public int Reservoir { get; set; } = NoReservoir;

    /// <summary>By key.</summary>
    public Dictionary<Limit, int> Reservoirs { get; } = [];

    /// <summary>Every limit that has a row.</summary>
    public IEnumerable<Limit> Limits => rows.Select(row => row.Limit).Distinct();

    /// <summary>Where the limits must lie to get rows.</summary>
    public Region Region { get; init; } = Region.Whole;

    public bool Includes(Limit limit) => includes(limit) && Region.Has(limit, Reservoir);

    private Limit SlackOf(Limit limit) => isByPeriod?.Invoke(limit) == true ? limit : limit.Key;

    /// <summary>excess ≤ effect × slack. Nothing is added where the limit is infinite.</summary>
    /// <param name="limit">Whose row it is.</param>
    /// <param name="excess">By how much it is broken.</param>
    /// <param name="unit">The solver's unit of the excess, and of the slack.</param>
    /// <param name="effect">How far a unit of the limit's number moves the excess.</param>
    /// <param name="also">A second limit, without which the row does not hold.</param>
    public void Hold(
        Limit limit,
        Linear excess,
        double unit = 1,
        double effect = 1,
        (Limit Limit, double Unit, double Effect)? also = null
    )
    {
        if (
            !IsFinite(excess)
            || excess is { IsConstant: true, Constant: <= 0 }
            || !Includes(limit)
            || (also is { } second && !Includes(second.Limit))
        )
            return;
        excess -= effect * Slack(limit, unit) + (also is { } other ? other.Effect * Slack(other.Limit, other.Unit) : 0);
        var row = Program.Within(excess, Interval.AtMost(0), unit);
        rows.Add((limit, row));
        if (also is { } both)
            rows.Add((both.Limit, row));
        if (SeldomBinds(limit.Kind))
            (
                CollectionsMarshal.GetValueRefOrAddDefault(Program.LazyRows, (limit.Kind.Key, limit.Item), out _) ??= []
            ).Add(row.Index);
    }

    /// <summary>The limits that a proof by these duals leans on.</summary>
    public HashSet<Limit> Support(double[] duals) =>
        [.. rows.Where(row => Math.Abs(duals[row.Row.Index]) > 1e-9).Select(row => row.Limit)];

    // Without a demand to serve, few turbines run.
    private bool SeldomBinds(LimitKind kind) =>
        kind.Dimension is Dimension.PowerPerHour or Dimension.Hours
        || kind == Kinds.StartupPower
        || kind == Kinds.ShutdownPower
        || (!Region.IsPowered && (kind.Firmness == Firmness.Physics || kind.Dimension == Dimension.Power));

    private static bool IsFinite(Linear excess)
    {
        var sum = excess.Constant;
        foreach (var (_, weight) in excess.Terms)
            sum += Math.Abs(weight);
        return Math.Abs(sum) < 1e13;
    }

    private Linear Slack(Limit limit, double unit)
    {
        if (Slacks.TryGetValue(SlackOf(limit), out var slack))
            return slack;
        Reservoirs[limit.Key] = Reservoir;
        return Slacks[SlackOf(limit)] = Program.Continuous(Interval.AtLeast(0), unit);
    }
}
