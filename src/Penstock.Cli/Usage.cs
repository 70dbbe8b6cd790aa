using System.CommandLine;
using System.CommandLine.Parsing;
using Penstock.Cases;

namespace Penstock.Cli;

/// <summary>Words for a command line that does not parse.</summary>
internal static class Usage
{
    public static List<InputProblem> Errors(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var isRoot = command.Subcommands.Count > 0;
        string[] known = isRoot
            ? [.. command.Subcommands.Select(sub => sub.Name)]
            : [.. command.Options.Select(option => option.Name)];

        // What follows an unknown command or option is unmatched too, and says nothing more.
        var unknown = isRoot
            ? parsed.UnmatchedTokens.Take(1)
            : parsed
                .Tokens.Where(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] })
                .Select(token => token.Value)
                .Except(known);
        var messages = unknown
            .Select(token =>
                $"{Words.Quote(token)} is not {(isRoot ? "a command" : "an option")}. {Spelling.Advice(token, known)}"
            )
            .ToList();
        if (messages.Count == 0)
            messages.AddRange(
                isRoot ? [$"name a command: {Words.List(known, "or")}."] : parsed.Errors.Select(error => error.Message)
            );
        messages[^1] += $" See '{parsed.RootCommandResult.Command.Name} {(isRoot ? "" : command.Name + " ")}--help'.";
        return [.. messages.Select(message => new InputProblem { Message = message })];
    }
}
