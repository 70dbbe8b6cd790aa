using System.CommandLine;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock validate</c>.</summary>
internal static class ValidateCommand
{
    public static Command Create(Output output)
    {
        var command = new Command("validate", "Report every error and warning in a case.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            CommonArguments.Json,
        };
        command.SetAction(parsed => (int)Run(output, CommonArguments.CaseIn(parsed)));
        return command;
    }

    private static ExitStatus Run(Output output, CaseFile caseFile)
    {
        var read = caseFile.Read();
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);

        (string Key, string Noun, int Count)[] sizes =
        [
            ("periods", "period", @case.Periods),
            ("buses", "bus", @case.Buses.Length),
            ("lines", "line", @case.Lines.Length),
            ("branches", "branch", @case.AcNetwork?.Branches.Length ?? 0),
            ("fuel_contracts", "fuel contract", @case.FuelContracts.Length),
            ("thermal_units", "thermal unit", @case.ThermalUnits.Length),
            ("renewables", "renewable", @case.Renewables.Length),
            ("reservoirs", "reservoir", @case.Reservoirs.Length),
            ("hydro_plants", "hydro plant", @case.HydroPlants.Length),
            ("hydro_units", "hydro unit", @case.HydroPlants.Sum(plant => plant.EachUnit().Count())),
            ("waterways", "waterway", @case.Waterways.Length),
            ("markets", "market", @case.Markets.Length),
            ("output_groups", "output group", @case.OutputGroups.Length),
            .. Components.Scheduled.Select(component =>
                (component.List, component.Noun, component.Names(@case).Count())
            ),
        ];
        var contents = Words.List([
            .. sizes.Where(size => size.Count > 0).Select(size => Words.Count(size.Count, size.Noun)),
        ]);
        output.Answer(() => JsonText.Object(Write), [$"{caseFile.Path} is valid: {contents}."]);
        return ExitStatus.Done;

        void Write(Utf8JsonWriter json)
        {
            json.WriteString("status", "valid");
            json.WriteProblems("errors", []);
            json.WriteProblems("warnings", read.Warnings);
            json.WriteString("case", @case.Name);
            foreach (var size in sizes)
                json.WriteNumber(size.Key, size.Count);
        }
    }
}
