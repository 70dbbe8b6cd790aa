using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods.Losses;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Methods.Gradient;

/// <summary>A feasible schedule that moves change in place.</summary>
internal sealed class Iterate
{
    private const int MaxCorrections = 10;

    // A correction leaves an error of the second order, so one as small as this is the last.
    private const double LastCorrectionMW = 1e-5;

    // Less fuel than this is within the audit's tolerance, and cannot be given back.
    private const double MinFuelRoom = 1e-6;

    // A balancing unit that is driven exactly to its limit may pass it by rounding.
    private const double RoundingMW = 1e-9;

    private readonly LossModel? losses;

    public Iterate(IndexedCase indexedCase, Schedule start)
    {
        IndexedCase = indexedCase;
        losses = LossModel.Of(indexedCase);
        Controls = Control.Of(indexedCase, losses);
        var referenceBus = Case.Buses.FirstOrDefault(bus => bus.IsReference) ?? Case.Buses[0];
        Reference = Case.ThermalUnits.ToList().FindIndex(unit => unit.Fuel is null && unit.Bus == referenceBus.Name);

        ImmutableArray<double>[] series =
        [
            .. start.ThermalUnits.Select(unit => unit.PowerMW),
            .. start.HydroPlants.SelectMany(plant => plant.Units, (_, unit) => unit.PowerMW),
            .. start.Reservoirs.Select(r => r.Spill),
        ];
        States =
        [
            .. Enumerable
                .Range(0, indexedCase.Periods)
                .Select(t =>
                {
                    var settings = Array.ConvertAll(series, values => values[t]);
                    return new PeriodState(this, t, settings, LossesAt(t, settings, null));
                }),
        ];
        Stores =
        [
            .. Volumes().Select((volumes, r) => new WaterStore(Case.Reservoirs[r], volumes, indexedCase.Reaches[r].To)),
            .. FuelAccount
                .Of(Case, start)
                .Select(account => new FuelStore(account.Contract, account.Used, indexedCase.Periods)),
        ];
    }

    public IndexedCase IndexedCase { get; }

    public Control[] Controls { get; }

    public Store[] Stores { get; }

    public PeriodState[] States { get; }

    /// <summary>The first ordinary unit at the reference bus; −1 if there is none.</summary>
    public int Reference { get; }

    /// <summary>All the cost that a move can change.</summary>
    public double Cost => States.Sum(state => state.Cost) + Stores.Sum(store => store.CostAfter(0));

    private Case Case => IndexedCase.Case;

    /// <summary>
    /// What would come of a move by this amount; null if the balance cannot be restored within the limits.
    /// </summary>
    public TrialPoint? Try(Move move, double amount)
    {
        (int Control, int Period, double Amount)[] draws =
        [
            .. move.Changes.Select(change => (change.Control, change.Period, change.Sign * amount)),
        ];
        List<(int Period, PeriodState State)> changed = [];
        foreach (var period in draws.GroupBy(draw => draw.Period))
        {
            var t = period.Key;
            var settings = States[period.Key].Settings.ToArray();
            foreach (var (k, _, more) in period)
                settings[k] = Controls[k]
                    .SettingFor(Controls[k].Draw.At(settings[k]) + more / IndexedCase.StepsH[t], t);
            if (Balanced(t, settings) is not { } state)
                return null;
            changed.Add((t, state));
        }

        var contractCost = Stores
            .Select(
                (store, s) =>
                    store.CostAfter(draws.Where(draw => Controls[draw.Control].Store == s).Sum(draw => draw.Amount))
                    - store.CostAfter(0)
            )
            .Sum();
        return new(
            draws,
            changed,
            changed.Sum(period => States[period.Period].Cost - period.State.Cost) - contractCost
        );
    }

    public void Accept(TrialPoint trial)
    {
        foreach (var (t, state) in trial.States)
            States[t] = state;
        foreach (var (k, t, amount) in trial.Draws.Where(draw => Controls[draw.Control].Store >= 0))
        {
            Stores[Controls[k].Store].Draw(t, amount);
            if (Stores[Controls[k].Store].Downstream is { } below)
                Stores[below].Draw(t, -amount);
        }
    }

    public Schedule ToSchedule()
    {
        var next = 0;
        var on = EachPeriod(_ => true);
        var none = EachPeriod(_ => 0.0);
        ImmutableArray<double> Settings(int k) => EachPeriod(state => state.Settings[k]);
        HydroUnitDispatch Turbine(HydroUnitGroup group, ImmutableArray<double> powerMW) =>
            new(on, [.. powerMW.Select(((DischargeCurve)group.Production).Flow.At)], powerMW);
        return new()
        {
            ThermalUnits = [.. Case.ThermalUnits.Select(unit => new ThermalDispatch(unit.Name, on, Settings(next++)))],
            HydroPlants =
            [
                .. Case.HydroPlants.Select(plant => new HydroPlantDispatch(
                    plant.Name,
                    [.. plant.EachUnit().Select(unit => Turbine(unit.Group, Settings(next++)))]
                )),
            ],
            Reservoirs =
            [
                .. Case.Reservoirs.Zip(Volumes(), (reservoir, volumes) =>
                    new ReservoirTrajectory(reservoir.Name, [.. volumes], Settings(next++))
                ),
            ],
            Buses = [.. Case.Buses.Select(bus => new BusBalance(bus.Name, none) { Price = Prices(bus) })],
            FuelShadowPrices = [.. Case.FuelContracts.Select((_, c) => ShadowPrice(Case.Reservoirs.Length + c))],
        };
    }

    // A price is known only while some ordinary unit can follow the demand, in every period.
    private ImmutableArray<double> Prices(Bus bus) =>
        States.Any(state => (state.Rising ?? state.Falling) is null)
            ? []
            : EachPeriod(state =>
                state.Lambda((state.Rising ?? state.Falling)!.Value)
                * (losses?.SourceOf(null, bus.Name) is >= 0 and var source ? 1 - state.Losses!.Slopes[source] : 1)
            );

    // One more unit of fuel goes to the best further use, or replaces one that was bought.
    private double ShadowPrice(int store)
    {
        var uses = States
            .SelectMany(state => state.More)
            .Where(marginal => marginal.Room > 0 && Controls[marginal.Control].Store == store)
            .Select(marginal => marginal.Saving);
        return (
            Stores[store].Room(IndexedCase.Periods - 1, 1) > MinFuelRoom ? uses.Append(Stores[store].PriceOf(-1)) : uses
        )
            .DefaultIfEmpty()
            .Max();
    }

    private ImmutableArray<T> EachPeriod<T>(Func<PeriodState, T> value) => [.. States.Select(value)];

    private double[][] Volumes() =>
        IndexedCase.Volumes([
            .. Case.Reservoirs.Select(
                (_, r) =>
                    (IReadOnlyList<double>)
                        EachPeriod(state =>
                            Controls
                                .Select((control, k) => control.Store == r ? control.Draw.At(state.Settings[k]) : 0)
                                .Sum() / IndexedCase.VolumePerFlowHour
                        )
            ),
        ]);

    private LossTangent? LossesAt(int t, double[] settings, LossTangent? warm)
    {
        if (losses is null)
            return null;
        var sourceMW = new double[losses.Sources];
        foreach (var (k, control) in Controls.Index().Where(control => control.Item.Source >= 0))
            sourceMW[control.Source] += settings[k];
        return losses.Near(t, sourceMW, warm);
    }

    // Newton's method on one ordinary unit, from the guess of equation 14.
    private PeriodState? Balanced(int t, double[] settings)
    {
        var before = States[t];
        var surplusMW = settings.Select((x, k) => before.Beta(k) * (x - before.Settings[k])).Sum();
        if ((surplusMW > 0 ? before.Falling ?? before.Rising : before.Rising ?? before.Falling) is not { } balancer)
            return surplusMW == 0 ? new(this, t, settings, before.Losses) : null;
        var demandMW = Case.Buses.Sum(bus => bus.DemandMW[t]);
        var tangent = before.Losses;
        var (_, _, _, limits, source, _) = Controls[balancer];
        settings[balancer] -= surplusMW / before.Beta(balancer);
        for (var correction = 0; correction < MaxCorrections; correction++)
        {
            if ((tangent = LossesAt(t, settings, tangent)) is { IsExact: false })
                return null;
            var missMW = demandMW + (tangent?.LossMW ?? 0) - settings.Where((_, k) => Controls[k].IsUnit).Sum();
            settings[balancer] += missMW / (1 - (source < 0 ? 0 : tangent!.Slopes[source]));
            if (Math.Abs(missMW) <= LastCorrectionMW)
                return limits[t].Widened(RoundingMW).Contains(settings[balancer])
                    ? new(this, t, settings, tangent)
                    : null;
        }

        return null;
    }
}

/// <summary>The outcome of a move, not yet accepted.</summary>
internal sealed record TrialPoint(
    (int Control, int Period, double Amount)[] Draws,
    List<(int Period, PeriodState State)> States,
    double Saving
);
