using System.Collections.Immutable;

namespace Penstock.Schedules.Auditing;

/// <summary>The amounts and the costs of fuel contracts.</summary>
internal static class FuelRules
{
    private static readonly Rule Amount = new("fuel_amount", Measure.Number, "the fuel burnt over the horizon");

    public static ImmutableArray<FuelAccount> Check(Ledger ledger, Schedule schedule)
    {
        var accounts = FuelAccount.Of(ledger.Case, schedule);
        foreach (var account in accounts)
        {
            ledger.Within(
                Amount,
                account.Contract.Name,
                ledger.Case.Periods - 1,
                account.Used,
                account.Contract.Limits.Low,
                account.Contract.Limits.High
            );
            ledger.FuelCost += account.Cost;
        }

        return accounts;
    }
}
