using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// A node at its place in a case. Asked for a type that it is not, it logs an error and gives a stand-in, so that
/// reading goes on.
/// Asked for a list or a series, a mapping that names a table gives that table's values.
/// </summary>
internal sealed class Value(Node node, Place place, ReadLog log)
{
    private const int MostErrorsInList = 5;

    // Kept, since a reader may look at a list before it reads it.
    private Node? items;

    public CaseDraft Draft => log.Draft;

    public SourceLocation Location => node.Location;

    public bool IsNull => node is ScalarNode { IsNull: true };

    /// <summary>Whether it is null, blank or NaN.</summary>
    public bool IsMissing => IsNull || node is ScalarNode { IsAbsent: true };

    public bool IsScalar => node is ScalarNode;

    /// <summary>Whether it is a mapping, other than one that names a table.</summary>
    public bool IsMap => node is MapNode && !TableKeys.Describes(node);

    /// <summary>
    /// Whether it can be read as a list. A table's columns with a common first key are both that and a mapping.
    /// </summary>
    public bool IsList => node is ListNode or RowsNode || TableKeys.Describes(node);

    /// <summary>Whether it is a list of lists, or names a table with several numbers in a row.</summary>
    public bool HoldsPoints =>
        node is ListNode { Items: [ListNode, ..] }
        || (node is MapNode map && map.Entries.Any(entry => entry.Key == "columns"));

    /// <summary>Whether it is written as a date. A number never is.</summary>
    public bool IsDate => node is ScalarNode scalar && !NumberText.TryRead(node, out _) && Dates.IsDate(scalar.Text);

    /// <summary>The number, if it is one. Nothing is logged otherwise.</summary>
    public double? WrittenNumber => node is ScalarNode && NumberText.TryRead(node, out var number) ? number : null;

    /// <summary>Logs an error here, and keeps the validator from adding to it.</summary>
    public void Refuse(string message)
    {
        log.Error(place, message);
        log.Spoil(place);
    }

    /// <summary>
    /// Logs each error here. If there are any, nothing more is said of the top-level list that this value should have
    /// filled.
    /// </summary>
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

    /// <summary>The name of the component that holds this value, by which messages already know it.</summary>
    public string ItemName()
    {
        Text();
        return place.Parent!.Name!;
    }

    public string Text() => node is ScalarNode { IsNull: false } scalar ? log.Spelt(scalar.Text) : Expected("text", "");

    /// <summary>The name of a file, relative to the case being read even if a case that it extends gives it.</summary>
    public string FileName() => log.Files.NameOf(Text(), node.Location);

    /// <summary>The text of a date, which in a table may be a spreadsheet's count of days.</summary>
    public string DateText() => Dates.FromSerial((node as CellNode)?.Number, node.Location.Sheet?.Workbook) ?? Text();

    public string? OptionalText() => IsNull ? null : Text();

    /// <summary>
    /// The name of another item, or null for none. A key left blank is more likely unfinished than meant, so it is
    /// refused.
    /// </summary>
    public string? OptionalName() =>
        node is ScalarNode { IsNull: true, Text: "" } ? Expected("a name, or null for none", "") : OptionalText();

    /// <summary>One of these words, in any letter case; null if it has been refused.</summary>
    public string? OneOf(params string[] words)
    {
        var text = Text();
        var word = Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        if (word is null)
            Refuse($"{Words.Quote(text)} is not known here. {Spelling.Advice(text, words)}");
        return word;
    }

    public bool Flag() =>
        (node is ScalarNode { IsQuoted: false } scalar ? Cell.Truth(scalar.Text) : null)
        ?? WrittenNumber switch
        {
            1 => true,
            0 => false,
            _ => Expected("true or false", false),
        };

    public double Number(NumberKind kind = NumberKind.Finite)
    {
        if (NumberText.TryRead(node, kind, out var number))
            return number;
        if (node is not ScalarNode { IsNull: false } scalar)
            return Expected("a number", double.NaN);
        Refuse(NumberText.Fault(scalar, kind));
        return double.NaN;
    }

    public int Integer()
    {
        var number = Number();
        if (double.IsInteger(number) && Math.Abs(number) <= int.MaxValue)
            return (int)number;
        Refuse($"{Words.Number(number)} is {(double.IsInteger(number) ? "too large" : "not a whole number")}.");
        return 0;
    }

    public Series Series(NumberKind kind = NumberKind.Finite, string expected = "a number or a list of numbers") =>
        Followed(table => table.Series()) switch
        {
            ListNode list => Cases.Series.FromValues(Numbers(list, kind)),
            MapNode => Expected(expected, double.NaN),
            _ => Number(kind),
        };

    /// <summary>Warns of a number of hours such as 0.083, which is a little short of five minutes.</summary>
    public void WarnIfNearlyMinutes()
    {
        if (
            node is ScalarNode scalar
            && WrittenNumber is { } hours
            && Durations.MinutesNear(hours, scalar.Text) is { } minutes
        )
            Warn(
                $"{Words.Number(hours)} h is not quite {Words.Number(minutes)} minutes. If those are meant, "
                    + $"write {Words.Number(minutes)}min."
            );
    }

    /// <summary>
    /// A list of series, or a table with one in each column. A file's name alone stands for the table.
    /// </summary>
    public ImmutableArray<Series> EachSeries()
    {
        if (IsScalar && Text() != "" && node is ScalarNode)
            return new Value(new MapNode(node.Location, [new("file", node.Location, node)]), place, log).EachSeries();
        return List(Followed(table => table.EachSeries()), member => member.Series(), (index, _) => place[index]);
    }

    /// <summary>The series in the columns of a table, with their headings.</summary>
    public ImmutableArray<(string Heading, Series Series)> SeriesByHeading()
    {
        return List(
            Followed(table => table.EachSeries()),
            member => (HeadingAt(member.Location), member.Series()),
            (_, member) => place[HeadingAt(member.Location)]
        );

        static string HeadingAt(SourceLocation cell) =>
            cell.Sheet!.Rows.First(row => row.Line == cell.Line)[cell.Column!.Value].Text;
    }

    /// <summary>One coefficient, or a list of at least one.</summary>
    public double[] Numbers() => Numbers(table => table.Coefficients(), NumberKind.Finite);

    /// <summary>One value, or a list of them for the time before period 1.</summary>
    public double[] PastValues(NumberKind kind = NumberKind.Finite) => Numbers(table => table.PastValues(), kind);

    /// <summary>A list of exactly this many numbers; <paramref name="shape"/> describes it for the error.</summary>
    public double[] Numbers(int count, string shape) =>
        Followed(table => table.Coefficients()) is ListNode list && list.Items.Count == count
            ? Numbers(list, NumberKind.Finite)
            : Expected(shape, Enumerable.Repeat(double.NaN, count).ToArray());

    /// <summary>
    /// A list. From a table it has an item for each row: a mapping, a cell, or with <c>columns</c> a list of those
    /// cells, as points need.
    /// </summary>
    public ImmutableArray<T> List<T>(Func<Value, T> read) =>
        List(items ??= Followed(table => table.Items()), read, (index, _) => place[index]);

    /// <summary>A list, in which a single number or word may stand without brackets.</summary>
    public ImmutableArray<T> OneOrList<T>(Func<Value, T> read) => IsScalar && !IsNull ? [read(this)] : List(read);

    /// <summary>A top-level list, whose items are known in messages by their names.</summary>
    public ImmutableArray<T> NamedList<T>(Func<Value, T> read) =>
        List(
            Components(),
            item => item.ReadComponent(read),
            (index, item) => Place.OfItem(place.Key!, index, NameIn(item))
        );

    /// <summary>A mapping from names to items, which messages place in the case's list of this name.</summary>
    public ImmutableArray<T> ItemsByName<T>(string list, Func<string, Value, T> read) =>
        Entries(node) is var entries && IsFewEnough(entries.Count)
            ?
            [
                .. entries.Select(
                    (entry, index) =>
                        read(entry.Key, At(Place.OfItem(list, index, entry.Key), entry.Location, entry.Value, log))
                ),
            ]
            : [];

    /// <summary>A mapping that may have this section's keys and no others.</summary>
    public Fields Fields(Section section) => new(Entries(node), section.Names, place, log) { Section = section };

    /// <summary>The same for the keys of another tool's format.</summary>
    public Fields Fields(params string[] keys) => new(Entries(node), keys, place, log);

    /// <summary>A mapping from any names to values.</summary>
    public Dictionary<string, T> ByName<T>(Func<Value, T> read) =>
        Entries(node is RowsNode rows ? new MapNode(rows.Location, [.. rows.ByName]) : node)
            .ToDictionary(entry => entry.Key, entry => read(At(place[entry.Key], entry.Location, entry.Value, log)));

    /// <summary>Makes a value, and records where it was written: at its key, or in its own cell.</summary>
    public static Value At(Place place, SourceLocation key, Node node, ReadLog log)
    {
        log.Record(place, node.Location.Sheet is null ? key : node.Location, node);
        return Of(node, place, log);
    }

    private static Value Of(Node node, Place place, ReadLog log)
    {
        var value = new Value(node, place, log);
        if (node is FaultNode fault)
            value.Refuse(fault.Message);
        return value;
    }

    private string NameIn(Node item) => log.Spelt(CaseFiles.Fields.NameIn(item));

    private Node Listed(Node source) =>
        source is ChangedListNode changed
            ? Variant.Items(Listed(changed.Base), Listed(changed.Changes), log.Warn)
            : new Value(source, place, log).Followed(table => table.Rows(areNamed: true));

    private Node Components() =>
        Listed(node) is var list && IsFewEnough((list as ListNode)?.Items.Count ?? 0)
            ? list
            : new ScalarNode(node.Location, "", isQuoted: false);

    private bool IsFewEnough(int count)
    {
        if (count > FileLimits.Components)
            Refuse($"has {count} items; the most is {FileLimits.Components}.");
        return count <= FileLimits.Components;
    }

    private T ReadComponent<T>(Func<Value, T> read)
    {
        var component = read(this);
        if (
            node is RowsNode
            && place.Name!.ToUpperInvariant() is "TOTAL" or "TOTALS" or "SUM" or "SUMME" or "SOMA" or "SUMA" or "TOTALT"
        )
            Warn("is read as a component like the others. If it is a row of totals, remove it.");
        if ((node as RowsNode)?.Surplus is { } row)
            log.Error(
                place["name"],
                $"is a duplicate: this row repeats the name in row {node.Location.Line}, or has none. Give it "
                    + "a name of its own.",
                row
            );
        return component;
    }

    /// <summary>
    /// The node or, if it names a table, the list that <paramref name="read"/> makes of that. A table at fault gives a
    /// null.
    /// </summary>
    private Node Followed(Func<TableKeys, List<Node>?> read)
    {
        if (!TableKeys.Describes(node))
            return node;
        var keys = new TableKeys(this, node.Location.Sheet?.Workbook ?? log.Files.Workbook, log.Files);
        try
        {
            if (read(keys) is { } found)
            {
                var list = new ListNode(node.Location, found);
                log.Record(place, node.Location, list);
                return list;
            }
        }
        catch (MalformedFileException fault)
        {
            var file = keys.File is null ? null : log.Files.PathOf(keys.File);
            log.ErrorOnce(
                place,
                fault.Location?.Sheet is null && file is not null ? fault.In(file).ToString() : fault.Message,
                fault.Location?.Sheet is null ? null : fault.Location,
                file
            );
        }

        log.Spoil(place);
        return new ScalarNode(node.Location, "", isQuoted: false);
    }

    private double[] Numbers(Func<TableKeys, List<Node>?> fromTable, NumberKind kind) =>
        Followed(fromTable) switch
        {
            ListNode { Items.Count: > 0 } list => Numbers(list, kind),
            CellNode { MayBeList: true, Number: not null } => Expected<double[]>(
                "[ ] around a list, or decimal_mark: comma or point if this is one number",
                [double.NaN]
            ),
            ScalarNode => [Number(kind)],
            _ => Expected<double[]>("a number or a list of numbers", [double.NaN]),
        };

    private double[] Numbers(ListNode list, NumberKind kind)
    {
        var (numbers, errors) = (new double[list.Items.Count], 0);
        for (var i = 0; i < numbers.Length; i++)
        {
            if (NumberText.TryRead(list.Items[i], kind, out numbers[i]))
                continue;
            numbers[i] = Of(list.Items[i], place[i], log).Number(kind);
            if (double.IsNaN(numbers[i]) && ++errors == MostErrorsInList + 1)
                Refuse("has more values that are not numbers.");
        }

        return numbers;
    }

    private ImmutableArray<T> List<T>(Node source, Func<Value, T> read, Func<int, Node, Place> placeOf) =>
        ((source as RowsNode)?.AsList() ?? source) switch
        {
            ListNode list =>
            [
                .. list.Items.Select((item, index) => read(At(placeOf(index, item), item.Location, item, log))),
            ],
            ScalarNode { IsNull: true } => [],
            _ => Expected<ImmutableArray<T>>("a list", []),
        };

    private List<Entry> Entries(Node source)
    {
        if (source is not MapNode map)
            return Expected<List<Entry>>("keys with values", []);
        Dictionary<string, int> lines = [];
        List<Entry> entries = [];
        foreach (var entry in map.Entries)
        {
            var key = log.Spelt(entry.Key);
            if (lines.TryAdd(key, entry.Location.Line))
                entries.Add(key == entry.Key ? entry : entry with { Key = key });
            else
                log.Error(
                    place[key],
                    $"is a duplicate key, first given on line {lines[key]}. Keep one.",
                    entry.Location
                );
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
            _ => IsMap ? "keys with values" : "a table",
        };
        Refuse($"expected {expected}, but found {found}.");
        return standIn;
    }
}
