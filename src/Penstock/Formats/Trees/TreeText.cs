using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Penstock.Formats.Trees;

/// <summary>A tree as text for people: a key on each line, and lists of numbers along the line.</summary>
internal static partial class TreeText
{
    private const int Indent = 2;
    private const int Width = 100;

    // The text is never placed in HTML, so letters and apostrophes stay readable.
    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Json(JsonObject root)
    {
        var text = new StringBuilder();
        Append(text, root, depth: 0);
        return text.Append('\n').ToString();
    }

    public static string Yaml(JsonObject root)
    {
        using var text = new StringWriter { NewLine = "\n" };
        var settings = EmitterSettings
            .Default.WithBestIndent(Indent)
            .WithBestWidth(Width)
            .WithIndentedSequences()
            .WithNewLine("\n");
        var yaml = new Emitter(text, settings);
        yaml.Emit(new StreamStart());
        yaml.Emit(new DocumentStart());
        Emit(yaml, root);
        yaml.Emit(new DocumentEnd(isImplicit: true));
        yaml.Emit(new StreamEnd());
        return text.ToString();
    }

    private static bool IsFlat(JsonArray list) => list.All(item => item is null or JsonValue);

    private static string Literal(JsonNode? value) => value?.ToJsonString(Readable) ?? "null";

    private static void Append(StringBuilder text, JsonNode? node, int depth)
    {
        if (node is JsonObject map)
            AppendLines('{', map.Select(entry => ($"{Literal(entry.Key)}: ", entry.Value)), '}');
        else if (node is JsonArray list && !IsFlat(list))
            AppendLines('[', list.Select(item => ("", item)), ']');
        else if (node is JsonArray flat)
            text.Append('[').AppendJoin(", ", flat.Select(Literal)).Append(']');
        else
            text.Append(Literal(node));

        void AppendLines(char open, IEnumerable<(string Label, JsonNode? Value)> lines, char close)
        {
            text.Append(open);
            foreach (var (i, line) in lines.Index())
            {
                text.Append(i == 0 ? "\n" : ",\n").Append(' ', Indent * (depth + 1)).Append(line.Label);
                Append(text, line.Value, depth + 1);
            }

            text.Append('\n').Append(' ', Indent * depth).Append(close);
        }
    }

    private static void Emit(Emitter yaml, JsonNode? node)
    {
        switch (node)
        {
            case JsonObject map:
                yaml.Emit(new MappingStart());
                foreach (var (key, value) in map)
                {
                    yaml.Emit(Text(key));
                    Emit(yaml, value);
                }

                yaml.Emit(new MappingEnd());
                break;
            case JsonArray list:
                yaml.Emit(
                    new SequenceStart(
                        null,
                        null,
                        isImplicit: true,
                        IsFlat(list) ? SequenceStyle.Flow : SequenceStyle.Block
                    )
                );
                foreach (var item in list)
                    Emit(yaml, item);
                yaml.Emit(new SequenceEnd());
                break;
            case JsonValue text when text.GetValueKind() == JsonValueKind.String:
                yaml.Emit(Text(text.GetValue<string>()));
                break;
            default:
                // YAML 1.1 tools take 1E-05 for text, unless it has a point.
                yaml.Emit(new Scalar(BareExponent().Replace(Literal(node), "$1.0E")));
                break;
        }
    }

    // Whatever some YAML tool could take for a number, a date, a truth value or null is quoted.
    private static Scalar Text(string text) =>
        new(null, null, text, PlainWords().IsMatch(text) ? ScalarStyle.Plain : ScalarStyle.DoubleQuoted, true, true);

    [GeneratedRegex(@"^(?!(?i:y|n|yes|no|on|off|true|false|null|nan)\z)\p{L}([-\w./ ]*\w)?\z")]
    private static partial Regex PlainWords();

    [GeneratedRegex("^(-?[0-9]+)E")]
    private static partial Regex BareExponent();
}
