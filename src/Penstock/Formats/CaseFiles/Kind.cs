using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Formats.CaseFiles;

/// <summary>A kind of value: how it may be written, how it is read, and how it is written back.</summary>
/// <param name="Forms">What the schema allows.</param>
internal abstract record Kind(Form[] Forms)
{
    private static readonly Form Infinity = new Form.OneOf("inf", "Infinity");

    public static Kind<double> Number { get; } = Scalar(NumberKind.Finite, Form.Number);

    /// <summary>A number, or infinity for no limit.</summary>
    public static Kind<double> UpperLimit { get; } = Scalar(NumberKind.UpperLimit, Form.Number, Infinity);

    public static Kind<double> LowerLimit { get; } =
        Scalar(NumberKind.LowerLimit, Form.Number, new Form.OneOf("-inf", "-Infinity"));

    /// <inheritdoc cref="NumberKind.Duration"/>
    public static Kind<double> Hours { get; } = Scalar(NumberKind.Duration, Form.Number, Form.Duration);

    /// <summary>The same, or infinity.</summary>
    public static Kind<double> OpenHours { get; } =
        Scalar(NumberKind.OpenDuration, Form.Number, Form.Duration, Infinity);

    /// <inheritdoc cref="NumberKind.Delay"/>
    public static Kind<double> Delay { get; } = Scalar(NumberKind.Delay, Form.Number, Form.Duration);

    public static Kind<int> Integer { get; } = new([Form.Integer], value => value.Integer(), (number, _) => number);

    public static Kind<bool> Flag { get; } = new([Form.Flag], value => value.Flag(), (flag, _) => flag);

    /// <summary>Text or a name, which may look like a number.</summary>
    public static Kind<string> Text { get; } = new([Form.Text, Form.Number], value => value.Text(), (text, _) => text);

    /// <summary>The name of another item, or null for none.</summary>
    public static Kind<string?> OptionalName { get; } =
        new(Text.Forms, value => value.OptionalName(), (name, _) => name);

    /// <summary>One name, or a list of them.</summary>
    public static Kind<ImmutableArray<string>> Names { get; } = OneOrList(Text);

    /// <summary>One number for all periods, or one for each.</summary>
    public static Kind<Series> Series { get; } = SeriesOf(Number, NumberKind.Finite);

    public static Kind<Series> LimitSeries { get; } = SeriesOf(UpperLimit, NumberKind.UpperLimit);

    public static Kind<Series> HoursSeries { get; } = SeriesOf(Hours, NumberKind.Duration);

    /// <summary>One number or a list, which does not vary with time.</summary>
    public static Kind<ImmutableArray<double>> Coefficients { get; } = Numbers(Number, value => value.Numbers());

    public static Kind<Polynomial> Polynomial { get; } =
        Coefficients.As(numbers => new Polynomial(numbers.AsSpan()), polynomial => polynomial.Coefficients);

    /// <summary>One number or a list, for the steps before period 1.</summary>
    public static Kind<ImmutableArray<double>> PastValues { get; } = Numbers(Number, value => value.PastValues());

    public static Kind<ImmutableArray<double>> PastHours { get; } =
        Numbers(Hours, value => value.PastValues(NumberKind.Duration));

    /// <summary>What the manual calls it after the unit, if it varies with time: "series" or "by period".</summary>
    public string Timing { get; init; } = "";

    /// <summary>What to tell the user if the key is missing; null if it may be.</summary>
    public string? Remedy { get; init; }

    /// <summary>Whether it is a list of components, which a variant changes by name.</summary>
    public bool HasNamedItems { get; init; }

    /// <summary>One of these words, in any letter case; null if it has been refused.</summary>
    public static Kind<string?> OneOf(params string[] words) =>
        new([new Form.OneOf(words)], value => value.OneOf(words), (word, _) => word);

    /// <summary>A list of so many numbers, which <paramref name="shape"/> describes for the error.</summary>
    public static Kind<double[]> Tuple(int count, string shape) =>
        new(
            [new Form.List([Form.Number], count), Form.Table],
            value => value.Numbers(count, shape),
            (numbers, @case) => Number.WriteEach(numbers, @case)
        );

    public static Kind<T> Map<T>(Section<T> section)
        where T : class => new([new Form.Map(section)], value => section.Read(value.Fields(section)), section.Write);

    public static Kind<ImmutableArray<T>> List<T>(Kind<T> item) =>
        new(
            [new Form.List(item.Forms), Form.Table],
            value => value.List(item.Read),
            (items, @case) => item.WriteEach(items, @case)
        );

    public static Kind<ImmutableArray<T>> List<T>(Section<T> section)
        where T : class => List(Map(section));

    /// <summary>A list, in which a single number or word may stand without brackets.</summary>
    public static Kind<ImmutableArray<T>> OneOrList<T>(Kind<T> item) =>
        List(item) with
        {
            Forms = [.. item.Forms.Where(form => form is not Form.Map), .. List(item).Forms],
            Read = value => value.OneOrList(item.Read),
        };

    /// <summary>A list of components, which messages know by their names.</summary>
    public static Kind<ImmutableArray<T>> Components<T>(Section<T> section)
        where T : class =>
        List(section) with
        {
            Read = value => value.NamedList(Map(section).Read),
            HasNamedItems = true,
        };

    /// <summary>A mapping from any names.</summary>
    public static Kind<IReadOnlyDictionary<string, T>> ByName<T>(Kind<T> item) =>
        new(
            [new Form.ByName(item.Forms)],
            value => value.ByName(item.Read),
            (items, @case) =>
                new JsonObject(items.Select(pair => KeyValuePair.Create(pair.Key, item.Write(pair.Value, @case))))
        );

    public abstract object? ReadObject(Value value);

    public abstract JsonNode? WriteObject(object value, Case @case);

    private static Kind<double> Scalar(NumberKind kind, params Form[] forms) =>
        new(forms, value => value.Number(kind), (number, _) => Write(number, kind));

    private static Kind<Series> SeriesOf(Kind<double> item, NumberKind kind) =>
        new(
            [.. item.Forms, .. List(item).Forms],
            value => value.Series(kind),
            (series, @case) => series.IsConstant ? item.Write(series[0], @case) : item.WriteEach(series, @case)
        )
        {
            Timing = "series",
        };

    private static Kind<ImmutableArray<double>> Numbers(Kind<double> item, Func<Value, double[]> read) =>
        new(
            [.. item.Forms, .. List(item).Forms],
            value => [.. read(value)],
            (numbers, @case) => item.WriteEach(numbers, @case)
        );

    // JSON has no infinity. Zeros after 0.0833 keep it from being read as five minutes.
    private static JsonNode? Write(double number, NumberKind kind)
    {
        if (!double.IsFinite(number))
            return double.IsNaN(number) ? null
                : number > 0 ? "inf"
                : "-inf";
        if (kind is not (NumberKind.Duration or NumberKind.OpenDuration))
            return number + 0.0;
        var text = number.ToString("R", CultureInfo.InvariantCulture);
        return Durations.Unrounded(number, text) == number ? number + 0.0 : JsonNode.Parse(text.PadRight(24, '0'));
    }
}

/// <summary>A kind whose values are of this type.</summary>
/// <param name="Forms">What the schema allows.</param>
/// <param name="Read">Logs what is wrong with a value, and then gives a stand-in.</param>
/// <param name="Write">Gives what <paramref name="Read"/> reads as the same value, within that case.</param>
internal sealed record Kind<T>(Form[] Forms, Func<Value, T> Read, Func<T, Case, JsonNode?> Write) : Kind(Forms)
{
    /// <summary>The same, for a key that must be given.</summary>
    public Kind<T> Required(string remedy = "Add it.") => this with { Remedy = remedy };

    /// <summary>The same text for values of another type.</summary>
    public Kind<TOther> As<TOther>(Func<T, TOther> to, Func<TOther, T> from) =>
        new(Forms, value => to(Read(value)), (other, @case) => Write(from(other), @case))
        {
            Timing = Timing,
            Remedy = Remedy,
        };

    public JsonArray WriteEach(IEnumerable<T> values, Case @case) =>
        new([.. values.Select(value => Write(value, @case))]);

    public override object? ReadObject(Value value) => Read(value);

    public override JsonNode? WriteObject(object value, Case @case) => Write((T)value, @case);
}
