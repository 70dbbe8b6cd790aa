using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The penalties of soft limits: kept.Low ≤ quantity + under − over ≤ kept.High. Every range and every other row comes
/// from the case with these limits moved out by their largest breach, so nothing else leans on them.
/// </summary>
internal sealed class SoftRows(Problem problem, LinearProgram program)
{
    /// <summary>The most that a soft limit asks of a quantity from below; zero without one.</summary>
    public double Least(Quantity quantity, string item, int period) =>
        problem.Topology.SoftOn(quantity, item).Select(soft => soft.Kept[period].Low).Append(0).Max();

    /// <summary>Charges for a quantity beyond each soft limit on it.</summary>
    /// <param name="quantity">Which.</param>
    /// <param name="item">Whose.</param>
    /// <param name="period">When.</param>
    /// <param name="value">In the program.</param>
    /// <param name="unit">The solver's unit for it.</param>
    public void Charge(Quantity quantity, string item, int period, Linear value, double unit)
    {
        foreach (var soft in problem.Topology.SoftOn(quantity, item))
        {
            var row = Keep(soft, period, value + Slack(soft, period, program.RangeOf(value), unit), unit);
            if (quantity is Quantity.Headroom or Quantity.GroupPower or Quantity.LineFlow)
                program.Couple(row);
        }
    }

    /// <summary>The row of a quantity with its slack.</summary>
    public Row Keep(Softened soft, int period, Linear eased, double unit)
    {
        var row = program.Within(eased, soft.Kept[period], unit);
        problem.Marks?.Add(
            new(soft.Key.Kind, soft.Item, period),
            -1,
            eased,
            soft.Kept[period].Low,
            row,
            soft.Key.PerUnit(problem.Case, period)
        );
        problem.Marks?.Add(
            new(soft.Key.Kind, soft.Item, period),
            1,
            eased,
            soft.Kept[period].High,
            row,
            soft.Key.PerUnit(problem.Case, period)
        );
        return row;
    }

    /// <summary>
    /// Under less over, for a quantity in this range. Each has an end, for the sake of the bound, but one too far out
    /// to set a price.
    /// </summary>
    public Linear Slack(Softened soft, int period, Interval range, double unit)
    {
        program.Label(soft.Key.Kind.Key, (int)soft.Key.Quantity, soft.Item, period);
        var (under, over) = (
            UpTo(soft.Kept[period].Low, soft.Kept[period].Low - range.Low),
            UpTo(soft.Kept[period].High, range.High - soft.Kept[period].High)
        );
        program.AddCost(under + over, soft.Price[period]);
        problem.Marks?.Breaches.Add((soft, period, under + over));
        return under - over;

        Linear UpTo(double limit, double most) =>
            double.IsFinite(limit) ? program.Continuous(new(0, 1.01 * Math.Max(0, most) + unit), unit) : 0;
    }
}
