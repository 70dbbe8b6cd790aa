namespace Penstock.Formats.Trees;

/// <summary>A part of a YAML or JSON document, with the line where it starts.</summary>
internal abstract class Node(int line)
{
    /// <summary>The deepest nesting that a parser follows. A case needs seven levels.</summary>
    public const int MostDepth = 32;

    public int Line => line;
}

/// <summary>A value as it was written. What it means depends on the field, so that a name such as 007 stays text.</summary>
internal sealed class ScalarNode(int line, string text, bool isQuoted) : Node(line)
{
    public string Text => text;

    public bool IsQuoted => isQuoted;

    public bool IsNull => !isQuoted && text is "" or "~" or "null" or "Null" or "NULL";
}

internal sealed class ListNode(int line, List<Node> items) : Node(line)
{
    public IReadOnlyList<Node> Items => items;
}

/// <summary>Keys and values in the order written, duplicates included.</summary>
internal sealed class MapNode(int line, List<Entry> entries) : Node(line)
{
    public IReadOnlyList<Entry> Entries => entries;
}

internal sealed record Entry(string Key, int Line, Node Value);
