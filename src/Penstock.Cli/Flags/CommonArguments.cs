using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Penstock.Cases;
using Penstock.Cli.Saved;

namespace Penstock.Cli.Flags;

/// <summary>What several commands take.</summary>
internal static class CommonArguments
{
    public const string JsonFlag = "--json";

    public static Argument<string> Case { get; } =
        new("CASE") { Description = "The case: a YAML or JSON file, or an xlsx workbook." };

    public static Option<string> Confine { get; } =
        new("--confine")
        {
            Description = "Refuse a case that names a file outside this folder.",
            HelpName = "DIR",
            Validators =
            {
                result =>
                {
                    if (result.Tokens is [var folder] && !Directory.Exists(folder.Value))
                        result.AddError(
                            $"--confine takes a folder, and there is none named {Words.Quote(folder.Value)}."
                        );
                },
            },
        };

    public static Option<bool> Json { get; } =
        new(JsonFlag)
        {
            Description = "Write one JSON object to standard output, and nothing else.",
            Arity = ArgumentArity.Zero,
        };

    public static Option<char?> DecimalMark { get; } =
        new("--decimal-mark")
        {
            Description = "How to read a number such as 1,234 that a table leaves in doubt.",
            HelpName = "point|comma",
            CustomParser = result =>
            {
                if (result.Tokens[0].Value is "point" or "comma")
                    return result.Tokens[0].Value == "point" ? '.' : ',';
                result.AddError($"--decimal-mark takes point or comma, not {Words.Quote(result.Tokens[0].Value)}.");
                return null;
            },
        };

    /// <summary>For a command that takes <see cref="Case"/> and <see cref="Confine"/>.</summary>
    public static CaseFile CaseIn(ParseResult parsed) =>
        new(parsed.GetRequiredValue(Case), new() { ConfineTo = parsed.GetValue(Confine) });

    public static Option<string> Folder(string description, bool isRequired) =>
        new("--out")
        {
            Description = description,
            HelpName = "DIR",
            Required = isRequired,
            Validators =
            {
                result =>
                {
                    if (result.Tokens is [{ Value: "" or ['-', '-', ..] }])
                        result.AddError("--out takes the name of a folder.");
                },
            },
        };

    // The stock parser takes NaN, and reads 0,003 as 3.
    public static Option<T?> Number<T>(
        string name,
        string helpName,
        string description,
        T least,
        string expected,
        T? most = null
    )
        where T : struct, INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (
                    T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    && T.IsFinite(value)
                    && value >= least
                    && !(value > most)
                )
                    return value;
                result.AddError($"{name} takes {expected}, not {Words.Quote(text)}.");
                return null;
            },
        };
}
