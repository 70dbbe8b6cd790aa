using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Fuel contracts and fuel curves in a case file.</summary>
internal static class FuelKeys
{
    public static FuelContract ReadContract(Value item)
    {
        var f = item.Fields("name", "price", "take_or_pay", "max_amount", "exact_amount");
        return new()
        {
            Name = f.Name,
            Price = f.Number("price"),
            TakeOrPay = f.Number("take_or_pay"),
            MaxAmount = f.Limit("max_amount"),
            ExactAmount = f["exact_amount"]?.Number(),
        };
    }

    public static FuelUse ReadUse(Value item)
    {
        var f = item.Fields("contract", "per_hour");
        return new(
            f.Required("contract", "Name one of fuel_contracts.").Text(),
            f.Required("per_hour", "Give the fuel per hour, such as [50, 8] for 50 + 8 a MWh.").Polynomial()
        );
    }
}
