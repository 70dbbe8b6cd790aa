using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Penstock.Formats.Trees;

/// <summary>Parses JSON into nodes. Comments and trailing commas are allowed.</summary>
internal sealed partial class JsonTree
{
    private const char Bare = '\uE000';

    private readonly byte[] utf8;
    private int line = 1;
    private int counted;

    private JsonTree(string text) => utf8 = Encoding.UTF8.GetBytes(text);

    /// <exception cref="MalformedFileException">The text is not JSON.</exception>
    public static Node Parse(string text)
    {
        // Python writes NaN and Infinity bare, which is not JSON. They pass the parser as strings with a mark.
        if (text.Contains("NaN", StringComparison.Ordinal) || text.Contains("Infinity", StringComparison.Ordinal))
            text = StringOrNonFinite()
                .Replace(text, match => match.Value[0] == '"' ? match.Value : $"\"{Bare}{match.Value}\"");
        return new JsonTree(text).ReadDocument();
    }

    [GeneratedRegex(
        """
            "(?>[^"\\\n]+|\\.)*"?|NaN|-?Infinity
            """
    )]
    private static partial Regex StringOrNonFinite();

    private Node ReadDocument()
    {
        var reader = new Utf8JsonReader(
            utf8,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = Node.MostDepth,
            }
        );
        try
        {
            reader.Read();
            var root = ReadNode(ref reader);
            reader.Read(); // Throws if anything follows.
            return root;
        }
        catch (JsonException fault)
        {
            // The parser's own sentence ends with a position counted from 0.
            throw new MalformedFileException(
                $"this is not valid JSON: {fault.Message.Split(" LineNumber:")[0]}",
                (int?)fault.LineNumber + 1
            );
        }
        catch (InvalidOperationException)
        {
            throw new MalformedFileException("this is not valid JSON: a \\u escape is half of a surrogate pair.", line);
        }
    }

    private Node ReadNode(ref Utf8JsonReader reader)
    {
        var start = LineAt(reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                List<Entry> entries = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var keyLine = LineAt(reader.TokenStartIndex);
                    var key = reader.GetString()!;
                    reader.Read();
                    entries.Add(new(key, keyLine, ReadNode(ref reader)));
                }

                return new MapNode(start, entries);
            case JsonTokenType.StartArray:
                List<Node> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    items.Add(ReadNode(ref reader));
                return new ListNode(start, items);
            case JsonTokenType.String:
                var text = reader.GetString()!;
                return text is [Bare, .. ("NaN" or "Infinity" or "-Infinity") and var word]
                    ? new ScalarNode(start, word, isQuoted: false)
                    : new ScalarNode(start, text, isQuoted: true);
            default:
                return new ScalarNode(start, Encoding.UTF8.GetString(reader.ValueSpan), isQuoted: false);
        }
    }

    private int LineAt(long offset)
    {
        line += utf8.AsSpan(counted..(int)offset).Count((byte)'\n');
        counted = (int)offset;
        return line;
    }
}
