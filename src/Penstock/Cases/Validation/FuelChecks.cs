namespace Penstock.Cases.Validation;

/// <summary>Fuel contracts, and the curves of the units that draw on them.</summary>
internal static class FuelChecks
{
    public static void Run(Case @case, Findings findings)
    {
        var contracts = new Names(
            findings,
            "fuel_contracts",
            "fuel contract",
            @case.FuelContracts.Select(contract => contract.Name)
        );
        foreach (var (c, contract) in @case.FuelContracts.Index())
        {
            var place = contracts[c];
            findings.Check(place["price"], contract.Price, Allowed.NonNegative);
            findings.CheckLimits(place, "take_or_pay", contract.TakeOrPay, "max_amount", contract.MaxAmount);
            if (
                contract.ExactAmount is { } exact
                && findings.Check(place["exact_amount"], exact, Allowed.NonNegative)
                && (contract.TakeOrPay > 0 || double.IsFinite(contract.MaxAmount))
            )
                findings.Error(
                    place["exact_amount"],
                    "cannot stand beside take_or_pay or max_amount. Keep the one or the others."
                );
            if (contract is { TakeOrPay: > 0, Price: 0 })
                findings.Warn(place["take_or_pay"], "has no effect without a price.");
            if (@case.ThermalUnits.All(unit => unit.Fuel?.Contract != contract.Name))
                findings.Warn(place, "no thermal unit burns this fuel.");
        }

        foreach (var (i, unit) in @case.ThermalUnits.Index())
        {
            if (unit.Fuel is not { } fuel)
                continue;
            var place = Place.OfItem("thermal_units", i, unit.Name);
            contracts.Resolve(place["fuel"]["contract"], fuel.Contract);
            if (double.IsPositiveInfinity(unit.MaxMW))
                findings.Error(place["max_mw"], "is missing. A unit with a fuel curve needs one.");
            if (
                !findings.CheckPolynomial(place["fuel"]["per_hour"], fuel.PerHour)
                || !(unit.MinMW <= unit.MaxMW && double.IsFinite(unit.MaxMW - unit.MinMW))
            )
                continue;
            if (fuel.PerHour.Range(new(unit.MinMW, unit.MaxMW)).Low is < 0 and var least)
                findings.Error(
                    place["fuel"]["per_hour"],
                    $"falls to {Words.Number(least, 6)} between min_mw and max_mw, but fuel cannot be negative. List the constant first."
                );
        }
    }
}
