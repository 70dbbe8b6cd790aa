using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Penstock.Cases.Validation;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Results;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>
/// A JSON Schema of the case format. It is what the readers ask of a <see cref="ProbeNode"/>, so it cannot fall behind
/// them.
/// </summary>
internal static partial class CaseSchema
{
    /// <summary>Enough for the rarest key, a cost piece's, to be read and to be missed dozens of times.</summary>
    private const int Readings = 3000;

    /// <param name="manual">The text of <c>docs/format.md</c>, whose tables give the descriptions.</param>
    public static string Text(string manual)
    {
        var (@case, table, random) = (new Shape(), new Shape(), new Random(0));
        for (var i = 0; i < Readings; i++)
        {
            SystemKeys.ReadCase(Probe(@case), _ => "% A network without tables.");
            _ = new TableKeys(Probe(table), null, new("", _ => []));
        }

        Describe(@case, manual);
        return JsonText.Object(json =>
        {
            json.WriteString("$schema", "http://json-schema.org/draft-07/schema#");
            json.WriteString("title", "A Penstock case");
            var schema = Of(@case);
            schema["definitions"] = new JsonObject
            {
                ["table"] = Of(table),
                ["flag"] = new JsonObject
                {
                    ["anyOf"] = new JsonArray(Typed("boolean"), Among(0, 1), Among("yes", "no", "on", "off")),
                },
            };
            schema["definitions"]!["table"]!["anyOf"] = new JsonArray([
                .. TableKeys.Naming.Select(key => new JsonObject { ["required"] = new JsonArray(key) }),
            ]);
            foreach (var (key, value) in schema)
            {
                json.WritePropertyName(key);
                value!.WriteTo(json);
            }
        });

        Value Probe(Shape shape) => Value.At(Place.Root, 0, new ProbeNode(shape, random), new("", new("", _ => [])));
    }

    private static JsonObject Of(Shape shape)
    {
        List<JsonObject> forms = [];

        // A name may look like a number.
        if (Has(Form.Text))
            forms.Add(
                shape.Choices.Count > 0
                    ? Among([.. shape.Choices.Select(choice => (JsonNode)choice)])
                    : new() { ["type"] = new JsonArray("string", "number") }
            );
        if (Has(Form.Number | Form.Integer))
            forms.Add(Typed(Has(Form.Number) ? "number" : "integer"));
        if (Has(Form.Flag))
            forms.Add(new() { ["$ref"] = "#/definitions/flag" });
        if (Has(Form.List))
            forms.Add(ListOf(shape));
        if (Has(Form.Map))
            forms.Add(MapOf(shape));
        if (Has(Form.NumbersByName))
            forms.Add(new() { ["type"] = "object", ["additionalProperties"] = Typed("number") });
        if (Has(Form.Table))
            forms.Add(new() { ["$ref"] = "#/definitions/table" });
        if (Has(Form.Null))
            forms.Add(Typed("null"));

        // Draft 7 ignores whatever stands beside a $ref.
        var schema =
            forms is [] ? []
            : forms is [var only] && !only.ContainsKey("$ref") ? only
            : new() { ["anyOf"] = new JsonArray([.. forms]) };
        if (shape.Description is { } description)
            schema.Insert(0, "description", description);
        return schema;

        bool Has(Form any) => (shape.Forms & any) != 0;
    }

    private static JsonObject ListOf(Shape shape)
    {
        var list = new JsonObject { ["type"] = "array", ["items"] = Of(shape.Item) };
        if (shape.Length is > 0 and var length)
            (list["minItems"], list["maxItems"]) = (length, length);
        return list;
    }

    private static JsonObject MapOf(Shape shape)
    {
        var properties = new JsonObject(
            shape.Keys.Select(key => KeyValuePair.Create(key.Key, (JsonNode?)Of(key.Value)))
        );

        // YAML 1.1 tools read the key on as true.
        if (shape.Keys.TryGetValue("on", out var on))
            properties["true"] = Of(on);
        var map = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };
        if (
            shape.Keys.Where(key => key.Value.IsRequired && key.Key != "on").Select(key => (JsonNode)key.Key).ToArray()
            is [_, ..] required
        )
            map["required"] = new JsonArray(required);
        return map;
    }

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject Among(params JsonNode[] values) => new() { ["enum"] = new JsonArray(values) };

    /// <summary>
    /// Each row of the manual's tables goes to the first key of its name that has no description yet, in its section's
    /// list or one level within.
    /// </summary>
    private static void Describe(Shape @case, string manual)
    {
        Shape? section = null;
        foreach (var line in manual.ReplaceLineEndings("\n").Split('\n'))
        {
            if (line.StartsWith("## ", StringComparison.Ordinal))
                section = line == "## Top level" ? @case : Within(@case, line[3..]);
            if (
                section is null
                || line.Split('|', StringSplitOptions.TrimEntries) is not ["", var keys, .. var cells, ""]
                || cells is not [.., var meaning]
            )
                continue;
            var description = Link()
                .Replace(cells is [not "" and var unit, _] ? $"{meaning} [{unit}]".Trim() : meaning, "$1");
            foreach (var key in keys.Split('`').Where((_, i) => i % 2 == 1 && description != ""))
            {
                var owners = KeysOf(section).Values.Where(_ => section != @case).Prepend(section);
                if (
                    owners
                        .Select(owner => key.Split('.').Aggregate((Shape?)owner, Within))
                        .FirstOrDefault(shape => shape is { Description: null }) is
                    { } described
                )
                    described.Description = description;
            }
        }

        static OrderedDictionary<string, Shape> KeysOf(Shape shape) =>
            shape.Keys.Count > 0 ? shape.Keys : shape.Item.Keys;

        static Shape? Within(Shape? shape, string key) => shape is null ? null : KeysOf(shape).GetValueOrDefault(key);
    }

    [GeneratedRegex(@"\[([^\]]*)\]\([^)]*\)")]
    private static partial Regex Link();
}
