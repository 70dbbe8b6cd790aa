using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// What the balance of power implies for the size of things that a case leaves without a limit. Infinite where it
/// implies nothing.
/// </summary>
internal sealed class PowerCeilings(Problem problem)
{
    // Room for the rounding of a sum, and to keep a ceiling from ever setting a price.
    private const double Room = 1.01;

    private readonly LossSources? sources = problem.Case.Losses is { } formula ? new(problem.Case, formula) : null;

    private Case Case => problem.Case;

    private double RoomMW => problem.Scaling.SystemMW;

    /// <summary>The loss by a formula is no larger than this, either way.</summary>
    public double LossMW =>
        sources is not null && LossRadiusMW is var radius
            ? sources.MagnitudeMW(
                sources.Each(
                    i => Math.Min(radius, Case.ThermalUnits[i].MaxMW),
                    p => Math.Min(radius, CapacityMW(Bands.Where(band => band.Turbine.Plant == p))),
                    k => Case.Renewables[k].AvailableMW.Max()
                )
            )
            : 0;

    /// <summary>No schedule puts more into the grid, with the thermal units within their useful ranges.</summary>
    public double SupplyMW => SupplyWith(problem.Fuels.Select(fuel => fuel.PowerMW.High));

    /// <summary>No pump draws more. Losses may be negative, so they count as supply.</summary>
    public double PumpingMW =>
        Case.AcNetwork is null
            ? SupplyWith(Case.ThermalUnits.Select(unit => unit.MaxMW)) + LossMW
            : double.PositiveInfinity;

    /// <summary>No source gives more, where supply has to equal a load that has a ceiling.</summary>
    public double AnySourceMW => Case.ServiceLevel is null && Case.AcNetwork is null ? LoadMW : double.PositiveInfinity;

    // Sales are a load, and purchases a supply.
    private double LoadMW =>
        Room
        * (LossMW + problem.EachPeriod(t => OwnLoadMW(t) + Case.Markets.Sum(market => market.SellLimitMW(t))).Max());

    private IEnumerable<Band> Bands => problem.BandsAt.SelectMany(bands => bands);

    private double HydroMW => CapacityMW(Bands);

    // The most that any source of losses can give.
    private double LossRadiusMW =>
        sources?.RadiusMW(SupplyWith(Case.ThermalUnits.Select(unit => IsLossSource(unit) ? 0 : unit.MaxMW)))
        ?? double.PositiveInfinity;

    /// <summary>
    /// By market and period, a range for the purchase less the sale. Buying and selling at once on one market never
    /// pays, unless a constraint asks for it. So no more is sold than all else supplies, and no more bought than all
    /// else takes, unless the surplus may be left over or lost. Where a constraint asks, the market's own other side
    /// counts among all else.
    /// </summary>
    public Interval[][] Trades(IEnumerable<double> thermalMW)
    {
        if (Case.Markets.IsEmpty)
            return [];
        var lossMW = LossMW;
        var unitsMW = thermalMW.Sum() + HydroMW;
        var isBalanced = Case.ServiceLevel is null && Case.AcNetwork is null;
        var supplyMW = problem.EachPeriod(t => unitsMW + OtherSupplyMW(t) + lossMW);
        var loadMW = problem.EachPeriod(t => isBalanced ? OwnLoadMW(t) + lossMW : double.PositiveInfinity);
        return
        [
            .. Case.Markets.Select(
                (market, m) =>
                    problem.EachPeriod(t =>
                    {
                        var others = Case.Markets.Where((_, k) => k != m || problem.Survey.WantsWashTrades(m));
                        return new Interval(
                            -Math.Min(
                                market.SellLimitMW(t),
                                Room * (supplyMW[t] + others.Sum(other => other.BuyLimitMW(t))) + RoomMW
                            ),
                            Math.Min(
                                market.BuyLimitMW(t),
                                Room * (loadMW[t] + others.Sum(other => other.SellLimitMW(t))) + RoomMW
                            )
                        );
                    })
            ),
        ];
    }

    /// <summary>
    /// For each thermal unit, a power that some cheapest schedule stays under with its reserve; and a generous guess
    /// for where there is none.
    /// </summary>
    public (double[] UsefulMW, double StandInMW) Thermal()
    {
        // A soft limit may be worth keeping as far as it is stated.
        var loadMW = LoadMW;
        var radiusMW = LossRadiusMW;
        var stated = problem.IndexedCase.Stated;

        // Relieving a line of a mesh can take any amount of surplus in the right place.
        var isMeshed = stated.Lines.Any(line =>
            line.ReactancePu is not null
            && problem
                .EachPeriod(line.FlowLimitsMW)
                .Any(limits => double.IsFinite(limits.Low) || double.IsFinite(limits.High))
        );
        var groupsMW = stated
            .OutputGroups.SelectMany(group => group.Members, (group, name) => (name, LeastMW: group.MinMW.Max()))
            .ToLookup(member => member.name, member => member.LeastMW);
        return (
            [.. stated.ThermalUnits.Select((unit, i) => Math.Min(unit.MaxMW, Useful(unit, i)))],
            (Case.AcNetwork is null ? 100 : 2) * (loadMW + stated.ReserveMW.Max() + RoomMW)
        );

        double Useful(ThermalUnit unit, int i)
        {
            // It may have to give this much whatever the load.
            var least = groupsMW[unit.Name]
                .Concat(unit.FixedMW.Or(0))
                .Append(unit.MinMW)
                .Append(unit.Initial?.PowerMW ?? 0)
                .Max();
            var reserves = problem.EachPeriod(t => Math.Max(stated.ReserveMW[t], unit.ReserveMW[t]));
            double Above(double powerMW) => Math.Max(least, powerMW) + reserves.Max() + RoomMW;
            if (Case.AcNetwork is not null)
                return double.PositiveInfinity;
            if (IsLossSource(unit))
                return Above(radiusMW);
            if (Case.ServiceLevel is null)
                return Above(loadMW);

            // Supply may exceed demand. Once the load is met and the cost only rises, more is only more surplus, unless
            // it serves a line, a constraint, a fuel contract, or a reserve larger than the ramp, which a unit holds
            // by falling in every period.
            var (from, cost) = unit.Cost.Pieces[^1];
            var isWanted =
                problem.Survey.NamesAnyLine
                || problem.Survey.WantsMore(new(Components.ThermalUnits, i, Column.PowerMW));
            if (isMeshed || isWanted || unit.Fuel is not null || (cost.Degree > 0 && cost.Coefficients[^1] < 0))
                return double.PositiveInfinity;
            return Above(Math.Max(loadMW, cost.Derivative().SignChanges(0, double.PositiveInfinity).Append(from).Max()))
                + (unit.ReserveWithinRamps ? reserves.Sum() : 0);
        }
    }

    // A unit runs in one band at a time.
    private static double CapacityMW(IEnumerable<Band> bands) =>
        bands.GroupBy(band => band.Turbine).Sum(own => own.Key.Group.Count * own.Max(band => band.Powers.High));

    private double SupplyWith(IEnumerable<double> thermalMW) =>
        Room
        * (
            thermalMW.Sum()
            + HydroMW
            + problem.EachPeriod(t => OtherSupplyMW(t) + Case.Markets.Sum(market => market.BuyLimitMW(t))).Max()
        );

    private double OwnLoadMW(int t) =>
        Case.Buses.Sum(bus => Math.Max(0, Case.RequiredSupplyMW(bus, t)))
        + WaterwaysMW(t, 1)
        + problem.Survey.LoadMW[t];

    private double OtherSupplyMW(int t) =>
        problem.Survey.SupplyMW[t]
        + Case.Buses.Sum(bus => Math.Max(0, -Case.RequiredSupplyMW(bus, t)))
        + WaterwaysMW(t, -1);

    private bool IsLossSource(ThermalUnit unit) => Case.Losses?.Sources.Contains(unit.Name) == true;

    // What the waterways can draw (sign 1) or give (sign −1).
    private double WaterwaysMW(int t, int sign) =>
        Case
            .Waterways.Select(
                (way, w) =>
                    sign * way.MWPerFlow > 0
                        ? sign
                            * way.MWPerFlow
                            * Math.Max(0, problem.Ranges.Flow[problem.Case.Reservoirs.Length + w][t].High)
                        : 0
            )
            .Sum();
}
