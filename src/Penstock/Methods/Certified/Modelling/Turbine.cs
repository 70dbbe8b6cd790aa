using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>What a hydro unit's output depends on beside its own setting.</summary>
internal enum Dependence
{
    /// <summary>Nothing. The setting is the power and the output is the flow.</summary>
    None,

    /// <summary>The gross head. The setting is the flow and the output is the power.</summary>
    Head,

    /// <summary>The volume. The setting is the flow and the output is the power.</summary>
    Volume,
}

/// <summary>
/// A group of identical hydro units, with any of the three production models in one form: output = f(setting, state),
/// in polynomial patches.
/// </summary>
internal sealed class Turbine
{
    // Functions of (setting, state) that a running unit keeps at or above zero.
    private readonly PiecewiseSurface[] conditions = [];

    public Turbine(int index, int plant, int reservoir, HydroUnitGroup group, WaterUnits units)
    {
        Index = index;
        Plant = plant;
        Reservoir = reservoir;
        Group = group;
        var (x, y) = (BivariatePolynomial.X, BivariatePolynomial.Y);
        switch (group.Production)
        {
            case HillCurve hill:
                var (netHead, efficiency, power) = hill.At(x * units.FlowInM3PerS, y);
                Dependence = Dependence.Head;
                Output = new(power);
                conditions = [new(netHead), new(efficiency)];
                break;
            case EfficiencyTable table:
                // Each cell of the table is a hill curve of its own.
                var (unit, flow) = (units.FlowInM3PerS, x * units.FlowInM3PerS);
                PiecewiseSurface ByCell(Func<HillCurve, BivariatePolynomial> of) =>
                    new(
                        Array.ConvertAll(table.Flows, joint => joint / unit),
                        table.Heads,
                        table.HeadLoss * unit * unit,
                        (i, j) => of(table.Cell(i, j))
                    );
                Dependence = Dependence.Head;
                Output = ByCell(cell => cell.At(flow, y).PowerMW);
                conditions = [new(table.Cell(0, 0).At(flow, y).NetHeadM), ByCell(cell => cell.At(flow, y).Efficiency)];
                break;
            case ProductionSurface surface:
                (Dependence, Output) = (Dependence.Volume, new(surface.PowerMW.At(y, x)));
                break;
            case DischargeCurve discharge:
                (Dependence, Output) = (Dependence.None, new(BivariatePolynomial.InX(discharge.Flow)));
                break;
            default:
                throw new NotSupportedException($"Unknown production model {group.Production}.");
        }
    }

    /// <summary>The position among all groups of the case.</summary>
    public int Index { get; }

    public int Plant { get; }

    public int Reservoir { get; }

    public HydroUnitGroup Group { get; }

    public Dependence Dependence { get; }

    public PiecewiseSurface Output { get; }

    public bool IsSetByPower => Dependence == Dependence.None;

    /// <summary>By period, how many of its units run.</summary>
    public required (int Least, int Most)[] Running
    {
        get;
        init => (field, MinCount) = (value, value.Min(count => count.Least));
    }

    /// <summary>The place in its plant of the case's group, of which it may be only a part.</summary>
    public required int GroupPlace { get; init; }

    /// <summary>By period, how many units of that whole group run.</summary>
    public required (int Least, int Most)[] GroupRunning { get; init; }

    /// <summary>The fewest units that run in any period.</summary>
    public int MinCount { get; private init; }

    public Interval FlowLimits => new(Group.MinFlow, Group.MaxFlow);

    /// <summary>Whether net head and efficiency are positive there.</summary>
    public bool CanRunAt(double setting, double state)
    {
        foreach (var condition in conditions)
        {
            if (condition.At(setting, state) <= 0)
                return false;
        }

        return true;
    }

    /// <summary>False only if net head or efficiency is negative on the whole box.</summary>
    public bool MayRunIn(Interval settings, Interval states) =>
        conditions.All(condition => condition.Enclosure(settings, states).High >= 0);

    /// <summary>
    /// One band for each allowed range of power, enclosing all that a unit can do with this much water, this much load
    /// and these states.
    /// </summary>
    public IEnumerable<Band> Bands(double maxFlow, double maxPowerMW, Interval states)
    {
        var flows = FlowLimits.Intersect(Interval.AtMost(maxFlow));
        foreach (var zone in AllowedPowers())
        {
            var powers = zone.Intersect(Interval.AtMost(maxPowerMW));
            if (flows.IsEmpty || powers.IsEmpty)
                continue;
            if (Group.Production is DischargeCurve discharge)
            {
                foreach (
                    var stretch in discharge.Flow.Where(
                        powers,
                        new(flows.Low * (1 - 1e-9) - 1e-12, flows.High * (1 + 1e-9) + 1e-12)
                    )
                )
                    yield return new(this, zone, stretch, states);
            }
            else if (!double.IsFinite(flows.High + states.Width))
            {
                yield return new(this, zone, flows, states);
            }
            else if (Shrink(flows, states, powers) is ({ IsEmpty: false } settings, var runnable))
            {
                yield return new(this, zone, settings, runnable);
            }
        }
    }

    // The power limits less the forbidden zones. A zone's ends are allowed, so a range may be a single point.
    private IEnumerable<Interval> AllowedPowers()
    {
        var from = Group.MinMW;
        foreach (
            var zone in Group
                .ForbiddenZones.Where(zone => zone.LowMW < zone.HighMW && zone.LowMW < Group.MaxMW)
                .OrderBy(zone => zone.LowMW)
        )
        {
            if (from <= zone.LowMW)
                yield return new(from, zone.LowMW);
            from = Math.Max(from, zone.HighMW);
        }

        if (from <= Group.MaxMW)
            yield return new(from, Group.MaxMW);
    }

    // The box around all sub-boxes in which running cannot be ruled out; again while that halves a side.
    private (Interval Settings, Interval States) Shrink(Interval settings, Interval states, Interval powers)
    {
        var (x, y) = (Interval.Empty, Interval.Empty);
        Visit(settings, states, 20);
        return
            !x.IsEmpty
            && (x.Width < settings.Width / 2 || y.Width < states.Width / 2)
            && x.Width > 1e-9 * x.Magnitude
            && y.Width > 1e-9 * y.Magnitude
            ? Shrink(x, y, powers)
            : (x, y);

        void Visit(Interval a, Interval b, int depth)
        {
            if (x.Hull(a) == x && y.Hull(b) == y)
                return;
            var output = Output.Enclosure(a, b);
            if (output.Intersect(powers).IsEmpty || !MayRunIn(a, b))
                return;
            if (
                depth == 0
                || (powers.Hull(output) == powers && conditions.All(condition => condition.Enclosure(a, b).Low >= 0))
            )
            {
                (x, y) = (x.Hull(a), y.Hull(b));
                return;
            }

            var alongStates = depth % 2 == 0 && b.Width > 0;
            Visit(
                alongStates ? a : a with { High = a.Middle },
                alongStates ? b with { High = b.Middle } : b,
                depth - 1
            );
            Visit(alongStates ? a : a with { Low = a.Middle }, alongStates ? b with { Low = b.Middle } : b, depth - 1);
        }
    }
}
