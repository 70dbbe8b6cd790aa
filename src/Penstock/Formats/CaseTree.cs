using System.Text;
using System.Text.RegularExpressions;
using Penstock.Cases;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>Parses a case's file, and lays it over the cases that it extends.</summary>
internal sealed partial class CaseTree(FileCache files)
{
    // A loop through a linked folder never repeats a name, so the length of a chain is limited too.
    private const int LongestChain = 32;

    private readonly List<string> chain = [];

    /// <summary>The case's own file, if that is a workbook.</summary>
    public Xlsx? OwnWorkbook { get; private set; }

    /// <exception cref="MalformedFileException">A file cannot be parsed, or the chain of bases has a loop.</exception>
    public MapNode Read(string file, byte[] bytes)
    {
        var (root, workbook) = Parse(file, bytes);
        OwnWorkbook = workbook;
        return Extended(file, root);
    }

    // The key is needed before the text can be parsed. It is ASCII, which every code page shares.
    private static Encoding? StatedCodePage(byte[] bytes) =>
        TopEncodingKey().Match(Encoding.Latin1.GetString(bytes)) is { Success: true } key
            ? TextFile.CodePage(key.Groups["name"].Value)
            : null;

    [GeneratedRegex("""(?m)(^encoding|"encoding")[ \t]*:[ \t]*["']?(?<name>[-\w]+)""")]
    private static partial Regex TopEncodingKey();

    // YAML includes JSON, so it serves for every other name.
    private static MapNode ParseText(string text, string file)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new MalformedFileException("the file is empty.");
        var root = file.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? JsonTree.Parse(text)
            : YamlTree.Parse(text);
        return root as MapNode
            ?? throw new MalformedFileException(
                "this is not a case: expected keys with values, such as format and periods.",
                root.Location
            );
    }

    /// <summary>A copy of a YAML or JSON tree whose locations name their file.</summary>
    private static Node InFile(Node node, string file)
    {
        var location = node.Location with { File = file };
        return node switch
        {
            ScalarNode scalar => new ScalarNode(location, scalar.Text, scalar.IsQuoted),
            ListNode list => new ListNode(location, [.. list.Items.Select(item => InFile(item, file))]),
            _ => new MapNode(location, [.. ((MapNode)node).Entries.Select(Moved)]),
        };

        Entry Moved(Entry entry) => new(entry.Key, entry.Location with { File = file }, InFile(entry.Value, file));
    }

    private (MapNode Root, Xlsx? Workbook) Parse(string file, byte[] bytes)
    {
        if (!Xlsx.Holds(bytes))
            return (ParseText(TextFile.Decode(bytes, () => StatedCodePage(bytes), Warn), file), null);
        var workbook = new Xlsx(file, bytes);
        files.Workbook ??= workbook;
        return (WorkbookTree.Parse(workbook, files), workbook);

        void Warn(int line, string message) =>
            files.Warnings.Add(new SourceLocation(line).Locate(new() { Message = message }, file));
    }

    private MapNode Extended(string file, MapNode root)
    {
        var extends = root.Entries.FirstOrDefault(entry => entry.Key == Variant.Extends);
        if (extends is null or { Value: ScalarNode { IsAbsent: true } })
            return root;
        MalformedFileException Fault(string message) => new(message, extends.Location) { Field = Variant.Extends };

        if (extends.Value is not ScalarNode { IsNull: false, Text: not "" } written)
            throw Fault("expected the name of one file, relative to this one.");
        var name = files.NameOf(written.Text, written.Location);
        var path = files.PathOf(name);
        byte[] bytes;
        try
        {
            bytes = files.Bytes(name);
        }
        catch (MalformedFileException fault)
        {
            throw Fault(fault.In(path).ToString());
        }

        chain.Add(file);
        var first = chain.FindIndex(link => Path.GetFullPath(link) == Path.GetFullPath(path));
        if (first >= 0)
        {
            // Files of one name are told apart by their folders.
            var links = chain[first..];
            var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            var areAlike = links.DistinctBy(Path.GetFileName).Count() < links.Count;
            string Name(string link) => areAlike ? Path.GetRelativePath(folder, link) : Path.GetFileName(link);
            var loop = string.Join(" extends ", links.Append(path).Select(Name));
            throw Fault($"the cases form a loop: {loop}. Remove extends from the one that is to be the base.");
        }

        if (chain.Count > LongestChain)
            throw Fault($"over {LongestChain} cases extend one another. Look for a loop through a linked folder.");
        var basis = ParseBase(name, bytes);
        if (PglibKeys.Describes(basis))
            throw Fault(
                $"{Words.Quote(written.Text)} has another tool's keys. "
                    + "Write it as a case with penstock convert, and extend that."
            );
        return Variant.Of(Extended(path, basis), root);
    }

    private MapNode ParseBase(string name, byte[] bytes)
    {
        var path = files.PathOf(name);
        try
        {
            var (root, workbook) = Parse(path, bytes);
            files.AddBase(name, workbook);
            return workbook is null ? (MapNode)InFile(root, path) : root;
        }
        catch (MalformedFileException fault)
        {
            throw new MalformedFileException(fault.Message, (fault.Location ?? default) with { File = path });
        }
    }
}
