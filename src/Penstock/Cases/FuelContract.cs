using Penstock.Numerics;

namespace Penstock.Cases;

/// <summary>
/// The terms on which one or more thermal units get their fuel. Amounts are totals over the horizon, in any one unit.
/// </summary>
public sealed record FuelContract
{
    /// <summary>Unique among the contracts.</summary>
    public required string Name { get; init; }

    /// <summary>The cost of one unit of fuel.</summary>
    public double Price { get; init; }

    /// <summary>The amount that is paid for whether or not it is burnt.</summary>
    public double TakeOrPay { get; init; }

    /// <summary>The most that may be burnt.</summary>
    public double MaxAmount { get; init; } = double.PositiveInfinity;

    /// <summary>The amount that must be burnt, no more and no less.</summary>
    public double? ExactAmount { get; init; }

    /// <summary>In a re-planned case, what the periods left out burnt. The amounts are what they left.</summary>
    internal double? UsedBefore { get; private init; }

    internal Interval Limits => ExactAmount is { } exact ? new(exact, exact) : new(0, MaxAmount);

    internal double CostOf(double used) => Price * Math.Max(used, TakeOrPay);

    /// <summary>What is left of the contract once this much has been burnt in all.</summary>
    internal FuelContract After(double used)
    {
        double Left(double amount) => Math.Max(0, amount - (used - UsedBefore.GetValueOrDefault()));
        return this with
        {
            TakeOrPay = Left(TakeOrPay),
            MaxAmount = Left(MaxAmount),
            ExactAmount = ExactAmount is { } exact ? Left(exact) : null,
            UsedBefore = used,
        };
    }
}

/// <summary>What a thermal unit burns.</summary>
/// <param name="Contract">The name of the contract that supplies it.</param>
/// <param name="PerHour">Fuel per hour while on, as a polynomial in MW.</param>
public sealed record FuelUse(string Contract, Polynomial PerHour);
