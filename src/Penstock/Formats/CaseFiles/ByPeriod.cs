using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// The kinds of value that may leave periods free: a series with nulls, or a list of ranges of periods.
/// </summary>
internal static class ByPeriod
{
    private static readonly Kind<double> Truth = Kind.Flag.As(flag => flag ? 1.0 : 0, number => number > 0);

    private static readonly Kind<string> Moment = Kind.Text with { Forms = [Form.Integer, Form.Text] };

    private static readonly Key[] Ends =
    [
        new("from", Moment, "", "The first period, or the moment at which the range begins. Default: the first"),
        new("to", Moment, "", "The last period, or the moment at which the range ends. Default: the last"),
    ];

    private static readonly Section Span = new(Ends);

    private static readonly Section SpanOfGroup = new([
        .. Ends,
        new("count", Kind.Integer, "", "How many units are out. Default: all"),
    ]);

    private static readonly Section SpanOfPlant = new([
        .. Ends,
        new(
            "units",
            Kind.OneOrList(Kind.Integer),
            "",
            "The numbers of the units that are out. Default: the whole plant"
        ),
    ]);

    /// <summary>No limit where none is given.</summary>
    public static Kind<Series> UpperLimit { get; } = Of(Kind.UpperLimit, double.PositiveInfinity);

    /// <summary>Zero where none is given.</summary>
    public static Kind<Series> Number { get; } = Of(Kind.Number, 0);

    /// <summary><see cref="Series.Free"/> where none is given.</summary>
    public static Kind<Series> FixedNumber { get; } = Of(Kind.Number, Series.Free);

    /// <summary>The same for true and false, as 1 and 0.</summary>
    public static Kind<Series> FixedFlag { get; } = Of(Truth, Series.Free);

    /// <summary>1 in each period of an outage.</summary>
    public static Kind<Series> Outages { get; } =
        Of(Truth, 0, Span, value => value.Draft.Ranges.Outages(value, Span, Truth));

    /// <summary>How many of a group's units are out. Its section reads it, since that knows their count.</summary>
    public static Kind<Series> UnitsOut { get; } = Of(Kind.Number, 0, SpanOfGroup, value => ReadUnitsOut(value, 1));

    /// <summary>The outages of a whole plant, and those of single units.</summary>
    public static Kind<(Series Whole, ImmutableArray<UnitOutage> Units)> PlantOutages { get; } =
        new(
            FormsOf(Truth, SpanOfPlant),
            value => value.Draft.Ranges.PlantOutages(value, SpanOfPlant, Truth),
            WritePlantOutages
        )
        {
            Timing = Outages.Timing,
        };

    public static Series ReadUnitsOut(Value value, int count) => value.Draft.Ranges.UnitsOut(value, SpanOfGroup, count);

    private static Kind<Series> Of(Kind<double> item, double elsewhere)
    {
        var remedy = "Give the value that holds in these periods.";
        var range = new Section([.. Ends, new("value", item.Required(remedy), "", "What holds in these periods")]);
        return Of(item, elsewhere, range, value => value.Draft.Ranges.Values(value, range, item, elsewhere));
    }

    private static Kind<Series> Of(Kind<double> item, double elsewhere, Section range, Func<Value, Series> read)
    {
        return new(FormsOf(item, range), read, Write) { Timing = "by period" };

        JsonNode? Write(Series series, Case @case) =>
            series.IsAll(elsewhere) ? null
            : series.IsConstant ? item.Write(series[0], @case)
            : new JsonArray([.. series.Select(number => double.IsFinite(number) ? item.Write(number, @case) : null)]);
    }

    private static Form[] FormsOf(Kind item, Section range) =>
        [.. item.Forms, new Form.List([.. item.Forms, Form.Null, new Form.Map(range)]), Form.Table];

    private static JsonNode? WritePlantOutages((Series Whole, ImmutableArray<UnitOutage> Units) outages, Case @case)
    {
        if (outages.Units.IsEmpty)
            return Outages.Write(outages.Whole, @case);
        return new JsonArray([
            .. Ranges(outages.Whole, null),
            .. outages.Units.SelectMany(unit => Ranges(unit.Outage, unit.Unit)),
        ]);

        IEnumerable<JsonNode> Ranges(Series outage, int? unit)
        {
            for (var t = 0; t < @case.Periods; t++)
            {
                if (outage[t] == 0)
                    continue;
                var range = new JsonObject { ["from"] = t + 1 };
                while (t + 1 < @case.Periods && outage[t + 1] != 0)
                    t++;
                range["to"] = t + 1;
                if (unit is { } number)
                    range["units"] = number;
                yield return range;
            }
        }
    }
}
