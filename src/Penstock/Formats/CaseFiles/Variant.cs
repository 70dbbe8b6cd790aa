using Penstock.Cases;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// A base's list of components with a variant's changes. Either may be a table, so they are merged as they are read.
/// </summary>
internal sealed class ChangedListNode(Node basis, Node changes) : Node(changes.Location)
{
    public Node Base => basis;

    public Node Changes => changes;
}

/// <summary>A case made from another: keys replace keys, and the items of top-level lists merge by name.</summary>
internal static class Variant
{
    public const string Extends = "extends";

    /// <summary>The key with which an item of a variant takes the base's item out.</summary>
    public static readonly Key Remove = new("remove", Kind.Flag, "", "With extends: takes the base's item out");

    /// <summary>A mapping with no other keys than these converts the base's numbers.</summary>
    public static readonly string[] Converting = ["scale", "offset"];

    // Either gives the length of the horizon, so a variant's replaces both.
    private static readonly string[] Lengths = ["periods", "end"];

    public static MapNode Of(MapNode basis, MapNode variant)
    {
        var hasLength = variant.Entries.Any(entry => Lengths.Contains(entry.Key));
        var inherited = basis.Entries.Where(entry => !(hasLength && Lengths.Contains(entry.Key)));
        return Merged([.. inherited], variant.Entries, variant.Location, ChangedAtTop);

        static Node ChangedAtTop(Entry before, Node after)
        {
            var isList = SystemKeys.Top.Names.Contains(before.Key) && SystemKeys.Top[before.Key].Kind.HasNamedItems;
            var merges = before.Value is not ScalarNode && after is not (ScalarNode or ListNode { Items: [] });
            return isList && merges ? new ChangedListNode(before.Value, after) : Changed(before, after);
        }
    }

    /// <summary>The base's items in their order, and then the new ones. What is no list is returned as it is.</summary>
    public static Node Items(Node basis, Node changes, Warn warn)
    {
        if (AsList(basis) is not { } before)
            return basis;
        if (AsList(changes) is not { } after)
            return changes;
        List<Node?> items = [.. before.Items];
        var unchanged = items
            .Select((item, position) => (Name: NameOf(item!), Position: position))
            .Where(item => item.Name != "")
            .DistinctBy(item => item.Name)
            .ToDictionary();
        List<MapNode> added = [];
        foreach (var item in after.Items)
        {
            if (item is not MapNode change)
                items.Add(item);
            else if (unchanged.Remove(NameOf(change), out var position))
                items[position] = ChangedItem((MapNode)items[position]!, change);
            else
                added.Add(change);
        }

        items.AddRange(added.Select(item => NewItem(item, unchanged.Keys, warn)));
        return new ListNode(changes.Location, [.. items.OfType<Node>()]);
    }

    private static ListNode? AsList(Node node) => (node as RowsNode)?.AsList() ?? node as ListNode;

    private static string NameOf(Node item) => Accents.Compose(Fields.NameIn(item));

    private static Entry? Find(IEnumerable<Entry> entries, string key) =>
        entries.FirstOrDefault(entry => entry.Key == key);

    // Null if it is removed.
    private static Node? ChangedItem(MapNode before, MapNode after)
    {
        var remove = Find(after.Entries, Remove.Name)?.Value;
        var isRemoved = remove is null ? false : Cell.Truth((remove as ScalarNode)?.Text ?? "");
        return isRemoved switch
        {
            true => null,
            false => Merged(
                before.Entries,
                [.. after.Entries.Where(entry => entry.Key != Remove.Name)],
                after.Location,
                Changed
            ),
            null => Refused(after, $"{Remove.Name} takes true or false."),
        };
    }

    // A slip in a name would add an item where one was to be changed. "Unit 3" beside "Unit 2" is no slip.
    private static Node NewItem(MapNode item, IReadOnlyCollection<string> others, Warn warn)
    {
        var name = NameOf(item);
        if (Find(item.Entries, Remove.Name) is not null)
            return Refused(item, $"the base has no such item to remove. {Spelling.Advice(name, others)}");
        static string Letters(string text) => string.Concat(text.Where(c => !char.IsAsciiDigit(c)));
        if (Spelling.Nearest(name, others).Find(other => Letters(other) != Letters(name)) is { } near)
            warn(
                $"the base has no {Words.Quote(name)}, so it is added. To change {Words.Quote(near)}, use that name.",
                item.Location
            );
        return item;
    }

    private static FaultNode Refused(MapNode item, string message) =>
        new(item.Location, $"{Words.Quote(NameOf(item))}: {message}");

    // A key that the variant gives twice stays twice, and is reported as such.
    private static MapNode Merged(
        IReadOnlyList<Entry> before,
        IReadOnlyList<Entry> after,
        SourceLocation location,
        Func<Entry, Node, Node> change
    ) =>
        new(
            location,
            [
                .. before.Where(entry => Find(after, entry.Key) is null),
                .. after.Select(entry =>
                    Find(before, entry.Key) is { } old ? entry with { Value = change(old, entry.Value) } : entry
                ),
            ]
        );

    private static Node Changed(Entry before, Node after)
    {
        if (after is not MapNode { Entries: [_, ..] keys } || !keys.All(entry => Converting.Contains(entry.Key)))
            return after;
        var scale = Number(keys, "scale", absent: 1);
        var offset = Number(keys, "offset", absent: 0);
        if (double.IsNaN(scale + offset))
            return new FaultNode(after.Location, "scale and offset take a number each.");
        switch (before.Value)
        {
            case ScalarNode scalar:
                return TableKeys.Converted(scalar, scale, offset);
            case ListNode list when list.Items.All(item => item is ScalarNode):
                return new ListNode(
                    after.Location,
                    [.. list.Items.Select(item => TableKeys.Converted(item, scale, offset))]
                );
            case MapNode table when TableKeys.Describes(table):
                // scale·(a·x + b) + offset, where a and b are the table's own
                return new MapNode(
                    table.Location,
                    [
                        .. table.Entries.Where(entry => !Converting.Contains(entry.Key)),
                        Stated("scale", scale * Number(table.Entries, "scale", absent: 1)),
                        Stated("offset", scale * Number(table.Entries, "offset", absent: 0) + offset),
                    ]
                );
            default:
                return new FaultNode(
                    after.Location,
                    "the base has no number, list of numbers or column here to convert. Give the whole value."
                );
        }

        Entry Stated(string key, double number) => new(key, after.Location, TableKeys.NumberAt(after.Location, number));
    }

    // NaN if it is no number.
    private static double Number(IEnumerable<Entry> entries, string key, double absent) =>
        Find(entries, key) is not { } entry ? absent
        : NumberText.TryRead(entry.Value, NumberKind.Finite, out var number) ? number
        : double.NaN;
}
