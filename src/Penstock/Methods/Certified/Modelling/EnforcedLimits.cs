using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Keeps each limit, or for a soft one charges for a breach up to the largest.</summary>
/// <param name="indexedCase">The case.</param>
/// <param name="program">Where the rows go.</param>
/// <param name="duals">Told which limit each row is, if a price is to be explained.</param>
internal sealed class EnforcedLimits(IndexedCase indexedCase, LinearProgram program, LimitDuals? duals = null)
    : LimitRows(program, indexedCase.Stated)
{
    // A breach has an end for the sake of the bound, but one too far out to set a price.
    private const double Room = 1.01;

    private readonly Dictionary<(Limit, int Side), Linear> prepared = [];

    public override bool IsElastic => false;

    public override Row Hold(Limit limit, int side, Linear quantity, double bound, RowForm form)
    {
        if (form.Also is not null || MostExcess(side, quantity, bound) is not (>= 0 and var mostExcess))
            return Row.None;
        using var label = Label(limit, side);
        if (indexedCase.SoftOn(limit.Kind, limit.Item) is { } soft)
        {
            var breach = prepared.TryGetValue((limit, side), out var known)
                ? known
                : Breach(soft, limit.Period, mostExcess, form.Unit ?? LinearProgram.NaturalUnit(quantity));
            quantity -= side * breach;
        }

        var row = AddRow(
            limit,
            quantity,
            side == LimitKind.Upper ? Interval.AtMost(bound) : Interval.AtLeast(bound),
            form
        );
        if (limit.Kind.IsGradual)
            duals?.Add(limit, side, quantity, bound, row, form.Effect ?? 1);
        return row;
    }

    public override (Row Lower, Row Upper) Between(
        Limit lower,
        Limit upper,
        Linear quantity,
        Interval bounds,
        RowForm form
    )
    {
        var isSoft =
            (indexedCase.SoftOn(lower.Kind, lower.Item) ?? indexedCase.SoftOn(upper.Kind, upper.Item)) is not null;
        if (isSoft)
            return base.Between(lower, upper, quantity, bounds, form);
        if (
            !(
                MostExcess(LimitKind.Lower, quantity, bounds.Low) >= 0
                || MostExcess(LimitKind.Upper, quantity, bounds.High) >= 0
            )
        )
            return (Row.None, Row.None);
        using var label = Label(upper, side: 0);
        var row = AddRow(upper, quantity, bounds, form);
        duals?.Add(lower, LimitKind.Lower, quantity, bounds.Low, row, form.Effect ?? 1);
        duals?.Add(upper, LimitKind.Upper, quantity, bounds.High, row, form.Effect ?? 1);
        return (row, row);
    }

    public override void Prepare(Limit limit, int side, double mostExcess, double unit)
    {
        if (indexedCase.SoftOn(limit.Kind, limit.Item) is not { } soft)
            return;
        using var label = Label(limit, side);

        // The excess is NaN in a period where neither the quantity nor the limit has an end.
        prepared[(limit, side)] = Breach(soft, limit.Period, mostExcess > 0 ? mostExcess : 0, unit);
    }

    // Negative for a limit that the columns' ranges already keep, and NaN for one that is infinite.
    private double MostExcess(int side, Linear quantity, double bound)
    {
        if (!double.IsFinite(bound) || !quantity.IsFinite)
            return double.NaN;
        var range = Program.RangeOf(quantity);
        return side == LimitKind.Upper ? range.High - bound : bound - range.Low;
    }

    // Looking a name up takes time, and only a program that is written out needs it.
    private LinearProgram.LabelScope Label(Limit limit, int side)
    {
        var name = Program.Names is null ? limit.Kind.List : limit.PlaceIn(Case).Problem("").Item;
        return Program.LabelForAMoment(limit.Kind.Key, name ?? "", limit.Period, limit.Item, limit.Group, side);
    }

    private Linear Breach(Softened soft, int period, double mostExcess, double unit)
    {
        var allowed = soft.Source.MaxBreach[period] * soft.Key.PerUnit(Case, period);
        var breach = Program.Continuous(new(0, Math.Min(allowed, Room * mostExcess + unit)), unit);
        Program.AddCost(breach, soft.Price[period]);
        duals?.Breaches.Add((soft, period, breach));
        return breach;
    }

    private Row AddRow(Limit limit, Linear quantity, Interval bounds, RowForm form)
    {
        var row = form.NeedsRow
            ? Program.Within(quantity, bounds, form.Unit)
            : Program.Limit(quantity, bounds, form.Unit);
        if (form.IsLazy)
            Program.Defer(row, limit.Kind.Key, limit.Item);
        return form.Couples ? Program.Couple(row) : row;
    }
}
