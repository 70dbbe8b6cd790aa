using System.Globalization;
using Penstock.Formats;

namespace Penstock.Benchmarks.Systems;

/// <summary>Prints Markdown tables of whole runs.</summary>
internal static class SystemTable
{
    // Beyond this many hydro units times periods, a global solver is left out.
    private const int MostForScip = 200;

    /// <param name="cases">Each as PATH, or PATH,GAP,SECONDS.</param>
    public static void Compare(string[] cases)
    {
        Console.WriteLine(
            "| case | gap asked | method | cost | proven gap | s | peak MB |\n|---|---|---|---|---|---|---|"
        );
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
                    $"| {Path.GetFileNameWithoutExtension(trial.Path)} | {trial.Gap * 100:0.####}% | {contender} | {(trial with { Contender = contender }).Run().Cells} |"
                );
        }
    }

    public static void Scale(string path)
    {
        Console.WriteLine("| days | copies | cost | proven gap | s | peak MB |\n|---|---|---|---|---|---|");
        foreach (var (days, copies) in ((int, int)[])[(1, 1), (2, 1), (4, 1), (7, 1), (1, 2), (1, 5), (1, 10)])
            Console.WriteLine(
                $"| {days} | {copies} | {new Trial(Contender.Penstock, path, 0.005, 300, days, copies).Run().Cells} |"
            );
    }
}
