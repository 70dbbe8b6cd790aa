using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Penstock.Cases;
using Penstock.Methods;

namespace Penstock.Cli;

/// <summary>The options of <c>penstock solve</c>.</summary>
internal static class SolveFlags
{
    /// <summary>Longer limits are cut to this, about 23 days, which every timer can hold.</summary>
    private const double MostSeconds = 2e6;

    private static readonly SolveOptions Defaults = new();

    public static Option<string> Out { get; } = new("--out")
    {
        Description = "The folder for the results. Other files in it are left alone.",
        HelpName = "DIR",
        Required = true,
        Validators = { result => { if (result.Tokens is [{ Value: "" or ['-', '-', ..] }]) result.AddError("--out takes the name of a folder."); } },
    };

    private static Option<double?> Gap { get; } = Number("--gap", "G", $"Stop at this proven gap, a fraction. Default: {Defaults.Gap}.", 0.0, "a fraction of 0 or more, such as 0.005");

    private static Option<double?> TimeLimit { get; } = Number("--time-limit", "SECONDS", "Finish within this time, with the best schedule so far. Default: none.", 0.0, "a number of seconds, such as 60");

    private static Option<int?> Threads { get; } = Number("--threads", "N", "The most threads to use. Default: one a core.", 1, "a whole number of 1 or more");

    private static Option<int?> Seed { get; } = Number("--seed", "N", $"The seed of every random choice. Default: {Defaults.Seed}.", int.MinValue, "a whole number");

    private static Option<string> Method { get; } = new("--method")
    {
        Description = "The method. There is one: auto.",
        HelpName = "M",
        Validators = { result => { if (result.Tokens is [{ Value: not "auto" and var name }]) result.AddError($"--method {Words.Quote(name)} is not available. The only method is auto."); } },
    };

    public static IEnumerable<Option> All => [Out, CommonArguments.Json, Gap, TimeLimit, Threads, Method, Seed];

    public static SolveOptions Read(ParseResult parsed) => new()
    {
        Gap = parsed.GetValue(Gap) ?? Defaults.Gap,
        TimeLimit = parsed.GetValue(TimeLimit) is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds)) : null,
        Threads = parsed.GetValue(Threads) ?? Defaults.Threads,
        Seed = parsed.GetValue(Seed) ?? Defaults.Seed,
    };

    // The stock parser takes NaN, and reads 0,003 as 3.
    private static Option<T?> Number<T>(string name, string helpName, string description, T least, string expected)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && T.IsFinite(value) && value >= least) return value;
                result.AddError($"{name} takes {expected}, not {Words.Quote(text)}.");
                return null;
            },
        };
}
