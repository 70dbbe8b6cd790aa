using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Linear constraints in a case file.</summary>
internal static class ConstraintKeys
{
    /// <summary>In the order of <see cref="ConstraintWindow"/>.</summary>
    private static readonly string[] WindowNames = ["period", "day", "horizon"];

    private static readonly Kind<ConstraintWindow> Window = Kind.OneOf(WindowNames)
        .As(word => (ConstraintWindow)Math.Max(0, Array.IndexOf(WindowNames, word)), over => WindowNames[(int)over]);

    // YAML 1.1 tools read a bare "on" as true, and write it back so.
    private static readonly Kind<string> Quantity = Kind.Text.As(
        text => text is "true" or "True" ? Column.On.Name : text,
        text => text
    );

    private static readonly Section<ConstraintTerm> Term = new Section<ConstraintTerm>()
        .Key("component", t => t.Component, Kind.Text, "", "The item's list, where two lists have its name")
        .Key("item", t => t.Item, Kind.Text.Required("Name the item."), "", "The item's name")
        .Key(
            "quantity",
            t => t.Quantity,
            Quantity.Required("Name a column of the item's results, such as power_mw."),
            "",
            "A linear column of the item's result table, or starts"
        )
        .Key("factor", t => t.Factor, Kind.Series, "", "Multiplies the quantity. Default: 1");

    public static Section<LinearConstraint> Constraint { get; } =
        new Section<LinearConstraint>()
            .Name(c => c.Name)
            .Key(
                "terms",
                c => c.Terms,
                Kind.List(Term).Required("List what is summed, each with its item and quantity."),
                "",
                "What is summed"
            )
            .Key("over", c => c.Over, Window, "", "What one value is for: a period (default), a day or the horizon")
            .Key("mean", c => c.Mean, Kind.Flag, "", "Whether a window's sum is divided by its hours")
            .Key("min", c => c.Min, OfAnyLength(ByPeriod.LowerLimit, Kind.LowerLimit, -1), "", "The least value")
            .Key("max", c => c.Max, OfAnyLength(ByPeriod.UpperLimit, Kind.UpperLimit, 1), "", "The most value")
            .Key("ramp_up_per_h", c => c.RampUpPerH, ByPeriod.UpperLimit, "per h", "The fastest rise of the value")
            .Key("ramp_down_per_h", c => c.RampDownPerH, ByPeriod.UpperLimit, "per h", "The fastest fall of the value")
            .Key("initial_value", c => c.InitialValue, Kind.Number, "", "The value before period 1, for the ramps")
            .Reading(
                (f, constraint) =>
                    constraint with
                    {
                        Min = Spread(f, "min", constraint, constraint.Min),
                        Max = Spread(f, "max", constraint, constraint.Max),
                    }
            );

    // A list may have a value for each window, so its length is judged once the windows are known.
    private static Kind<Series> OfAnyLength(Kind<Series> byPeriod, Kind<double> number, int side) =>
        byPeriod with
        {
            Read = value =>
                value.IsList && value.List(item => item) is [{ IsMap: false }, ..] items
                    ? [.. items.Select(item => item.IsMissing ? side * double.PositiveInfinity : number.Read(item))]
                    : byPeriod.Read(value),
        };

    // Gives each period the limit of its window.
    private static Series Spread(Fields f, string key, LinearConstraint constraint, Series limit)
    {
        var @case = f.Draft.Case;
        var count = limit.Count();
        if (limit.IsConstant || count == @case.Periods)
            return limit;
        if (!Constraints.HasSoundPeriods(@case))
            return limit[0];
        var windows = constraint.Windows(@case);
        if (count == windows.Length)
            return [.. windows.SelectMany((window, w) => Enumerable.Repeat(limit[w], window.Last - window.First + 1))];
        var expected = constraint.Over switch
        {
            ConstraintWindow.Period => $"{Words.Count(@case.Periods, "period")}. Give one number, one value a period",
            ConstraintWindow.Day => $"{Words.Count(windows.Length, "day")}. Give one number, one value a day",
            _ => "the horizon. Give one number",
        };
        f[key]!.Refuse($"has {Words.Count(count, "value")} for {expected}, or a list of ranges with from and to.");
        return double.NaN;
    }
}
