using System.Numerics;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>The side of a box whose halving would tighten its bound most.</summary>
internal enum Side
{
    Neither,
    Volume,
    Outflow,
}

/// <summary>
/// A lower bound on a combination's Lagrangian terms over a box of the volume v and the outflow u = Q + s, however
/// unequally its units are loaded.
/// </summary>
/// <remarks>
/// At given v and u the head is fixed. Price what still ties the units together, and their zones:
/// <code>
/// L = πv·v + (πs + μ)·s − μ·u − Σ ρ·(plant's limit) + Σ over units [(πQ + μ)·q + (πP + ρ + κ)·P(q, v, u) + πN −
/// κ·(zone's end)]
/// </code>
/// For any μ, any ρ ≥ 0 and any κ, with the zone's upper end if κ is positive and its lower end otherwise, L is at most
/// the Lagrangian terms at every feasible point, and each unit minimises its own term. On a cell of the grid in (q, v,
/// u), P is within Σ w²/8·max|P″| of its trilinear interpolation, summed over the three sides of width w, and the
/// interpolated L is least at a corner.
/// The multipliers come from the ellipsoid method; they decide how good the bound is, never whether it holds.
/// </remarks>
internal sealed class BoxBound
{
    private const int Corners = 4;

    // The range searched for each multiplier, as a multiple of the cost scale over the plant's total flow or power.
    private const double MultiplierRange = 16;

    // Added to the range of heads, so that rounding cannot exclude a feasible one.
    private const double HeadRoundingM = 1e-9;

    // A side that costs less than this share of the certificate's precision is not worth halving.
    private const double NegligibleShare = 1e-3;

    // In n dimensions the ellipsoid shrinks by the factor e in 2·n·(n + 1) steps, so this allows e⁻²⁰.
    private const int EllipsoidStepFactor = 40;

    // The search ends once it could close no more than this share of the distance to the bound wanted.
    private const double StallShare = 0.05;

    // The bound is lowered by this share of its terms' size, for the rounding of their sums.
    private const double RoundingMargin = 1e-10;

    // An estimate that only chooses the side to halve, and is no part of the bound.
    private const double SharedMultiplierLoss = 0.02;

    private readonly PlantPeriod plantPeriod;
    private readonly AugmentedTerm[] terms;
    private readonly double costScale;
    private readonly Ellipsoid ellipsoid;
    private readonly double[] supergradient;
    private readonly Units[] units;
    private readonly (double MaxMW, int Multiplier)[] plants;
    private Combination combination = Combination.Of([], []);
    private Interval volumes;
    private Interval outflows;
    private Interval spills;
    private int multipliers;

    public BoxBound(PlantPeriod plantPeriod, AugmentedTerm[] terms, double costScale)
    {
        this.plantPeriod = plantPeriod;
        this.terms = terms;
        this.costScale = costScale;
        var zones = plantPeriod.House.Zones;
        var most = 1 + plantPeriod.House.Zones.Length + plantPeriod.House.Plants.Length;
        ellipsoid = new(most);
        supergradient = new double[most];
        plants = new (double, int)[plantPeriod.House.Plants.Length];
        units = [.. zones.Select(_ => new Units())];
    }

    private double PerFlow => MultiplierRange * costScale / plantPeriod.House.MaxFlow;

    private double PerMW => MultiplierRange * costScale / plantPeriod.House.MaxMW;

    /// <summary>Tabulates the units at the box's corners. Null if the box holds no feasible point.</summary>
    public Side? Enclose(Combination running, Interval volumeRange, Interval outflowRange)
    {
        combination = running;
        volumes = volumeRange;
        outflows = outflowRange;
        multipliers = 1;
        var headFunction = plantPeriod.House.HeadFunction;
        var reservoir = plantPeriod.House.HeadFunction.Reservoir;
        var reachable = outflows - running.Flows;
        spills = new(plantPeriod.Spills.Clamp(reachable.Low), plantPeriod.Spills.Clamp(reachable.High));
        var tailrace = headFunction.TailraceDerivatives(outflows);
        var forebay = headFunction.ForebayDerivatives(volumes);
        var byVolume = new SideDerivatives(volumes.Width, forebay.Slope.Magnitude, forebay.Bend.Magnitude);
        var byOutflow = new SideDerivatives(outflows.Width, tailrace.Slope.Magnitude, tailrace.Bend.Magnitude);
        Span<double> heads = stackalloc double[Corners];
        var headRange = Interval.Empty;
        for (var c = 0; c < Corners; c++)
            headRange = headRange.Including(heads[c] = reservoir.GrossHeadM(Volume(c), Outflow(c), 0));
        headRange = headRange.Widened(byVolume.Allowance(1, 0) + byOutflow.Allowance(1, 0) + HeadRoundingM);
        if (headRange.Intersect(running.Heads).IsEmpty)
            return null;

        var acrossVolume = 0.0;
        var acrossOutflow = 0.0;
        for (var k = 0; k < running.Running.Length; k++)
        {
            var (zone, count) = running.Running[k];
            var entry = units[k];
            var output = zone.Turbine.Output;
            var settings = zone.Band.Settings;
            var hasHead = zone.Turbine.Dependence == Dependence.Head;
            var (states, v, u) = hasHead
                ? (headRange, byVolume, byOutflow)
                : (volumes, new SideDerivatives(volumes.Width, 1, 0), default);
            var slope = output.ByY.Enclosure(settings, states).Magnitude;
            var bend = output.ByY.ByY.Enclosure(settings, states).Magnitude;
            entry.Allowance =
                Grids.Sag(zone.Fine.Step) * output.ByX.ByX.Enclosure(settings, states).Magnitude
                + v.Allowance(slope, bend)
                + u.Allowance(slope, bend);
            acrossVolume += count.High * v.Spread(slope, bend);
            acrossOutflow += count.High * u.Spread(slope, bend);
            entry.PowersMW = Interval.Empty;
            for (var c = 0; c < Corners; c++)
                entry.Tabulate(zone.Fine, c, hasHead ? heads[c] : Volume(c));
            entry.Multiplier = zone.PowerLimits.Hull(entry.PowersMW) == zone.PowerLimits ? -1 : multipliers++;
        }

        for (var p = 0; p < plants.Length; p++)
        {
            var limitMW = plantPeriod.MaxMW(running, p);
            var mostMW = 0.0;
            for (var k = 0; k < running.Running.Length; k++)
                mostMW +=
                    running.Running[k].Zone.Plant == p
                        ? running.Running[k].Count.High * Math.Max(0, units[k].PowersMW.High)
                        : 0;
            plants[p] = (limitMW, mostMW > limitMW ? multipliers++ : -1);
        }

        return Math.Max(acrossVolume, acrossOutflow)
            < NegligibleShare * PlantCertificate.Precision * plantPeriod.House.MaxMW
                ? Side.Neither
            : acrossVolume > acrossOutflow ? Side.Volume
            : Side.Outflow;
    }

    /// <summary>
    /// Maximises the bound on the enclosed box over the multipliers. It stops early once the bound reaches
    /// <paramref name="enough"/>, or clearly cannot.
    /// </summary>
    public double Maximise(double enough, double tolerance)
    {
        ellipsoid.Reset(multipliers);
        var best = double.NegativeInfinity;
        var ceiling = double.PositiveInfinity;
        for (var step = 0; step < EllipsoidStepFactor * multipliers * (multipliers + 1); step++)
        {
            Array.Clear(supergradient);
            if (CutOffNegativeMultiplier())
                continue;
            var bound = Evaluate();
            best = Math.Max(best, bound);
            ceiling = Math.Min(ceiling, bound + ellipsoid.Cut(supergradient));
            if (
                best >= enough
                || ceiling - best <= Math.Max(tolerance, StallShare * Math.Min(enough - best, costScale))
            )
                break;
        }

        // The margin covers the rounding of these sums.
        return best - RoundingMargin * (costScale + Math.Abs(best));
    }

    private double Volume(int corner) => corner % 2 == 0 ? volumes.Low : volumes.High;

    private double Outflow(int corner) => corner < 2 ? outflows.Low : outflows.High;

    private double Price(int multiplier) => multiplier < 0 ? 0 : PerMW * ellipsoid.Centre[multiplier];

    // The multiplier of a plant's limit must not be negative. If one is, a feasibility cut moves the centre back.
    private bool CutOffNegativeMultiplier()
    {
        foreach (var (_, multiplier) in plants)
        {
            if (Price(multiplier) >= 0)
                continue;
            supergradient[multiplier] = 1;
            ellipsoid.Cut(supergradient);
            return true;
        }

        return false;
    }

    private double Evaluate()
    {
        var mu = PerFlow * ellipsoid.Centre[0];
        var perFlow = terms[PlantPeriod.Turbined].Price + mu;
        var spill = terms[PlantPeriod.Spill].Price + mu > 0 ? spills.Low : spills.High;
        Span<double> totals = stackalloc double[Corners];
        for (var c = 0; c < Corners; c++)
            totals[c] =
                terms[PlantPeriod.Volume].Price * Volume(c)
                + terms[PlantPeriod.Spill].Price * spill
                + mu * (spill - Outflow(c));
        for (var k = 0; k < combination.Running.Length; k++)
        {
            var (zone, count) = combination.Running[k];
            var entry = units[k];
            var kappa = Price(entry.Multiplier);
            entry.EndMW =
                kappa > 0 ? Math.Min(zone.PowerLimits.High, zone.Band.Powers.High)
                : entry.Multiplier < 0 ? 0
                : zone.PowerLimits.Low;
            entry.PerMW = terms[PlantPeriod.Power(zone.Group)].Price + Price(plants[zone.Plant].Multiplier) + kappa;
            entry.Constant =
                terms[PlantPeriod.Count(zone.Group)].Price
                - kappa * entry.EndMW
                - Math.Abs(zone.Turbine.IsSetByPower ? perFlow : entry.PerMW) * entry.Allowance;
            for (var c = 0; c < Corners; c++)
                totals[c] += ((entry.Minimise(zone.Fine, c, perFlow) + entry.Constant) * count).Low;
        }

        var corner = 0;
        for (var c = 1; c < Corners; c++)
            corner = totals[c] < totals[corner] ? c : corner;
        supergradient[0] = PerFlow * (spill - Outflow(corner));
        for (var k = 0; k < combination.Running.Length; k++)
            AddSlopes(k, corner, perFlow);
        foreach (var (limitMW, multiplier) in plants)
        {
            if (multiplier >= 0)
            {
                totals[corner] -= Price(multiplier) * limitMW;
                supergradient[multiplier] -= PerMW * limitMW;
            }
        }

        return totals[corner];
    }

    private void AddSlopes(int k, int corner, double perFlow)
    {
        var (zone, counts) = combination.Running[k];
        var entry = units[k];
        var (flow, powerMW, least) = entry.Minimiser(zone.Fine, corner, perFlow);
        if (zone.Turbine.IsSetByPower)
            flow -= Math.Sign(perFlow) * entry.Allowance;
        else
            powerMW -= Math.Sign(entry.PerMW) * entry.Allowance;
        var count = least + entry.Constant > 0 ? counts.Low : counts.High;
        supergradient[0] += PerFlow * count * flow;
        if (entry.Multiplier >= 0)
            supergradient[entry.Multiplier] = PerMW * count * (powerMW - entry.EndMW);
        if (plants[zone.Plant].Multiplier is >= 0 and var plant)
            supergradient[plant] += PerMW * count * powerMW;
    }

    // A side of the box, with the most that the state's slope and second derivative reach along it.
    private readonly record struct SideDerivatives(double Width, double Slope, double Bend)
    {
        // By the chain rule, for an output with this slope and second derivative by the state.
        public double Allowance(double slope, double bend) => Grids.Sag(Width) * (bend * Slope * Slope + slope * Bend);

        // What this side costs the bound, roughly: the interpolation error, and a share of the change in output across
        // the side, since all corners must use the same multipliers.
        public double Spread(double slope, double bend) =>
            Allowance(slope, bend) + SharedMultiplierLoss * slope * Slope * Width;
    }

    // One zone's units in the box. The allowance is on the power or, for a unit set by its power, on the flow.
    private sealed class Units
    {
        private readonly double[][] powers =
        [
            [],
            [],
            [],
            [],
        ];
        private readonly double[] least = new double[Corners];

        public Interval PowersMW { get; set; }

        public double Allowance { get; set; }

        public int Multiplier { get; set; }

        public double PerMW { get; set; }

        public double EndMW { get; set; }

        public double Constant { get; set; }

        public void Tabulate(UnitTable table, int corner, double state)
        {
            if (powers[corner].Length < table.Flows.Length)
                powers[corner] = new double[table.Flows.Length];
            table.PowersMW(state, powers[corner]);
            var (low, high) = PowersMW;
            foreach (var power in powers[corner].AsSpan(0, table.Flows.Length))
                (low, high) = (power < low ? power : low, power > high ? power : high);
            PowersMW = new(low, high);
        }

        public double Minimise(UnitTable table, int corner, double perFlow)
        {
            var lowest = new Vector<double>(double.PositiveInfinity);
            for (var k = 0; k < table.Flows.Length; k += Vector<double>.Count)
                lowest = Vector.MinNative(lowest, UnitTerms(table, corner, perFlow, k));
            least[corner] = lowest[0];
            for (var lane = 1; lane < Vector<double>.Count; lane++)
                least[corner] = Math.Min(least[corner], lowest[lane]);
            return least[corner];
        }

        public (double Flow, double PowerMW, double Least) Minimiser(UnitTable table, int corner, double perFlow)
        {
            var k = 0;
            while (
                k + Vector<double>.Count < table.Flows.Length
                && !Vector.Any(UnitTerms(table, corner, perFlow, k), least[corner])
            )
                k += Vector<double>.Count;
            k += Math.Max(0, Vector.IndexOf(UnitTerms(table, corner, perFlow, k), least[corner]));
            return (table.Flows[k], powers[corner][k], least[corner]);
        }

        private Vector<double> UnitTerms(UnitTable table, int corner, double perFlow, int first) =>
            perFlow * new Vector<double>(table.Flows, first) + PerMW * new Vector<double>(powers[corner], first);
    }
}
