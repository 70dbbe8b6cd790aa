using System.CommandLine;

namespace Penstock.Cli;

/// <summary>What every command takes.</summary>
internal static class CommonArguments
{
    public const string JsonFlag = "--json";

    public static Argument<string> Case { get; } = new("CASE") { Description = "The case: a YAML or JSON file." };

    public static Option<bool> Json { get; } = new(JsonFlag) { Description = "Write one JSON object to standard output, and nothing else.", Arity = ArgumentArity.Zero };
}
