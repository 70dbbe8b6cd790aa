using Penstock.Formats.Tables;

namespace Penstock.Formats.Trees;

/// <summary>A part of a YAML or JSON document or of a table, with where it starts.</summary>
internal abstract class Node(SourceLocation location)
{
    /// <summary>The deepest nesting that a parser follows. A case needs seven levels.</summary>
    public const int MostDepth = 32;

    public SourceLocation Location => location;
}

/// <summary>
/// A value as it was written. What it means depends on the field, so that a name such as 007 stays text.
/// </summary>
internal class ScalarNode(SourceLocation location, string text, bool isQuoted) : Node(location)
{
    public string Text => text;

    public bool IsQuoted => isQuoted;

    public bool IsNull => !isQuoted && text is "" or "~" or "null" or "Null" or "NULL";

    /// <summary>
    /// Whether it is null or NaN, written out. A key left blank is more likely unfinished than meant.
    /// </summary>
    public bool IsAbsent => !isQuoted && Cell.MeansMissing(text);
}

/// <summary>A stand-in for what could not be read, with the reason. It is an error only if the case uses it.</summary>
internal sealed class FaultNode(SourceLocation location, string message) : ScalarNode(location, "", isQuoted: false)
{
    public string Message => message;
}

internal sealed class ListNode(SourceLocation location, List<Node> items) : Node(location)
{
    public IReadOnlyList<Node> Items => items;
}

/// <summary>Keys and values in the order written, duplicates included.</summary>
internal class MapNode(SourceLocation location, List<Entry> entries) : Node(location)
{
    public virtual IReadOnlyList<Entry> Entries => entries;
}

/// <summary>A key, where it is written, and its value.</summary>
internal sealed record Entry(string Key, SourceLocation Location, Node Value)
{
    /// <summary>Whether it is a sheet of a workbook, which counts only if its name is a key.</summary>
    public bool IsSheet { get; init; }
}
