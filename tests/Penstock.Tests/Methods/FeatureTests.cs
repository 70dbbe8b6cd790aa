using System.Text.RegularExpressions;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>Every feature against every method, held to the table in docs/methods.md.</summary>
public partial class FeatureTests
{
    private static readonly Dictionary<string, SolveMethod[]> Honouring = ReadTable();

    public static TheoryData<int, string> Each => [.. Features.All.Select((feature, k) => (k, feature.Key))];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Fact]
    public void The_table_has_these_features_and_no_other() =>
        Assert.Equal(Features.All.Select(feature => feature.Key).Distinct().Order(), Honouring.Keys.Order());

    [Theory]
    [MemberData(nameof(Each))]
    public void A_feature_is_honoured_or_refused_by_name(int number, string key)
    {
        var feature = Features.All[number];
        var @case = Features.With(feature.Changes).GetCaseOrThrow();
        var (best, without) = (
            Solve(@case, SolveMethod.Auto),
            Solve(Features.With(feature.Setting).GetCaseOrThrow(), SolveMethod.Auto)
        );
        Assert.True(
            best.Bound > without.Costs!.Total || without.Bound > best.Costs!.Total,
            "The feature must change the least cost, or ignoring it would go unseen."
        );

        foreach (var method in Enum.GetValues<SolveMethod>().Except(Honouring[key]))
        {
            // What only matters in a setting that the method refuses is refused under that name.
            var fields = Assert
                .Throws<UnsupportedCaseException>(() => Solve(@case, method))
                .Problems.Select(problem => problem.Field!.Split('.')[^1]);
            if (!fields.Contains(key))
                Assert.Throws<UnsupportedCaseException>(() =>
                    Solve(Features.With(feature.Setting).GetCaseOrThrow(), method)
                );
        }

        var solutions = Array.ConvertAll(Honouring[key], method => Solve(@case, method));
        AssertConsistent(@case, solutions);
        Assert.All(solutions, solution => Assert.InRange(
                solution.Costs!.Total,
                best.Bound!.Value,
                best.Costs!.Total
                    * (
                        solution.Method == "random-search" ? 1.2
                        : solution.Method == "genetic" ? 1.05
                        : 1.005
                    )
            ));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_method_beats_the_bound_of_another_on_a_mix_of_features(int seed)
    {
        var @case = Mix(seed);
        List<Solution> solutions = [];
        foreach (var method in Enum.GetValues<SolveMethod>())
        {
            try
            {
                solutions.Add(Solve(@case, method, seed));
            }
            catch (UnsupportedCaseException) when (method != SolveMethod.Auto) { }
        }

        Assert.Contains(
            solutions[0].Status,
            (SolveStatus[])[SolveStatus.Optimal, SolveStatus.Feasible, SolveStatus.Infeasible]
        );
        AssertConsistent(@case, solutions);
    }

    // Each case mixes the features that one method takes, so that the narrow ones get their turn.
    internal static Case Mix(int seed)
    {
        var (random, methods) = (new Random(seed), Enum.GetValues<SolveMethod>());
        var pool = Features
            .All.Where(feature => Honouring[feature.Key].Contains(methods[seed % methods.Length]))
            .ToArray();
        while (true)
        {
            var changes = random
                .GetItems(pool, random.Next(2, 4 + pool.Length / 7))
                .SelectMany(feature => feature.Changes)
                .ToArray();
            if (Features.With([Features.Shaken(random), .. changes]).Case is { } @case)
                return @case;
        }
    }

    private static void AssertConsistent(Case @case, IReadOnlyList<Solution> solutions)
    {
        foreach (var solution in solutions.Where(solution => solution.Schedule is not null))
        {
            var audit = Audit.Check(@case, solution.Schedule!);
            Assert.Empty(audit.Violations);
            Assert.Equal(audit.Costs.Total, solution.Costs!.Total, 1e-6);

            // A bound that a schedule of the same run disproves is withheld, so it must be there.
            if (solution.Method is "auto" or "lagrangian" or "newton")
                Assert.NotNull(solution.Bound);
            Assert.All(solutions, other =>
                Assert.False(
                    other.Status == SolveStatus.Infeasible
                        || other.Bound > audit.Costs.Total + 1e-6 * audit.Costs.Turnover,
                    $"{solution.Method} found {audit.Costs.Total}, but {other.Method} ended {other.Status} with the bound {other.Bound}."
                )
            );
        }
    }

    private static Solution Solve(Case @case, SolveMethod method, int seed = 0) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Method = method,
                Gap = 1e-3,
                Threads = 1,
                Seed = seed,
                Search = new() { Generations = 50, Population = 40 },
            },
            cancellation: TestContext.Current.CancellationToken
        );

    // The header names the methods of each column, and a row names its keys.
    private static Dictionary<string, SolveMethod[]> ReadTable()
    {
        var rows = File.ReadLines(Path.Combine(Repository.Root, "docs", "methods.md"))
            .SkipWhile(line => !line.StartsWith("| feature", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .ToArray();
        static IEnumerable<string> Quoted(string cell) => Code().Matches(cell).Select(match => match.Groups[1].Value);
        SolveMethod[] Marked(string[] row) =>
            [
                .. Enum.GetValues<SolveMethod>()
                    .Where(method =>
                        row.Zip(rows[0]).Any(cell => cell.First == "yes" && Quoted(cell.Second).Contains(method.Name()))
                    ),
            ];
        return rows.Skip(2).SelectMany(row => Quoted(row[1]).Select(key => (key, Marked(row)))).ToDictionary();
    }

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Code();
}
