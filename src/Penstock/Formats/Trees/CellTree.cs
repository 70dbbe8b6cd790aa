using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;
using Penstock.Formats.Tables;

namespace Penstock.Formats.Trees;

/// <summary>A table's cell, whose number is read in the table's own way.</summary>
internal sealed class CellNode(SourceLocation location, Cell cell, Numerals numerals, char? mark)
    : ScalarNode(location, cell.Text, isQuoted: false)
{
    public Cell Cell => cell;

    /// <summary>Whether it could as well be a list without its brackets, such as 100,25.</summary>
    public bool MayBeList =>
        mark is null && cell.Kind == CellKind.Text && Text.Contains(',') && Location.Sheet?.Separator is ',' or null;

    public double? Number => numerals.Read(cell, mark);
}

/// <summary>A cell that is not blank, with what remains of its heading below the node that holds it.</summary>
/// <param name="Path">Such as <c>initial.on</c> or <c>[2].cost</c>.</param>
/// <param name="Heading">Where the heading is.</param>
/// <param name="Line">The row, which tells the items of a nested list apart.</param>
/// <param name="Value">The cell's value.</param>
internal sealed record Leaf(string Path, SourceLocation Heading, int Line, Node Value);

/// <summary>
/// The cells of one or more rows under headings that start alike. The reader decides what they are:
/// one mapping, on which the rows must agree, or a list with an item for each row.
/// </summary>
internal sealed class RowsNode(List<Leaf> leaves, RowsNode? parent) : MapNode(leaves[0].Value.Location, [])
{
    private List<Entry>? entries;
    private bool holdsList;

    public override IReadOnlyList<Entry> Entries =>
        entries ??= [
            .. leaves
                .GroupBy(leaf => CellTree.Key(leaf.Path[..KeyLength(leaf.Path)]))
                .Select(group => new Entry(
                    group.Key,
                    group.First().Heading,
                    CellTree.Of(
                        [
                            .. group.Select(leaf =>
                                leaf with
                                {
                                    Path = leaf.Path[KeyLength(leaf.Path)..].TrimStart('.'),
                                }
                            ),
                        ],
                        this
                    )
                )),
        ];

    /// <summary>For a mapping from names, which keep their letter case and may hold points.</summary>
    public IReadOnlyList<Entry> ByName =>
        [
            .. leaves
                .GroupBy(leaf => leaf.Path)
                .Select(group => new Entry(
                    group.Key,
                    group.First().Heading,
                    CellTree.Of([.. group.Select(leaf => leaf with { Path = "" })], this)
                )),
        ];

    /// <summary>A second row that no list within has used, and that is therefore a duplicate.</summary>
    public SourceLocation? Surplus =>
        holdsList ? null : leaves.Find(leaf => leaf.Line != leaves[0].Line)?.Value.Location;

    private RowsNode Item => parent?.Item ?? this;

    public ListNode AsList()
    {
        Item.holdsList = true;
        return new(Location, [.. leaves.GroupBy(leaf => leaf.Line).Select(row => new RowsNode([.. row], this))]);
    }

    private static int KeyLength(string path) =>
        path.AsSpan().IndexOfAny('.', '[') is > 0 and var end ? end : path.Length;
}

/// <summary>Turns tables into the nodes that YAML would give, so that every key of a case can be a column.</summary>
internal static partial class CellTree
{
    private const int LongestInline = 200_000;

    // Stands in for a decimal comma while a list with semicolons is parsed as YAML.
    private const char Comma = '\uE000';

    /// <summary>A heading as a key: "Max (MW)" is max_mw.</summary>
    public static string Key(string heading) => Table.Fold(heading.Replace('(', ' ').Replace(')', ' '));

    /// <summary>
    /// An item for each row. If they have names, the rows of one name make one item, as does a row without a name with
    /// the one above it.
    /// </summary>
    /// <exception cref="MalformedFileException">A cell has no heading, or there is no column of names.</exception>
    public static List<Node> Items(Table table, char? mark, bool areNamed, Warn warn)
    {
        var (names, name) = (areNamed ? table.Column("name") : -1, "");
        table.RequireHeadings();
        var columns = table.Named.Where(column => !Table.IsRemark(table.Header[column].Text)).ToHashSet();
        if (!areNamed && Totals.AreLast(table, table.Body, columns, mark))
            warn(Totals.Warning, table.Sheet.At(table.Body[^1]));
        var body = areNamed ? WithoutTotals(table, names, columns, mark, warn) : table.Body;
        var rows = body.Select(row =>
            (
                Key: !areNamed ? $"{row.Line}" : name = row[names].IsBlank ? name : Accents.Compose(row[names].Text),
                Leaves: Enumerable
                    .Range(0, row.Cells.Length)
                    .Where(column =>
                        columns.Contains(column) && !(column == names ? row[column].IsBlank : row[column].IsMissing)
                    )
                    .Select(column => new Leaf(
                        table.Header[column].Text,
                        table.Sheet.At(table.Header, column),
                        row.Line,
                        Of(table.Sheet, row, column, table.Numerals, mark, isText: column == names)
                    ))
                    .ToList()
            )
        );
        return
        [
            .. rows.Where(row => row.Leaves.Count > 0)
                .GroupBy(row => row.Key)
                .Select(item => new RowsNode([.. item.SelectMany(row => row.Leaves)], null)),
        ];
    }

    /// <summary>One cell. In brackets or braces it holds a list or a mapping, written as in YAML.</summary>
    public static Node Of(Sheet sheet, Row row, int column, Numerals numerals, char? mark, bool isText = false)
    {
        var (cell, location) = (row[column], sheet.At(row, column));
        if (cell.Kind == CellKind.Fault)
            return new FaultNode(location, cell.Text);
        if (isText || cell.Text is not (['[', .., ']'] or ['{', .., '}']) || cell.Text is not { } text)
            return new CellNode(location, cell, numerals, mark);
        if (text.Length > LongestInline)
            return new FaultNode(
                location,
                $"the cell has more than {LongestInline} characters. Put its values in a table of their own."
            );

        var hasSemicolons = text.Contains(';');
        if (
            !hasSemicolons
            && CommaInNumber().IsMatch(text)
            && (mark == ',' || (mark is null && numerals.MayHaveDecimalCommas))
        )
            return new FaultNode(
                location,
                $"{Words.Quote(text)} is ambiguous, since a comma may be a decimal mark here. Separate the "
                    + "values with semicolons, or with a comma and a space."
            );
        try
        {
            // Spreadsheets curl the quotes that are typed into them.
            text = text.Replace('\u201C', '"').Replace('\u201D', '"');
            return Moved(
                YamlTree.Parse(hasSemicolons ? text.Replace(',', Comma).Replace(';', ',') : text, mostAliased: 0)
            );
        }
        catch (MalformedFileException fault)
        {
            return new FaultNode(
                location,
                $"{Words.Quote(cell.Text)} is not a list such as [1, 2] or a mapping such as {{key: value}}: "
                    + $"{fault.Message}"
            );
        }

        Node Moved(Node node) =>
            node switch
            {
                ListNode list => new ListNode(location, [.. list.Items.Select(Moved)]),
                MapNode map => new MapNode(
                    location,
                    [
                        .. map.Entries.Select(entry => new Entry(
                            entry.Key.Replace(Comma, ','),
                            location,
                            Moved(entry.Value)
                        )),
                    ]
                ),
                ScalarNode scalar when hasSemicolons => new CellNode(
                    location,
                    new(scalar.Text.Replace(Comma, ',')),
                    numerals,
                    mark
                ),
                _ => new ScalarNode(location, ((ScalarNode)node).Text, ((ScalarNode)node).IsQuoted),
            };
    }

    /// <summary>What the cells under one key stand for: a value, a list by position, or more keys.</summary>
    public static Node Of(List<Leaf> leaves, RowsNode parent)
    {
        var first = leaves[0];
        if (leaves.Find(leaf => Kind(leaf) != Kind(first)) is { } unlike)
            return new FaultNode(
                unlike.Value.Location,
                $"is also given in another form, in cell {Where(first)}. Keep one."
            );
        if (first.Path == "")
        {
            return
                leaves.Skip(1).FirstOrDefault(leaf => leaf.Line == first.Line || !Same(leaf.Value, first.Value))
                    is not { } other
                ? first.Value
                : new FaultNode(
                    other.Value.Location,
                    $"is also given in cell {Where(first)}. Keep "
                        + $"one{(other.Line == first.Line ? "" : " or, if this row is another item, give it a name of its own")}."
                );
        }

        if (first.Path[0] != '[')
            return new RowsNode(leaves, parent);
        var items = leaves
            .Select(leaf => (Leaf: leaf, Match: Position().Match(leaf.Path)))
            .GroupBy(
                x => x.Match.Success ? int.Parse(x.Match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0,
                x => x.Leaf with { Path = x.Leaf.Path[x.Match.Length..] }
            )
            .OrderBy(item => item.Key)
            .ToList();
        if (items[0].Key == 0)
            return new FaultNode(items[0].First().Heading, "a position in a heading counts from 1, as in cost[1].");
        if (items[^1].Key != items.Count)
            return new FaultNode(
                first.Value.Location,
                $"position {1 + items.TakeWhile((item, i) => item.Key == i + 1).Count()} is blank, but a later "
                    + "one is not. Fill it in."
            );
        return first.Path.AsSpan().Count('[') > Node.MostDepth
            ? new FaultNode(first.Heading, $"the nesting is deeper than {Node.MostDepth} levels.")
            : new ListNode(first.Value.Location, items.ConvertAll(item => Of([.. item], parent)));

        static int Kind(Leaf leaf) =>
            leaf.Path switch
            {
                "" => 0,
                ['[', ..] => 1,
                _ => 2,
            };

        static string Where(Leaf leaf) =>
            $"{SourceLocation.Letters(leaf.Value.Location.Column ?? 0)}{leaf.Value.Location.Line}";
    }

    // A row of sums has no name, so it would continue the item above it.
    private static List<Row> WithoutTotals(Table table, int names, HashSet<int> columns, char? mark, Warn warn)
    {
        if (!table.Body.Exists(row => row[names].IsBlank))
            return table.Body;
        List<Row> kept = [];
        var ofTable = new Totals(table, mark);
        var ofItem = new Totals(table, mark);
        var name = "";
        foreach (var row in table.Body)
        {
            var filled = Enumerable.Range(0, row.Cells.Length).Where(columns.Contains).ToList();
            var isNameless = row[names].IsBlank;
            if (!isNameless && row[names].Text != name)
                (ofItem, name) = (new(table, mark), row[names].Text);
            if (isNameless && (ofTable.AreComputedIn(row, filled) || ofItem.AreComputedIn(row, filled)))
            {
                warn(
                    "this row has no name, and its formulas sum the rows above it, so it is left out as a row "
                        + "of totals. "
                        + "If it belongs to an item, give it that item's name.",
                    table.Sheet.At(row)
                );
                continue;
            }

            kept.Add(row);
            if (isNameless && (ofTable.AreIn(row, filled) || ofItem.AreIn(row, filled)))
            {
                warn(
                    $"this row has no name, so it is read as a part of {Words.Quote(name)}, but its numbers "
                        + "are the sums of "
                        + "those above it. If it is a row of totals, remove it; if not, repeat the name in it.",
                    table.Sheet.At(row)
                );
                continue;
            }

            ofTable.Add(row, filled);
            ofItem.Add(row, filled);
        }

        return kept;
    }

    private static bool Same(Node a, Node b) =>
        (a, b) switch
        {
            (ScalarNode x, ScalarNode y) => Accents.Compose(x.Text) == Accents.Compose(y.Text)
                && x is FaultNode == y is FaultNode,
            (ListNode x, ListNode y) => x.Items.Count == y.Items.Count
                && x.Items.Zip(y.Items).All(pair => Same(pair.First, pair.Second)),
            (MapNode x, MapNode y) => x.Entries.Count == y.Entries.Count
                && x.Entries.Zip(y.Entries)
                    .All(pair => pair.First.Key == pair.Second.Key && Same(pair.First.Value, pair.Second.Value)),
            _ => false,
        };

    [GeneratedRegex(@"^\[([0-9]{1,6})\]\.?")]
    private static partial Regex Position();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();
}
