namespace Penstock.Methods.Search;

/// <summary>The settings of <see cref="SolveMethod.RandomSearch"/> and <see cref="SolveMethod.Genetic"/>.</summary>
public sealed record SearchOptions
{
    /// <summary>The random search's draws for each period.</summary>
    public int Draws
    {
        get;
        init => field = AtLeast(1, value);
    } = 20_000;

    /// <summary>The individuals in a generation.</summary>
    public int Population
    {
        get;
        init => field = AtLeast(2, value);
    } = 100;

    /// <summary>The generations bred after the first.</summary>
    public int Generations
    {
        get;
        init => field = AtLeast(0, value);
    } = 600;

    /// <summary>The individuals that meet in a tournament.</summary>
    public int Tournament
    {
        get;
        init => field = AtLeast(1, value);
    } = 2;

    /// <summary>The best individuals that pass unchanged to the next generation.</summary>
    public int Elite
    {
        get;
        init => field = AtLeast(0, value);
    } = 2;

    /// <summary>The probability that two parents are crossed.</summary>
    public double Crossover
    {
        get;
        init => field = Probability(value);
    } = 0.9;

    /// <summary>The probability that an individual is mutated.</summary>
    public double Mutation
    {
        get;
        init => field = Probability(value);
    } = 1;

    /// <summary>The probability that a mutation inverts any one bit; if null, 4 over the number of bits.</summary>
    public double? BitMutation
    {
        get;
        init => field = value is { } chance ? Probability(chance) : null;
    }

    /// <summary>
    /// Whether each period's flags and powers are mended to meet its demand, rather than only judged.
    /// </summary>
    public bool Repair { get; init; } = true;

    private static int AtLeast(int least, int value)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least);
        return value;
    }

    private static double Probability(double value) =>
        value is >= 0 and <= 1
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), value, "A probability is from 0 to 1.");
}
