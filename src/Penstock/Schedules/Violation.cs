using Penstock.Cases;
using Penstock.Schedules.Auditing;

namespace Penstock.Schedules;

/// <summary>One rule broken by one item in one period.</summary>
public sealed class Violation
{
    private readonly Rule rule;

    internal Violation(Rule rule, string item, int period, double value, double limit, string unit) =>
        (this.rule, Item, Period, Value, Limit, Unit) = (rule, item, period, value, limit, unit);

    /// <summary>The rule's fixed name, such as <c>water_balance</c>.</summary>
    public string Rule => rule.Name;

    /// <summary>The component's name; for a hydro unit, <c>PLANT unit N</c>.</summary>
    public string Item { get; }

    /// <summary>The period, from 0.</summary>
    public int Period { get; }

    /// <summary>What the schedule has.</summary>
    public double Value { get; }

    /// <summary>The nearest value that the rule allows.</summary>
    public double Limit { get; }

    /// <summary>How far the value is from the limit; NaN if either is.</summary>
    public double Size => Math.Abs(Value - Limit);

    /// <summary>The unit of the value, the limit and the size; empty for a pure number.</summary>
    public string Unit { get; }

    /// <summary>A sentence that says all this, with periods counted from 1.</summary>
    public string Message =>
        $"period {Period + 1}: {Item}: {rule.Quantity} is {Amount(Value, 9)}, "
        + (
            double.IsFinite(Size)
                ? $"{Amount(Size, 4)} {(Value > Limit ? "above" : "below")} {rule.Reference} {Amount(Limit, 9)}"
                : "which cannot be checked"
        );

    /// <summary>The message, and the rule's name.</summary>
    public override string ToString() => $"{Message} [{Rule}]";

    private string Amount(double value, int digits) => $"{Words.Number(value, digits)} {Unit}".TrimEnd();
}
