using System.Collections.Immutable;
using System.Globalization;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Trees;
using Penstock.Numerics;

namespace Penstock.Formats.CaseFiles;

/// <summary>A node at its place in a case. Asked for a type that it is not, it logs an error and gives a stand-in, so that reading goes on.</summary>
internal sealed class Value(Node node, Place place, ReadLog log)
{
    private const int MostErrorsInList = 5;

    public bool IsNull => node is ScalarNode { IsNull: true };

    public bool IsScalar => node is ScalarNode;

    public bool IsMap => node is MapNode;

    /// <summary>Logs an error here, and keeps the validator from adding to it.</summary>
    public void Refuse(string message)
    {
        log.Error(place, message);
        log.Spoil(place);
    }

    /// <summary>Logs each error here. If there are any, nothing more is said of the top-level list that this value should have filled.</summary>
    public void RefuseAll(IEnumerable<string> messages, string spoils)
    {
        foreach (var message in messages)
        {
            log.Error(place, message);
            log.Spoil(Place.Root[spoils]);
            log.Spoil(Place.Root["demand_mw"]);
        }
    }

    public void Warn(string message) => log.Warn(place, message);

    /// <summary>The names of the items, if this is a list.</summary>
    public HashSet<string> ItemNames() => [.. (node as ListNode)?.Items.Select(CaseFiles.Fields.NameIn) ?? []];

    public string Text() => node is ScalarNode { IsNull: false } scalar ? scalar.Text : Expected("text", "");

    public string? OptionalText() => IsNull ? null : Text();

    /// <summary>The name of another item, or null for none. A key left blank is more likely unfinished than meant, so it is refused.</summary>
    public string? OptionalName() => node is ScalarNode { IsNull: true, Text: "" } ? Expected("a name, or null for none", "") : OptionalText();

    public bool Flag() => (node is ScalarNode { IsQuoted: false } scalar ? scalar.Text.ToUpperInvariant() : null) switch
    {
        "TRUE" or "YES" or "ON" or "1" => true,
        "FALSE" or "NO" or "OFF" or "0" => false,
        _ => Expected("true or false", false),
    };

    public double Number()
    {
        if (TryNumber(node, out var number)) return number;
        if (node is not ScalarNode { IsNull: false, Text: var text }) return Expected("a number", double.NaN);
        var isNumeric = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
        Refuse(Words.Quote(text) + text.TrimStart('+', '-', '.').ToUpperInvariant() switch
        {
            "NAN" => " is not a number. Give a finite value.",
            var word when word is "INF" || double.IsInfinity(number) => " is not finite. For no limit, leave the key out.",
            _ when isNumeric && HasLeadingZero(text) => " starts with a zero, as an octal number or a group of thousands would. Write it without.",
            _ when isNumeric => " is text. Write the number without quotes.",
            _ when text.Contains(',') => " is not a number. Use a decimal point, no thousands separator, and [ ] around a list.",
            _ => " is not a number. Write digits alone, without a unit.",
        });
        return double.NaN;
    }

    public int Integer()
    {
        var number = Number();
        if (double.IsInteger(number) && Math.Abs(number) <= int.MaxValue) return (int)number;
        Refuse($"{Words.Number(number)} is {(double.IsInteger(number) ? "too large" : "not a whole number")}.");
        return 0;
    }

    public Series Series() => node is ListNode list ? Cases.Series.FromValues(Numbers(list)) : IsMap ? Expected("a number or a list of numbers", double.NaN) : Number();

    public Polynomial Polynomial() => new(Numbers());

    /// <summary>One number, or a list of at least one.</summary>
    public double[] Numbers() => node switch
    {
        ListNode { Items.Count: > 0 } list => Numbers(list),
        ScalarNode => [Number()],
        _ => Expected<double[]>("a number or a list of numbers", [double.NaN]),
    };

    /// <summary>A list of exactly this many numbers; <paramref name="shape"/> describes it for the error.</summary>
    public double[] Numbers(int count, string shape) =>
        node is ListNode list && list.Items.Count == count ? Numbers(list) : Expected(shape, Enumerable.Repeat(double.NaN, count).ToArray());

    public ImmutableArray<T> List<T>(Func<Value, T> read) => List(read, (index, _) => place[index]);

    /// <summary>A top-level list, whose items are known in messages by their names.</summary>
    public ImmutableArray<T> NamedList<T>(Func<Value, T> read) => List(read, (index, item) => Place.OfItem(place.Key!, index, CaseFiles.Fields.NameIn(item)));

    /// <summary>A mapping from names to items, which messages place in the case's list of this name.</summary>
    public ImmutableArray<T> ItemsByName<T>(string list, Func<string, Value, T> read) =>
        [.. Entries().Select((entry, index) => read(entry.Key, At(Place.OfItem(list, index, entry.Key), entry.Line, entry.Value, log)))];

    /// <summary>A mapping that may have these keys and no others.</summary>
    public Fields Fields(params string[] keys) => new(Entries(), keys, place, log);

    /// <summary>A mapping from any names to numbers.</summary>
    public Dictionary<string, double> NumbersByName() =>
        Entries().ToDictionary(entry => entry.Key, entry => At(place[entry.Key], entry.Line, entry.Value, log).Number());

    /// <summary>Makes a value, and records where it was written.</summary>
    public static Value At(Place place, int line, Node node, ReadLog log)
    {
        log.Record(place, line, node);
        return new(node, place, log);
    }

    private static bool TryNumber(Node node, out double number)
    {
        number = 0;
        return node is ScalarNode { IsQuoted: false, Text: var text }
            && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number) && !HasLeadingZero(text);
    }

    // 010 is eight in YAML 1.1 and ten in YAML 1.2, and [1,050] is two numbers in both.
    private static bool HasLeadingZero(string text) => text.AsSpan().TrimStart("+-") is ['0', >= '0' and <= '9', ..];

    private double[] Numbers(ListNode list)
    {
        var (numbers, errors) = (new double[list.Items.Count], 0);
        for (var i = 0; i < numbers.Length; i++)
        {
            if (TryNumber(list.Items[i], out numbers[i])) continue;
            numbers[i] = new Value(list.Items[i], place[i], log).Number();
            if (++errors == MostErrorsInList + 1) Refuse("has more values that are not numbers.");
        }

        return numbers;
    }

    private ImmutableArray<T> List<T>(Func<Value, T> read, Func<int, Node, Place> placeOf) => node switch
    {
        ListNode list => [.. list.Items.Select((item, index) => read(At(placeOf(index, item), item.Line, item, log)))],
        _ => IsNull ? [] : Expected<ImmutableArray<T>>("a list", []),
    };

    private List<Entry> Entries()
    {
        if (node is not MapNode map) return Expected<List<Entry>>("keys with values", []);
        Dictionary<string, int> lines = [];
        List<Entry> entries = [];
        foreach (var entry in map.Entries)
        {
            if (lines.TryAdd(entry.Key, entry.Line)) entries.Add(entry);
            else log.Error(place[entry.Key], $"is a duplicate key, first given on line {lines[entry.Key]}. Keep one.", entry.Line);
        }

        return entries;
    }

    private T Expected<T>(string expected, T standIn)
    {
        var found = node switch
        {
            ScalarNode { IsNull: true } => "no value",
            ScalarNode scalar => (scalar.IsQuoted ? "the text " : "") + Words.Quote(scalar.Text),
            ListNode list => list.Items.Count == 0 ? "an empty list" : $"a list of {list.Items.Count}",
            _ => "keys with values",
        };
        Refuse($"expected {expected}, but found {found}.");
        return standIn;
    }
}
