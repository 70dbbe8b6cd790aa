using System.CommandLine;
using Penstock.Cases;
using Penstock.Methods;
using static Penstock.Cli.CommonArguments;

namespace Penstock.Cli;

/// <summary>The options of <c>penstock solve</c>.</summary>
internal static class SolveFlags
{
    /// <summary>Longer limits are cut to this, about 23 days, which every timer can hold.</summary>
    private const double MostSeconds = 2e6;

    private static readonly SolveOptions Defaults = new();
    private static readonly Dictionary<string, SolveMethod> Methods = Enum.GetValues<SolveMethod>().ToDictionary(method => method.Name());

    public static Option<string> Out { get; } = Folder("The folder for the results. Other files in it are left alone.", isRequired: true);

    private static Option<double?> Gap { get; } = Number("--gap", "G", $"Stop at this proven gap, a fraction. Default: {Defaults.Gap}.", 0.0, "a fraction of 0 or more, such as 0.005");

    private static Option<double?> TimeLimit { get; } = Number("--time-limit", "SECONDS", "Finish within this time, with the best schedule so far. Default: none.", 0.0, "a number of seconds, such as 60");

    private static Option<int?> Threads { get; } = Number("--threads", "N", "The most threads to use. Default: one a core.", 1, "a whole number of 1 or more");

    private static Option<int?> Seed { get; } = Number("--seed", "N", $"The seed of every random choice. Default: {Defaults.Seed}.", int.MinValue, "a whole number");

    private static Option<string> Method { get; } = new("--method")
    {
        Description = $"The method: {Words.List(Methods.Keys, "or")}. Default: {Defaults.Method.Name()}.",
        HelpName = "M",
        Validators =
        {
            result =>
            {
                if (result.Tokens is [{ Value: var name }] && !Methods.ContainsKey(name)) result.AddError($"--method {Words.Quote(name)} is not a method. {Spelling.Advice(name, Methods.Keys)}");
            },
        },
    };

    public static IEnumerable<Option> All => [Out, Json, Gap, TimeLimit, Threads, Method, Seed];

    public static SolveOptions Read(ParseResult parsed) => new()
    {
        Method = parsed.GetValue(Method) is { } name ? Methods[name] : Defaults.Method,
        Gap = parsed.GetValue(Gap) ?? Defaults.Gap,
        TimeLimit = parsed.GetValue(TimeLimit) is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds)) : null,
        Threads = parsed.GetValue(Threads) ?? Defaults.Threads,
        Seed = parsed.GetValue(Seed) ?? Defaults.Seed,
    };
}
