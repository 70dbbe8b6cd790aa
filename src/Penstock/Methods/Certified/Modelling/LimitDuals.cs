using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Which limit of the case each row and bound of a dispatch model is. They are kept only when a price is to be
/// explained.
/// </summary>
internal sealed class LimitDuals
{
    private readonly List<Tag> tags = [];

    /// <summary>By how much each soft limit is breached.</summary>
    public List<(Softened Limit, int Period, Linear Breach)> Breaches { get; } = [];

    /// <summary>Notes that a quantity is at most, or at least, a value.</summary>
    /// <param name="limit">Which limit says so.</param>
    /// <param name="side">1 for at most, and −1 for at least.</param>
    /// <param name="quantity">What is limited.</param>
    /// <param name="value">Its limit.</param>
    /// <param name="row">The row that holds it. Without one, the bounds of columns do.</param>
    /// <param name="effect">How far a unit of the limit's number moves the value.</param>
    /// <param name="columns">Those columns, if they are not just the quantity's own.</param>
    public void Add(
        Limit limit,
        int side,
        Linear quantity,
        double value,
        Row? row = null,
        double effect = 1,
        Linear? columns = null
    )
    {
        if (double.IsFinite(value) && !quantity.IsConstant)
            tags.Add(new(limit, side, quantity, value, row ?? Row.None, effect, columns ?? quantity));
    }

    /// <summary>
    /// What one unit more of room would save, for each limit that binds. A bound that several limits share goes to the
    /// first.
    /// </summary>
    public Dictionary<Limit, double> ShadowPrices(LinearProgram program, LpOptimum optimum)
    {
        var reducedCost = program.BoundFrom(optimum.Duals).ReducedCost;
        var claimed = new HashSet<(int, int)>();
        var prices = new Dictionary<Limit, double>();
        foreach (var tag in tags)
        {
            var dual = tag.Row.Dual(optimum.Duals);
            if (
                tag.Row.Index < 0
                && Math.Abs(tag.Quantity.At(optimum.Columns) - tag.Value)
                    <= 1e-6 * Math.Abs(tag.Columns.Terms[0].Weight) + 1e-12 * Math.Abs(tag.Value)
            )
            {
                foreach (var (column, weight) in tag.Columns.Terms)
                    dual += claimed.Add((column, tag.Side * Math.Sign(weight))) ? reducedCost[column] / weight : 0;
            }

            if (-tag.Side * dual * tag.Effect is > 0 and var saving)
                prices[tag.Limit] = prices.GetValueOrDefault(tag.Limit) + saving;
        }

        return prices;
    }

    private sealed record Tag(
        Limit Limit,
        int Side,
        Linear Quantity,
        double Value,
        Row Row,
        double Effect,
        Linear Columns
    );
}
