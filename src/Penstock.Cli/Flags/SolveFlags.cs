using System.CommandLine;
using System.CommandLine.Parsing;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Lagrangian;
using static Penstock.Cli.Flags.CommonArguments;

namespace Penstock.Cli.Flags;

/// <summary>The options of <c>penstock solve</c>.</summary>
internal static class SolveFlags
{
    /// <summary>Longer limits are cut to this, about 23 days, which every timer can hold.</summary>
    private const double MostSeconds = 2e6;

    private static readonly SolveOptions Defaults = new();
    private static readonly Dictionary<string, SolveMethod> Methods = Enum.GetValues<SolveMethod>()
        .ToDictionary(method => method.Name());
    private static readonly Dictionary<string, Strategy> Strategies = Enum.GetValues<Strategy>().ToDictionary(Name);

    public static Option<string> Out { get; } =
        Folder("The folder for the results. Other files in it are left alone.", isRequired: true);

    public static Option<double?> Gap { get; } = GapOption(Defaults.Gap);

    public static Option<double?> TimeLimit { get; } =
        Number(
            "--time-limit",
            "SECONDS",
            "Finish within this time, with the best schedule so far. Default: none.",
            0.0,
            "a number of seconds, such as 60"
        );

    public static Option<int?> Threads { get; } =
        Number("--threads", "N", "The most threads to use. Default: one a core.", 1, "a whole number of 1 or more");

    public static Option<int?> Seed { get; } =
        Number(
            "--seed",
            "N",
            $"The seed of every random choice. Default: {Defaults.Seed}.",
            int.MinValue,
            "a whole number"
        );

    private static Option<string> Method { get; } =
        Choice("--method", "M", "method", "The method", Methods.Keys, Defaults.Method.Name());

    private static Option<string> Strategy { get; } =
        Choice(
            "--strategy",
            "S",
            "strategy",
            "How the lagrangian method splits the hydro plants",
            Strategies.Keys,
            Name(Defaults.Strategy)
        );

    public static IEnumerable<Option> All =>
        [
            Out,
            Json,
            ReportFlags.NoReport,
            ReportFlags.Xlsx,
            ReportFlags.MarginalCosts,
            TimeLimit,
            Threads,
            Seed,
            .. RollFlags.All,
            .. OfMethod,
        ];

    /// <summary>Those that choose and tune the method.</summary>
    public static IEnumerable<Option> OfMethod => [Gap, Method, Strategy, .. SearchFlags.All];

    public static Option<double?> GapOption(double otherwise) =>
        Number(
            "--gap",
            "G",
            $"Stop at this proven gap, a fraction. Default: {otherwise}.",
            0.0,
            "a fraction of 0 or more, such as 0.005"
        );

    public static SolveOptions Read(ParseResult parsed) =>
        new()
        {
            Method = parsed.GetValue(Method) is { } name ? Methods[name] : Defaults.Method,
            Strategy = parsed.GetValue(Strategy) is { } strategy ? Strategies[strategy] : Defaults.Strategy,
            Search = SearchFlags.Read(parsed),
            Gap = parsed.GetValue(Gap) ?? Defaults.Gap,
            TimeLimit = parsed.GetValue(TimeLimit) is { } seconds
                ? TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds))
                : null,
            Threads = parsed.GetValue(Threads) ?? Defaults.Threads,
            Seed = parsed.GetValue(Seed) ?? Defaults.Seed,
        };

    public static void CheckTogether(CommandResult command)
    {
        if (
            command.GetResult(Strategy) is not null
            && command.GetResult(Method)?.Tokens.Any(token => token.Value == SolveMethod.Lagrangian.Name()) != true
        )
            command.AddError("--strategy belongs to --method lagrangian. Add that, or leave --strategy out.");
        SearchFlags.Validate(
            command,
            command.GetResult(Method)?.Tokens is [{ Value: var name }] ? name : Defaults.Method.Name()
        );
    }

    private static string Name(Strategy strategy) => strategy.ToString().ToLowerInvariant();

    private static Option<string> Choice(
        string flag,
        string helpName,
        string noun,
        string description,
        IReadOnlyCollection<string> names,
        string otherwise
    ) =>
        new(flag)
        {
            Description = $"{description}: {Words.List(names, "or")}. Default: {otherwise}.",
            HelpName = helpName,
            Validators =
            {
                result =>
                {
                    if (result.Tokens is [{ Value: var name }] && !names.Contains(name))
                        result.AddError($"{flag} {Words.Quote(name)} is not a {noun}. {Spelling.Advice(name, names)}");
                },
            },
        };
}
