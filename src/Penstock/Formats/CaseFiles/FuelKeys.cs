using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Fuel contracts and fuel curves in a case file.</summary>
internal static class FuelKeys
{
    public static Section<FuelContract> Contract { get; } =
        new Section<FuelContract>()
            .Name(c => c.Name)
            .Key("price", c => c.Price, Kind.Number, "", "The cost of a unit of fuel")
            .Key("take_or_pay", c => c.TakeOrPay, Kind.Number, "", "The amount paid for whether or not it is burnt")
            .Key("max_amount", c => c.MaxAmount, Kind.UpperLimit, "", "The most that may be burnt")
            .Key("exact_amount", c => c.ExactAmount, Kind.Number, "", "What must be burnt, no more and no less");

    public static Section<FuelUse> Use { get; } =
        new Section<FuelUse>(() => new("", new(0)))
            .Key("contract", u => u.Contract, Kind.Text.Required("Name one of fuel_contracts."), "", "Its contract")
            .Key(
                "per_hour",
                u => u.PerHour,
                Kind.Polynomial.Required("Give the fuel per hour, such as [50, 8] for 50 + 8 a MWh."),
                "",
                "The fuel burnt in an hour, as a polynomial in MW"
            );
}
