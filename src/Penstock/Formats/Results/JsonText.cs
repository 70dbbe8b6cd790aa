using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>JSON as Penstock writes it.</summary>
internal static class JsonText
{
    /// <summary>
    /// An indented object with a line end. It is never placed in HTML, so letters and apostrophes stay readable.
    /// </summary>
    public static string Object(Action<Utf8JsonWriter> writeProperties)
    {
        using var bytes = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    /// <summary>JSON has neither NaN nor infinity, so they are written as null.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number + 0.0);
        else
            json.WriteNull(name);
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
            json.WriteNumberValue(value + 0.0);
        json.WriteEndArray();
    }

    /// <summary>An array with an object for each item.</summary>
    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> writeProperties
    )
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeProperties(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteProblems(this Utf8JsonWriter json, string name, IEnumerable<InputProblem> problems)
    {
        json.WriteObjects(name, problems, problem =>
        {
            json.WriteString("file", problem.File);
            json.WriteNumberOrNull("line", problem.Line);
            json.WriteString("sheet", problem.Sheet);
            json.WriteString("cell", problem.Cell);
            json.WriteString("component", problem.Component);
            json.WriteString("item", problem.Item);
            json.WriteString("field", problem.Field);
            json.WriteString("message", problem.Message);
        });
    }
}
