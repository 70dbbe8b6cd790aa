using System.Text;
using System.Text.Json.Nodes;
using Penstock.Formats;
using Penstock.Formats.Results;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// The time to read and validate many copies of a JSON case as one: as JSON, as YAML, and with its lists and series in
/// CSV tables.
/// </summary>
internal static class ReadingTable
{
    private static readonly string[] Lists =
    [
        "buses",
        "lines",
        "thermal_units",
        "renewables",
        "reservoirs",
        "hydro_plants",
        "waterways",
    ];
    private static readonly string[] Naming = ["name", "bus", "from", "to", "reservoir", "downstream"];

    public static void Print(string path)
    {
        var original = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
        Console.WriteLine("| copies | JSON, MB | JSON, s | YAML, s | CSV, s |\n|---|---|---|---|---|");
        foreach (var copies in (int[])[1, 10, 100])
        {
            var @case = Copies(original, copies);
            var text = Encoding.UTF8.GetBytes(@case.ToJsonString());
            var yaml = Encoding.UTF8.GetBytes(
                string.Concat(
                    @case.Select(key =>
                        key.Value is JsonArray list && Lists.Contains(key.Key)
                            ? $"{key.Key}:\n{string.Concat(list.Select(item => $"  - {item!.ToJsonString()}\n"))}"
                            : $"{key.Key}: {key.Value!.ToJsonString()}\n"
                    )
                )
            );
            Dictionary<string, byte[]> none = [];
            Console.WriteLine(
                $"| {copies} | {text.Length / 1e6:F1} | {Seconds(new("a.json", text, none)):F3} | {Seconds(new("a.yaml", yaml, none)):F3} | {Seconds(Tabled(@case)):F3} |"
            );
        }
    }

    // The least processor time of five readings, which leaves out the compiler's.
    private static double Seconds(CaseSource source) =>
        Enumerable
            .Range(0, 5)
            .Min(_ =>
            {
                GC.Collect();
                var before = Environment.CpuUsage.TotalTime;
                CaseReader.Parse(source).GetCaseOrThrow();
                return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
            });

    private static JsonObject Copies(JsonObject original, int copies)
    {
        var @case = original.DeepClone().AsObject();
        foreach (var list in Lists.Where(original.ContainsKey))
            @case[list] = new JsonArray([
                .. Enumerable
                    .Range(0, copies)
                    .SelectMany(k => original[list]!.AsArray().Select(item => Renamed(item!.DeepClone(), k))),
            ]);
        return @case;

        static JsonNode Renamed(JsonNode item, int k)
        {
            foreach (var key in Naming.Where(key => k > 0 && item[key] is not null))
                item[key] = $"{item[key]} {k}";
            return item;
        }
    }

    // A table for each list, and one wide table for all their series.
    private static CaseSource Tabled(JsonObject @case)
    {
        var (files, series, periods) = (
            new Dictionary<string, byte[]>(),
            new List<JsonArray>(),
            (int)@case["periods"]!
        );
        foreach (var list in Lists.Where(list => @case[list] is JsonArray { Count: > 0 }))
        {
            var items = @case[list]!.AsArray().Select(item => item!.AsObject()).ToList();
            var keys = items.SelectMany(item => item.Select(key => key.Key)).Distinct().ToList();
            Add($"{list}.csv", keys, items.Select(item => keys.Select(key => Cell(item[key]))));
            @case[list] = new JsonObject { ["file"] = $"{list}.csv" };
        }

        Add(
            "series.csv",
            series.Select((_, i) => $"s{i}"),
            Enumerable.Range(0, periods).Select(t => series.Select(values => values[t]!.ToString()))
        );
        return new("a.json", Encoding.UTF8.GetBytes(@case.ToJsonString()), files);

        string? Cell(JsonNode? value)
        {
            if (value is not JsonArray { Count: var count } values || count != periods || values[0] is not JsonValue)
                return value is JsonValue ? value.ToString() : value?.ToJsonString();
            series.Add(values);
            return $"{{file: series.csv, column: s{series.Count - 1}}}";
        }

        void Add(string name, IEnumerable<string> header, IEnumerable<IEnumerable<string?>> rows)
        {
            using var text = new StringWriter();
            CsvFile.Write(text, header, rows);
            files[name] = Encoding.UTF8.GetBytes(text.ToString());
        }
    }
}
