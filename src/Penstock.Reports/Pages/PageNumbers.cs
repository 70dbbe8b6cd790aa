using System.Text.Json;
using System.Text.Json.Serialization;

namespace Penstock.Reports.Pages;

/// <summary>Drops the digits that no chart shows, which would double the data.</summary>
internal sealed class ShortNumber : JsonConverter<double>
{
    /// <summary>Null for a gap.</summary>
    public static double? Of(double value) =>
        double.IsFinite(value) ? Math.Round(value, Math.Abs(value) < 1 ? 8 : 5) + 0.0 : null;

    public static void Write(Utf8JsonWriter writer, double? value)
    {
        if (value is { } number)
            writer.WriteNumberValue(number);
        else
            writer.WriteNullValue();
    }

    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        Write(writer, Of(value));
}

/// <summary>Writes a run of equal numbers as [number, count]. Limits and idle plants are mostly one run.</summary>
internal sealed class RunLengths : JsonConverter<double[]>
{
    public override double[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("Only a page's own script reads it.");

    public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        for (int first = 0, next; first < value.Length; first = next)
        {
            var number = ShortNumber.Of(value[first]);
            next = first + 1;
            while (next < value.Length && ShortNumber.Of(value[next]) == number)
                next++;
            if (next == first + 1)
            {
                ShortNumber.Write(writer, number);
                continue;
            }

            writer.WriteStartArray();
            ShortNumber.Write(writer, number);
            writer.WriteNumberValue(next - first);
            writer.WriteEndArray();
        }

        writer.WriteEndArray();
    }
}
