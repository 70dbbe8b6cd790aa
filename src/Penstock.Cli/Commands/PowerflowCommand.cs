using System.CommandLine;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Grid;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock powerflow</c>.</summary>
internal static class PowerflowCommand
{
    private const int MostRowsShown = 200;

    public static Command Create(Output output)
    {
        var file = new Argument<string>("FILE") { Description = "The network: a MATPOWER case file." };
        var limits = new Option<bool>("--reactive-limits")
        {
            Description = "Let a bus go off its voltage once its generators reach a reactive limit.",
            Arity = ArgumentArity.Zero,
        };
        var command = new Command(
            "powerflow",
            "Solve the AC load flow of a network, with its losses and penalty factors."
        )
        {
            file,
            limits,
            CommonArguments.Json,
        };
        command.SetAction(parsed => (int)Run(output, parsed.GetRequiredValue(file), parsed.GetValue(limits)));
        return command;
    }

    private static ExitStatus Run(Output output, string path, bool reactiveLimits)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML" or ".JSON" or ".MAT")
            return output.Refuse([
                new()
                {
                    File = path,
                    Message =
                        "powerflow reads a MATPOWER .m file. For the load flows of a case's schedule, use "
                        + "solve or check.",
                },
            ]);
        var file = MatpowerCase.Read(path);
        Output.Warn(file.Warnings);
        if (!file.Errors.IsEmpty)
            return output.Refuse(file.Errors, file.Warnings);

        var flow = file.SolveLoadFlow(reactiveLimits);
        InputProblem[] errors = flow.Failure is { } failure ? [new() { File = path, Message = failure }] : [];
        foreach (var error in errors)
            Output.Note($"error: {error}");
        output.Answer(() => FlowFigures.Json(flow, errors, file.Warnings), flow.Converged ? Lines(flow) : []);
        return flow.Converged ? ExitStatus.Done : ExitStatus.NoSchedule;
    }

    private static IEnumerable<string> Lines(PowerFlow flow) =>
        [
            $"The load flow converged in {Words.Count(flow.Iterations, "iteration")}.",
            .. Figures.Aligned([
                ("losses, MW", $"{flow.LossesMW:N6}"),
                ("lowest voltage, pu", $"{flow.MinVoltagePu:N6}"),
            ]),
            .. Table("bus", [.. flow.Buses.Select(bus => bus.Name)], FlowFigures.OfBus, flow),
            .. Table(
                "branch",
                [.. flow.Branches.Select(branch => $"{branch.From}-{branch.To}")],
                FlowFigures.OfBranch,
                flow
            ),
        ];

    private static IEnumerable<string> Table(
        string item,
        string[] names,
        (string Name, Func<PowerFlow, int, double?> Of)[] figures,
        PowerFlow flow
    )
    {
        yield return "";
        yield return Row(item, figures.Select(figure => figure.Name));
        foreach (var (i, name) in names.Take(MostRowsShown).Index())
            yield return Row(
                name,
                figures.Select(figure => figure.Of(flow, i) is { } value ? $"{Math.Round(value, 4) + 0.0:F4}" : "-")
            );
        if (names.Length > MostRowsShown)
            yield return $"These are the first {MostRowsShown} of {names.Length}. --json lists all.";

        static string Row(string name, IEnumerable<string> cells) =>
            name.PadRight(11) + string.Concat(cells.Select(cell => cell.PadLeft(15)));
    }
}
