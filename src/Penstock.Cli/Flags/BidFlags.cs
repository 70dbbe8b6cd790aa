using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Rolling;

namespace Penstock.Cli.Flags;

/// <summary>The options that say what <c>penstock bids</c> bids for, and on which scenarios.</summary>
internal static class BidFlags
{
    private static Option<string> Market { get; } =
        new("--market") { Description = "The market to bid on, if the case has several.", HelpName = "NAME" };

    private static Option<double[]> Factors { get; } =
        Numbers("--factors", "F,...", "A scenario for each of these multiples of the market's price.", "0.5,1,2");

    private static Option<string> Prices { get; } =
        new("--prices") { Description = "A table with a column of prices for each scenario.", HelpName = "FILE" };

    private static Option<string> Columns { get; } =
        new("--columns") { Description = "With --prices: the headings to read. Default: all.", HelpName = "NAME,..." };

    private static Option<string> Sheet { get; } =
        new("--sheet") { Description = "With --prices: the sheet, if a workbook has several.", HelpName = "NAME" };

    private static Option<Dictionary<string, string>> Where { get; } =
        new("--where")
        {
            Description = "With --prices: only the rows that have these values, in a long table.",
            HelpName = "HEADING=VALUE,...",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                Dictionary<string, string> values = [];
                var pairs = text.Split(',').Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries));
                if (!pairs.All(pair => pair is [not "", not ""] && values.TryAdd(pair[0], pair[1])))
                    result.AddError(
                        $"--where takes headings with values, such as Area=South, not {Words.Quote(text)}."
                    );
                return values;
            },
        };

    private static Option<double[]> Weights { get; } =
        Numbers("--weights", "W,...", "How likely each scenario is, in any scale. Default: all alike.", "1,2,1");

    private static Option<Range?> Periods { get; } =
        new("--periods")
        {
            Description = "The periods to bid for, such as 1-24. Default: all.",
            HelpName = "FIRST-LAST",
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                int[] ends = [.. text.Split('-').Select(end => int.TryParse(end, out var period) ? period : 0)];
                if (ends is [>= 1] or [>= 1, _] && ends[^1] >= ends[0])
                    return new Range(ends[0] - 1, ends[^1]);
                result.AddError(
                    $"--periods takes the first and the last period, such as 1-24, not {Words.Quote(text)}."
                );
                return null;
            },
        };

    public static IEnumerable<Option> All => [Market, Factors, Prices, Columns, Sheet, Where, Weights, Periods];

    public static void CheckTogether(CommandResult command)
    {
        bool Has(Option option) => command.GetResult(option) is not null;
        if (Has(Factors) == Has(Prices))
            command.AddError("give the scenarios either as --factors 0.5,1,2 or as --prices FILE.");
        else if (!Has(Prices) && new Option[] { Columns, Sheet, Where }.FirstOrDefault(Has) is { } idle)
            command.AddError($"{idle.Name} belongs to --prices. Leave it out.");
    }

    /// <summary>Null if errors were added.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="read">The case as it is stated, to whose periods a price file is matched.</param>
    /// <param name="case">The same, or the rest of it after an earlier result.</param>
    /// <param name="errors">Takes what is wrong.</param>
    /// <param name="warnings">Takes those of the price file.</param>
    public static Auction? Read(
        ParseResult parsed,
        CaseReadResult read,
        Case @case,
        List<InputProblem> errors,
        List<InputProblem> warnings
    )
    {
        var market = ReadMarket(parsed, @case, errors);
        PriceScenario[] scenarios = [];
        if (parsed.GetValue(Prices) is "")
        {
            errors.Add(new() { Field = Prices.Name, Message = "takes the name of a file." });
        }
        else if (parsed.GetValue(Prices) is { } path)
        {
            var columns = parsed
                .GetValue(Columns)
                ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            var file = PriceFile.InDialect(
                path,
                read.Case!,
                columns ?? [],
                parsed.GetValue(Sheet),
                parsed.GetResult(Where) is null ? null : parsed.GetValue(Where),
                read.Dialect
            );
            errors.AddRange(file.Errors);
            warnings.AddRange(file.Warnings);
            var skipped = read.Case!.Periods - @case.Periods;
            scenarios = [.. file.Scenarios.Select(scenario => (PriceScenario)LaterPeriods.Cut(scenario, skipped)!)];
        }
        else if (market is not null)
        {
            scenarios = [.. parsed.GetRequiredValue(Factors).Select(factor => PriceScenario.Scaled(market, factor))];
        }

        if (parsed.GetValue(Weights) is [_, ..] weights && scenarios.Length > 0)
        {
            if (weights.Length == scenarios.Length)
                scenarios = [.. scenarios.Zip(weights, (scenario, weight) => scenario with { Weight = weight })];
            else
                errors.Add(
                    new()
                    {
                        Field = Weights.Name,
                        Message =
                            $"has {Words.Count(weights.Length, "number")} for {Words.Count(scenarios.Length, "scenario")}. Give one for each.",
                    }
                );
        }

        var periods = parsed.GetValue(Periods) ?? ..;
        if (market is null || scenarios.Length == 0)
            return null;
        errors.AddRange(Bidder.Validate(@case, market.Name, scenarios, new() { Periods = periods }));
        return errors.Count == 0 ? new(@case, market.Name, scenarios, periods) : null;
    }

    private static Market? ReadMarket(ParseResult parsed, Case @case, List<InputProblem> errors)
    {
        var name = parsed.GetValue(Market) ?? (@case.Markets is [var only] ? only.Name : null);
        var problem =
            @case.Markets.IsEmpty ? new() { Message = "the case has no market to bid on. Add one under markets." }
            : name is null
                ? new()
                {
                    Message =
                        $"is needed. Choose {Words.List([.. @case.Markets.Select(x => Words.Quote(x.Name))], "or", most: 10)}.",
                }
            : Bidder.UnknownMarket(@case, name);
        if (problem is not null)
            errors.Add(problem with { Field = Market.Name });
        return @case.Markets.FirstOrDefault(market => market.Name == name);
    }

    private static Option<double[]> Numbers(string flag, string helpName, string description, string example) =>
        new(flag)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var numbers = Array.ConvertAll(text.Split(','), part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                        ? number
                        : -1
                );
                if (!numbers.All(number => number >= 0 && double.IsFinite(number)))
                    result.AddError(
                        $"{flag} takes numbers of 0 or more with commas between, such as {example}, "
                            + $"not {Words.Quote(text)}."
                    );
                return numbers;
            },
        };
}
