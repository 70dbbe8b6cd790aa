using System.Text.Json.Nodes;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Results;

namespace Penstock.Formats;

/// <summary>A JSON Schema of the case format, made from the declarations of its keys.</summary>
internal static class CaseSchema
{
    public static string Text()
    {
        var table = Of(TableKeys.Reference);
        table["anyOf"] = new JsonArray([
            .. TableKeys.Naming.Select(key => Requiring(key)),
            new JsonObject
            {
                ["minProperties"] = 1,
                ["propertyNames"] = Among([.. Variant.Converting.Select(key => (JsonNode)key)]),
            },
        ]);
        var schema = Of(SystemKeys.Top);
        AllowVariants(schema);
        schema["definitions"] = new JsonObject
        {
            ["table"] = table,
            ["flag"] = new JsonObject
            {
                ["anyOf"] = new JsonArray(Typed("boolean"), Among(0, 1), Among("yes", "no", "on", "off")),
            },
            ["duration"] = new JsonObject { ["type"] = "string", ["pattern"] = "^(PT)?[0-9].*[A-Za-z/:]" },
        };
        return JsonText.Object(json =>
        {
            json.WriteString("$schema", "http://json-schema.org/draft-07/schema#");
            json.WriteString("title", "A Penstock case");
            foreach (var (key, value) in schema)
            {
                json.WritePropertyName(key);
                value!.WriteTo(json);
            }
        });
    }

    // A case that extends another need give only the names of its items, and may remove them.
    private static void AllowVariants(JsonObject schema)
    {
        var ofWholeCase = new JsonObject();
        foreach (var list in SystemKeys.Top.Keys.Where(key => key.Kind.HasNamedItems))
        {
            var item = schema["properties"]![list.Name]!["anyOf"]![0]!["items"]!.AsObject();
            var whole = new JsonObject
            {
                ["required"] = item["required"]!.DeepClone(),
                ["not"] = Requiring(Variant.Remove.Name),
            };
            ofWholeCase[list.Name] = new JsonObject { ["items"] = whole };
            item["required"] = new JsonArray("name");
            item["properties"]![Variant.Remove.Name] = Of(Variant.Remove);
        }

        schema.Remove("required", out var required);
        schema["if"] = Requiring(Variant.Extends);
        schema["else"] = new JsonObject { ["required"] = required, ["properties"] = ofWholeCase };
    }

    private static JsonObject Requiring(string key) => new() { ["required"] = new JsonArray(key) };

    private static JsonObject Of(Section section)
    {
        var properties = new JsonObject(section.Keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Of(key))));

        // YAML 1.1 tools read the key on as true.
        if (section.Names.Contains("on"))
            properties["true"] = Of(section["on"]);
        var map = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };
        var required = section.Keys.Where(key => key.Kind.Remedy is not null && key.Name != "on").ToList();
        if (required.Count > 0)
            map["required"] = new JsonArray([.. required.Select(key => (JsonNode)key.Name)]);
        return map;
    }

    private static JsonObject Of(Key key)
    {
        var schema = Of(key.Kind.Remedy is null ? [.. key.Kind.Forms, Form.Null] : key.Kind.Forms);
        schema.Insert(0, "description", key.Measure == "" ? key.Description : $"{key.Description} [{key.Measure}]");
        return schema;
    }

    // Draft 7 ignores whatever stands beside a $ref.
    private static JsonObject Of(Form[] forms) =>
        forms is [not Form.Defined and var only]
            ? Of(only)
            : new() { ["anyOf"] = new JsonArray([.. forms.Distinct().Select(Of)]) };

    private static JsonObject Of(Form form) =>
        form switch
        {
            Form.Plain plain => Typed(plain.Type),
            Form.Defined defined => new() { ["$ref"] = $"#/definitions/{defined.Name}" },
            Form.OneOf choice => Among([.. choice.Words.Select(word => (JsonNode)word)]),
            Form.List { Length: { } length } list => new()
            {
                ["type"] = "array",
                ["items"] = Of(list.Items),
                ["minItems"] = length,
                ["maxItems"] = length,
            },
            Form.List list => new() { ["type"] = "array", ["items"] = Of(list.Items) },
            Form.ByName map => new() { ["type"] = "object", ["additionalProperties"] = Of(map.Values) },
            _ => Of(((Form.Map)form).Section),
        };

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject Among(params JsonNode[] values) => new() { ["enum"] = new JsonArray(values) };
}
