using System.Globalization;
using Penstock.Formats;

namespace Penstock.Benchmarks.Systems;

/// <summary>Prints Markdown tables of whole runs.</summary>
internal static class SystemTable
{
    // Beyond this many hydro units times periods, a global solver is left out.
    private const int MostForScip = 200;

    // As NAME,GAP,SECONDS.
    private static readonly string[] Documented =
    [
        "cascade4.json,0.005,20",
        "ieee118.json,0.001,120",
        "ieee118-grid.json,0.005,120",
        "pisa-100-50.json,0.005,60",
        "three-areas.json,0.01,120",
        "week-15min.yaml,0.005,120",
        "brazil-south-4.json,0.01,60",
        "brazil-4.json,0.005,200",
        "brazil-4.json,0.001,300",
        "brazil-11.json,0.005,300",
        "brazil-week.json,0.005,400",
        "brazil-week-fine.json,0.01,600",
        "brazil-grid-4.json,0.01,400",
        "brazil-grid-11.json,0.01,400",
        "rts_gmlc-2020-12-23.json,0.0075,60",
        "ca-2014-09-01_reserves_3.json,0.002,60",
        "ferc-2015-01-01_hw.json,0.005,60",
    ];

    /// <param name="cases">Each as PATH, or PATH,GAP,SECONDS.</param>
    public static void Compare(string[] cases)
    {
        Console.WriteLine($"| case | gap asked | method | {Outcome.Headings}\n|---|---|---|---|---|---|---|---|---|");
        foreach (var parts in cases.Select(text => text.Split(',')))
        {
            double Part(int k, double absent) =>
                k < parts.Length ? double.Parse(parts[k], CultureInfo.InvariantCulture) : absent;
            var (trial, @case) = (
                new Trial(Contender.Penstock, parts[0], Part(1, 0.005), Part(2, 300)),
                CaseReader.Read(parts[0]).GetCaseOrThrow()
            );
            var small =
                @case.Periods * @case.HydroPlants.Sum(plant => plant.Units.Sum(group => group.Count))
                    is > 0
                        and <= MostForScip
                && Scip.Takes(@case);
            foreach (
                var contender in Enum.GetValues<Contender>().Where(contender => contender != Contender.Scip || small)
            )
                Console.WriteLine(
                    $"| {Path.GetFileNameWithoutExtension(trial.Path)} | {trial.Gap * 100:0.####}% | "
                        + $"{contender} | {(trial with { Contender = contender }).Run().Cells} |"
                );
        }
    }

    /// <summary>Compares the methods on those cases of docs/benchmarks.md that lie anywhere under a folder.</summary>
    public static void All(string folder) =>
        Compare([
            .. from row in Documented
            from path in Directory
                .EnumerateFiles(folder, row.Split(',')[0], SearchOption.AllDirectories)
                .Order()
                .Take(1)
            select path + row[row.IndexOf(',', StringComparison.Ordinal)..],
        ]);

    public static void Scale(string path, double gap)
    {
        Console.WriteLine($"| days | copies | {Outcome.Headings}\n|---|---|---|---|---|---|---|---|");
        foreach (var (days, copies) in ((int, int)[])[(1, 1), (3, 1), (10, 1), (1, 3), (1, 10)])
            Console.WriteLine(
                $"| {days} | {copies} | {new Trial(Contender.Penstock, path, gap, 300, days, copies).Run().Cells} |"
            );
    }
}
