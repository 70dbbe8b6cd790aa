using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>What a schedule takes from a fuel contract over the horizon.</summary>
public sealed class FuelAccount
{
    private FuelAccount(FuelContract contract, double used) => (Contract, Used) = (contract, used);

    /// <summary>The contract.</summary>
    public FuelContract Contract { get; }

    /// <summary>The fuel burnt.</summary>
    public double Used { get; }

    /// <summary>The fuel paid for and not burnt.</summary>
    public double Unburnt => Math.Max(0, Contract.TakeOrPay - Used);

    /// <summary>What is paid, for both.</summary>
    public double Cost => Contract.CostOf(Used);

    internal static ImmutableArray<FuelAccount> Of(Case @case, Schedule schedule) =>
        [
            .. @case.FuelContracts.Select(contract => new FuelAccount(
                contract,
                @case
                    .ThermalUnits.Zip(schedule.ThermalUnits)
                    .Where(unit => unit.First.Fuel?.Contract == contract.Name)
                    .Sum(unit =>
                        Enumerable
                            .Range(0, @case.Periods)
                            .Sum(t => @case.StepH[t] * PerHour(unit.First, unit.Second, t))
                    )
            )),
        ];

    internal static double PerHour(ThermalUnit unit, ThermalDispatch dispatch, int period) =>
        dispatch.On[period] ? unit.Fuel?.PerHour.At(dispatch.PowerMW[period]) ?? 0 : 0;
}
