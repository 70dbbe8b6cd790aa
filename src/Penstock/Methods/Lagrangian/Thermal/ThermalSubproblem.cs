using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Thermal;

/// <summary>One thermal unit over the horizon, by dynamic programming. Its variables are the power in each period, and then whether it is on.</summary>
/// <remarks>
/// <code>
/// start(a) = min over b of stop(b) + start cost             off from b to a − 1, for long enough
/// stop(b)  = min over a of start(a) + spell(a, b) + stop cost   on from a to b − 1, for long enough
/// </code>
/// spell(a, b) is the cheapest dispatch within the ramps, from <see cref="CostToCome"/>. Power is not discretised; the cost is
/// <see cref="FuelFloor"/>, which is never above the true one, so the minimum is a bound as it stands.
/// </remarks>
internal sealed class ThermalSubproblem : Subproblem
{
    private const double Precision = 1e-5;

    private readonly ThermalUnit unit;
    private readonly Interval limitsMW;
    private readonly FuelFloor fuel;
    private readonly double[] stepsH;
    private readonly double[] startsH;
    private readonly double[][] periodCosts;
    private readonly double[] cheapestMW;
    private readonly CostToCome spell = new();

    // By the period of a start and that of the stop before it; infinite if it comes too soon.
    private readonly double[][] startCosts;

    // The least cost up to a switch at the start of each period, and the period of the switch before it. The last stop is the horizon's end.
    private readonly (double Cost, int Since)[] starts;
    private readonly (double Cost, int Since)[] stops;

    public ThermalSubproblem(FuelCurve curve, double[] stepsH, Copy[] copies)
        : base(copies)
    {
        (unit, limitsMW, fuel, this.stepsH) = (curve.Unit, curve.PowerMW, new(curve, Precision), stepsH);
        startsH = new double[Periods + 1];
        for (var t = 0; t < Periods; t++) startsH[t + 1] = startsH[t] + stepsH[t];
        startCosts = [.. stepsH.Select((_, first) => Enumerable.Range(0, Math.Max(first, 1))
            .Select(stop => SpellH(on: false, stop, first) is var offH && ThermalCommitment.IsLongEnough(offH, unit.MinDownH) ? unit.StartCost(offH) : double.PositiveInfinity).ToArray())];
        periodCosts = [.. stepsH.Select(_ => new double[fuel.Costs.Length])];
        (cheapestMW, starts, stops) = (new double[Periods], new (double, int)[Periods], new (double, int)[Periods + 1]);
    }

    public double[] PowerMW => Point[..Periods];

    public bool[] On => [.. Point[Periods..].Select(on => on > 0)];

    private int Periods => stepsH.Length;

    public override bool Solve()
    {
        // Costs count from being off throughout, which the augmented terms charge for too.
        for (var t = 0; t < Periods; t++)
        {
            var (power, on) = (Charges[t], Charges[Periods + t]);
            for (var k = 0; k < fuel.Costs.Length; k++) periodCosts[t][k] = stepsH[t] * fuel.Costs[k] + power.At(fuel.PowersMW[k]) - power.At(0) + on.At(1) - on.At(0);
        }

        Array.Fill(stops, (double.PositiveInfinity, 0));
        if (unit.Initial is not { On: true } initial) stops[0].Cost = 0;
        else if (ThermalCommitment.IsLongEnough(initial.Hours, unit.MinUpH) && initial.PowerMW <= LastMW(0) + 1e-6) stops[0].Cost = unit.ShutdownCost;
        for (var first = 0; first < (unit.MustRun ? 1 : Periods); first++)
        {
            starts[first] = CheapestStart(first);
            if (double.IsFinite(starts[first].Cost)) TrySpellsFrom(first);
        }

        var end = Periods;
        for (var t = Periods - 1; t >= 0 && !unit.MustRun; t--) end = stops[t].Cost < stops[end].Cost ? t : end;
        if (!double.IsFinite(stops[end].Cost)) return false;

        Array.Clear(Point);
        for (var stop = end; stop > 0; stop = starts[stops[stop].Since].Since) Retrace(stops[stop].Since, stop);
        OwnCost = stops[end].Cost;
        for (var k = 0; k < Point.Length; k++) OwnCost -= Charges[k].At(Point[k]) - Charges[k].At(0);
        return true;
    }

    // A spell from the first period is no start unless the unit is known to have been off.
    private bool IsStart(int first) => first > 0 || unit.Initial is { On: false };

    // The hours from one period's start to another's, and before the horizon if the unit may have been in that state already.
    private double SpellH(bool on, int from, int to) =>
        startsH[to] - startsH[from] + (from > 0 ? 0 : unit.Initial is not { } initial ? double.PositiveInfinity : initial.On == on ? initial.Hours : 0);

    private (double Cost, int Since) CheapestStart(int first)
    {
        if (!IsStart(first)) return (0, 0);
        var best = (Cost: double.PositiveInfinity, Since: 0);
        for (var stop = 0; stop < startCosts[first].Length; stop++)
        {
            if (stops[stop].Cost + startCosts[first][stop] is var cost && cost < best.Cost) best = (cost, stop);
        }

        return best;
    }

    private void TrySpellsFrom(int first)
    {
        for (var stop = first + 1; stop <= Periods && Extend(first, stop - 1); stop++)
        {
            if (stop < Periods && !ThermalCommitment.IsLongEnough(SpellH(on: true, first, stop), unit.MinUpH)) continue;
            var cost = spell.CheapestUpTo(LastMW(stop)) + (stop < Periods ? unit.ShutdownCost : 0);
            if (cost < stops[stop].Cost) stops[stop] = (cost, first);
        }
    }

    private double LastMW(int stop) => stop < Periods ? unit.MaxStopMW(stepsH[stop]) : double.PositiveInfinity;

    private bool Extend(int first, int t)
    {
        var limits = limitsMW.Intersect(Interval.AtMost(unit.MaxMW - unit.ReserveMW[t]));
        if (t > first) return spell.Extend(Ramp(t), limits, fuel.PowersMW, periodCosts[t]);
        var lastMW = first == 0 && unit.Initial is { On: true } initial ? initial.PowerMW : (double?)null;
        spell.Start(lastMW ?? 0, starts[first].Cost);
        return spell.Extend(lastMW is not null ? Ramp(t) : new(0, Math.Min(limitsMW.High, IsStart(first) ? unit.MaxStartMW(stepsH[t]) : limitsMW.High)), limits, fuel.PowersMW, periodCosts[t]);
    }

    private Interval Ramp(int t)
    {
        var any = limitsMW.High + (unit.Initial?.PowerMW ?? 0);
        return new(-Math.Min(any, stepsH[t] * unit.RampDownMWPerH), Math.Min(any, stepsH[t] * unit.RampUpMWPerH));
    }

    private void Retrace(int first, int stop)
    {
        for (var t = first; t < stop; t++)
        {
            Extend(first, t);
            cheapestMW[t] = spell.CheapestMW;
        }

        var allowed = Interval.AtMost(LastMW(stop));
        for (var t = stop - 1; t >= first; t--)
        {
            (Point[t], Point[Periods + t]) = (allowed.Clamp(cheapestMW[t]), 1);
            allowed = -1 * Ramp(t) + Point[t];
        }
    }
}
