using Penstock.Cases;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Penstock.Formats.Trees;

/// <summary>Parses one YAML document into nodes, with its aliases and merge keys resolved.</summary>
internal sealed class YamlTree
{
    /// <summary>
    /// A long text counts as one value for each so many characters, since every alias of it is read again.
    /// </summary>
    private const int CharactersInValue = 64;

    private const string CoreTags = "tag:yaml.org,2002:";

    private readonly Dictionary<AnchorName, (Node Node, long Size)> anchors = [];
    private readonly Parser parser;
    private readonly int mostAliased;
    private long written;
    private long aliased;

    private YamlTree(string text, int mostAliased) =>
        (parser, this.mostAliased) = (new(new StringReader(text)), mostAliased);

    private int Line => (int)(parser.Current?.Start.Line ?? 1);

    /// <exception cref="MalformedFileException">The text is not one YAML document.</exception>
    public static Node Parse(string text, int mostAliased = FileLimits.AliasedValues)
    {
        var tree = new YamlTree(text, mostAliased);
        try
        {
            return tree.ReadDocument();
        }
        catch (YamlException fault)
        {
            // The parser blames some tabs on the start of the document.
            var tabbed = fault.Message.Contains(" tab", StringComparison.Ordinal)
                ? Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ').StartsWith('\t'))
                : -1;
            throw tabbed >= 0
                ? new MalformedFileException(
                    "this line is indented with a tab, which YAML does not allow. Use spaces.",
                    tabbed + 1
                )
                : new MalformedFileException($"this is not valid YAML: {fault.Message}", (int)fault.Start.Line);
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException)
        {
            // The scanner gives up in this way on some unclosed brackets and bad escapes.
            throw new MalformedFileException(
                "this is not valid YAML. Look for an unclosed bracket or quote from here on.",
                tree.Line
            );
        }
    }

    private Node ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
            return new ScalarNode(1, "", isQuoted: false);
        var root = ReadNode(depth: 1);
        parser.Consume<DocumentEnd>();
        while (parser.TryConsume<DocumentStart>(out var next))
        {
            if (ReadNode(depth: 1) is not ScalarNode { IsNull: true })
                throw new MalformedFileException(
                    "a second YAML document starts here. A file holds one case.",
                    (int)next.Start.Line
                );
            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private Node ReadNode(int depth)
    {
        var line = Line;
        if (depth > Node.MostDepth)
            throw new MalformedFileException($"the nesting is deeper than {Node.MostDepth} levels.", line);
        if (parser.TryConsume<AnchorAlias>(out var alias))
            return Resolve(alias.Value, line);

        var start = parser.Consume<NodeEvent>();
        var tag = start.Tag.IsEmpty ? null : start.Tag.Value;
        if (tag?.StartsWith(CoreTags, StringComparison.Ordinal) == false)
            throw new MalformedFileException(
                $"the tag {Words.Quote(tag)} has no meaning in a case. Remove it, or quote the text.",
                line
            );
        var before = written + aliased;
        written += 1 + (start is Scalar { Value.Length: var length } ? length / CharactersInValue : 0);
        Node node = start switch
        {
            Scalar scalar => new ScalarNode(
                line,
                scalar.Value,
                isQuoted: tag is null ? scalar.Style != ScalarStyle.Plain : tag == CoreTags + "str"
            ),
            SequenceStart => ReadList(line, depth),
            _ => ReadMap(line, depth),
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = (node, written + aliased - before);
        return node;
    }

    private Node Resolve(AnchorName name, int line)
    {
        if (!anchors.TryGetValue(name, out var anchor))
            throw new MalformedFileException($"the alias *{name} needs an anchor &{name} that ends before it.", line);
        aliased += anchor.Size;
        return aliased <= mostAliased
            ? anchor.Node
            : throw new MalformedFileException($"the aliases stand for more than {mostAliased} values.", line);
    }

    private ListNode ReadList(int line, int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadNode(depth + 1));
        return new(line, items);
    }

    private MapNode ReadMap(int line, int depth)
    {
        List<Entry> entries = [];
        List<Node> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var keyLine = Line;
            var key =
                ReadNode(depth + 1) as ScalarNode
                ?? throw new MalformedFileException("a key must be plain text.", keyLine);
            var value = ReadNode(depth + 1);
            if (key is not { Text: "<<", IsQuoted: false })
                entries.Add(new(key.Text, keyLine, value));
            else if (
                value switch
                {
                    ListNode list => list.Items,
                    _ => [value],
                }
                    is var sources
                && sources.All(source => source is MapNode)
            )
                merged.AddRange(sources);
            else
                throw new MalformedFileException("the merge key << takes a mapping, or a list of mappings.", keyLine);
        }

        // A mapping's own keys win over merged ones, and an earlier source over a later.
        if (merged.Count > 0)
        {
            var keys = entries.Select(entry => entry.Key).ToHashSet();
            entries.AddRange(merged.Cast<MapNode>().SelectMany(map => map.Entries).Where(entry => keys.Add(entry.Key)));
        }

        return new(line, entries);
    }
}
