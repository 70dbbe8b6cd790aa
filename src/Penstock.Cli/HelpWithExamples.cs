using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Penstock.Cli;

/// <summary><c>--help</c>, which ends with examples of the command.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    /// <summary>A test parses each of these, and fails if a command has none.</summary>
    public static string[] Examples(string command) =>
        command switch
        {
            "penstock" => ["init case.yaml", "solve case.yaml --out results"],
            "penstock init" => ["case.yaml", "case.xlsx", "river.yaml --producer"],
            "penstock solve" =>
            [
                "case.yaml --out results",
                "case.yaml --out results --gap 0.001 --time-limit 60 --xlsx",
                "tuesday.yaml --from monday --out tuesday",
                "tuesday.yaml --from monday --keep-volumes --out tuesday",
            ],
            "penstock bids" =>
            [
                "river.yaml --market Day-ahead --factors 0.5,1,2 --out bids",
                "river.yaml --prices scenarios.csv --weights 2,1,1 --periods 1-24 --out bids",
            ],
            "penstock check" => ["case.yaml results"],
            "penstock explain" => ["case.yaml results --period 18", "grid.yaml results --bus South --period 18"],
            "penstock report" => ["case.yaml results --xlsx"],
            "penstock compare" =>
            [
                "base wet dry --out what-if",
                "case.yaml results other-results",
                "case.yaml --time-limit 10",
            ],
            "penstock validate" => ["case.yaml"],
            "penstock export" => ["case.yaml --out model.mps"],
            "penstock convert" => ["case.xlsx --out case.yaml", "grid.yaml --out whole.json"],
            "penstock simulate" => ["case.yaml results --samples 100000 --report"],
            "penstock fit" => ["points.csv", "tests.xlsx --sheet Unit2 --flow Q --head Hn --power Pgen"],
            "penstock equivalent" => ["case.yaml --at 150", "case.yaml --out curve"],
            "penstock powerflow" => ["case118.m --reactive-limits"],
            "penstock schema" => ["> penstock.schema.json"],
            "penstock-cluster" => ["worker --port 30000", "simulate case.yaml results --workers 127.0.0.1:30000"],
            "penstock-cluster bids" => ["river.yaml --factors 0.5,1,2 --out bids --workers 127.0.0.1:30000"],
            "penstock-cluster worker" => ["--port 30000"],
            "penstock-cluster simulate" =>
            [
                "case.yaml results --samples 10000000 --workers 127.0.0.1:30000,127.0.0.1:30001",
            ],
            _ => [],
        };

    public override int Invoke(ParseResult parseResult)
    {
        var root = parseResult.RootCommandResult.Command;
        var command = parseResult.CommandResult.Command;
        var text = parseResult.InvocationConfiguration.Output;
        var name = command == root ? root.Name : $"{root.Name} {command.Name}";
        var status = new HelpAction().Invoke(parseResult);
        text.WriteLine(Examples(name).Length == 1 ? "Example:" : "Examples:");
        foreach (var example in Examples(name))
            text.WriteLine($"  {name} {example}");
        return status;
    }
}
