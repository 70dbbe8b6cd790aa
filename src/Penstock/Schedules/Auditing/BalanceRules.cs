using Penstock.Cases;
using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>
/// Renewables, shortage, the balance at each bus and the system's reserve. It comes last, when all other power is in
/// the ledger.
/// </summary>
internal static class BalanceRules
{
    private static readonly Rule Renewable = new("renewable_power", Measure.Power, "power");
    private static readonly Rule Shortage = new("shortage", Measure.Power, "shortage");
    private static readonly Rule Balance = new("power_balance", Measure.Power, "supply with shortage", "the demand of");
    private static readonly Rule Reserve = new("reserve", Measure.Power, "headroom", "the reserve of");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        var @case = ledger.Case;
        foreach (var (renewable, dispatch) in @case.Renewables.Zip(schedule.Renewables))
        {
            var supply = ledger.SupplyAt(renewable.Bus);
            for (var t = 0; t < supply.Length; t++)
            {
                ledger.Within(
                    Renewable,
                    renewable.Name,
                    t,
                    dispatch.PowerMW[t],
                    renewable.MinMW[t],
                    renewable.AvailableMW[t]
                );
                supply[t] += dispatch.PowerMW[t];
            }
        }

        // A case with a loss formula has one bus. On an AC network the load flow judges the balance.
        var lossMW = TransmissionLosses.Of(@case, schedule);
        var balance = @case.Losses is null ? Balance : Balance with { Quantity = "supply with shortage, less losses," };
        foreach (var (b, bus) in @case.Buses.Index())
        {
            for (var t = 0; t < @case.Periods; t++)
            {
                var shortage = schedule.Buses[b].ShortageMW[t];
                var required = @case.RequiredSupplyMW(bus, t);
                ledger.Within(Shortage, bus.Name, t, shortage, 0, @case.MaxShortageMW(bus, t));
                if (@case.AcNetwork is null)
                    ledger.Within(
                        balance,
                        bus.Name,
                        t,
                        ledger.SupplyMW[b][t] + shortage - lossMW[t],
                        required,
                        @case.ServiceLevel is null ? required : double.PositiveInfinity
                    );
                ledger.ShortageCost += ledger.IndexedCase.StepsH[t] * shortage * (@case.ShortageCost ?? 0);
            }
        }

        ledger.Reserve(Reserve, Bus.DefaultName, ledger.HeadroomMW, @case.ReserveMW);
        for (var t = 0; t < @case.Periods; t++)
            ledger.Soft.Charge(Quantity.Headroom, Bus.DefaultName, t, ledger.HeadroomMW[t]);
    }
}
