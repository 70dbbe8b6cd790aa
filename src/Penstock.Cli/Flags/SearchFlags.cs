using System.CommandLine;
using System.CommandLine.Parsing;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Search;
using static Penstock.Cli.Flags.CommonArguments;

namespace Penstock.Cli.Flags;

/// <summary>The options of the methods <c>random-search</c> and <c>genetic</c>.</summary>
internal static class SearchFlags
{
    private const int MostIndividuals = 100_000;

    private static readonly SearchOptions Defaults = new();

    private static Option<int?> Draws { get; } =
        Count("--draws", "random-search: the draws for each period", Defaults.Draws, 1, int.MaxValue);

    private static Option<int?> Population { get; } =
        Count("--population", "genetic: the individuals in a generation", Defaults.Population, 2, MostIndividuals);

    private static Option<int?> Generations { get; } =
        Count("--generations", "genetic: the generations to breed", Defaults.Generations, 0, int.MaxValue);

    private static Option<int?> Tournament { get; } =
        Count("--tournament", "genetic: the individuals in a tournament", Defaults.Tournament, 1, MostIndividuals);

    private static Option<int?> Elite { get; } =
        Count("--elite", "genetic: the best individuals kept unchanged", Defaults.Elite, 0, MostIndividuals);

    private static Option<double?> Crossover { get; } =
        Chance("--crossover", $"that two parents are crossed. Default: {Defaults.Crossover}.");

    private static Option<double?> Mutation { get; } =
        Chance("--mutation", $"that a child is mutated. Default: {Defaults.Mutation}.");

    private static Option<double?> BitMutation { get; } =
        Chance("--bit-mutation", "that a mutation inverts any one bit. Default: 4 over the number of bits.");

    private static Option<bool> NoRepair { get; } =
        new("--no-repair")
        {
            Description = "random-search and genetic: discard what misses the demand, rather than mend it.",
            Arity = ArgumentArity.Zero,
        };

    public static IEnumerable<Option> All =>
        [Draws, Population, Generations, Tournament, Elite, Crossover, Mutation, BitMutation, NoRepair];

    /// <summary>Refuses the options that the chosen method would ignore.</summary>
    public static void Validate(CommandResult result, string method)
    {
        foreach (var option in All.Where(option => result.GetResult(option) is { Implicit: false }))
        {
            SolveMethod[] takers =
                option == NoRepair ? [SolveMethod.RandomSearch, SolveMethod.Genetic]
                : option == Draws ? [SolveMethod.RandomSearch]
                : [SolveMethod.Genetic];
            var names = Array.ConvertAll(takers, taker => taker.Name());
            if (!names.Contains(method))
                result.AddError($"{option.Name} belongs to --method {Words.List(names, "or")}.");
        }
    }

    public static SearchOptions Read(ParseResult parsed) =>
        new()
        {
            Draws = parsed.GetValue(Draws) ?? Defaults.Draws,
            Population = parsed.GetValue(Population) ?? Defaults.Population,
            Generations = parsed.GetValue(Generations) ?? Defaults.Generations,
            Tournament = parsed.GetValue(Tournament) ?? Defaults.Tournament,
            Elite = parsed.GetValue(Elite) ?? Defaults.Elite,
            Crossover = parsed.GetValue(Crossover) ?? Defaults.Crossover,
            Mutation = parsed.GetValue(Mutation) ?? Defaults.Mutation,
            BitMutation = parsed.GetValue(BitMutation),
            Repair = !parsed.GetValue(NoRepair),
        };

    private static Option<int?> Count(string name, string meaning, int usual, int least, int most) =>
        Number<int>(name, "N", $"{meaning}. Default: {usual}.", least, $"a whole number from {least} to {most}", most);

    private static Option<double?> Chance(string name, string meaning) =>
        Number<double>(name, "P", $"genetic: the probability {meaning}", 0, "a probability from 0 to 1", 1);
}
