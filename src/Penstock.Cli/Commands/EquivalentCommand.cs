using System.CommandLine;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Methods.EquivalentThermal;
using Penstock.Reports;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock equivalent</c>.</summary>
internal static class EquivalentCommand
{
    private const int MostRowsShown = 200;

    public static Command Create(Output output)
    {
        var at = CommonArguments.Number(
            "--at",
            "MW",
            "Give the cost, the marginal cost and each unit's power at this load.",
            0.0,
            "a load in MW, such as 450"
        );
        var tolerance = CommonArguments.Number(
            "--tolerance",
            "T",
            "How closely to fit a cost of degree three or more, as a share of its largest value. Default: 1e-9.",
            EquivalentPlant.FinestTolerance,
            "a share from 1e-12 to 1",
            most: 1
        );
        var folder = CommonArguments.Folder(
            "A folder for the answer, the pieces, each unit's distribution function and a page of charts.",
            isRequired: false
        );
        var command = new Command(
            "equivalent",
            "Merge the thermal units, all running, into the one plant that costs the same."
        )
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            at,
            tolerance,
            folder,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                CommonArguments.CaseIn(parsed),
                parsed.GetValue(at),
                parsed.GetValue(tolerance),
                parsed.GetValue(folder)
            )
        );
        return command;
    }

    private static ExitStatus Run(Output output, CaseFile caseFile, double? atMW, double? tolerance, string? folder)
    {
        var read = caseFile.Read();
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);
        if (@case.ThermalUnits.IsEmpty)
            return Refuse(
                new InputProblem
                {
                    Field = "thermal_units",
                    Message = "is empty, so there is nothing to merge. List the units.",
                }
            );
        if (
            @case.OutputGroups.FirstOrDefault(group =>
                group.Members.Intersect(@case.ThermalUnits.Select(unit => unit.Name)).Any()
            ) is
            { } tied
        )
            return Refuse(
                new InputProblem
                {
                    Component = "output_groups",
                    Item = tied.Name,
                    Message = "the equivalent plant cannot honour limits on a group of its units. Remove the group.",
                }
            );
        if (ConstraintOnUnits(@case) is { } constraint)
            return Refuse(
                new InputProblem
                {
                    Component = "constraints",
                    Item = constraint.Name,
                    Message = "the equivalent plant cannot honour a constraint on its units. Remove the constraint.",
                }
            );
        if (@case.Losses is not null || @case.Buses.Length > 1)
            Output.Warn([
                new()
                {
                    File = caseFile.Path,
                    Field = @case.Losses is null ? "buses" : "losses",
                    Message = "the equivalent plant is that of the units' summed power, wherever they stand.",
                },
            ]);

        EquivalentPlant plant;
        try
        {
            plant = EquivalentPlant.Of(Limited(@case, atMW, caseFile.Path), tolerance);
        }
        catch (UnsupportedCaseException refusal)
        {
            return Refuse(refusal.Problems);
        }

        if (atMW is { } mw && !plant.Carries(mw))
            return Refuse(
                new InputProblem
                {
                    Message =
                        $"--at {Words.Number(mw)} is not a load that the units can carry. Give one {Range(plant)}.",
                }
            );
        if (folder is not null && (long)plant.Pieces.Length * @case.ThermalUnits.Length > CaseLimits.Rows)
            return Refuse(
                new InputProblem
                {
                    Message =
                        $"the distribution functions could take more than {CaseLimits.Rows} rows. Leave out "
                        + "--out, and ask for one load at a time with --at.",
                }
            );

        var files = new EquivalentFiles(plant, [.. @case.ThermalUnits.Select(unit => unit.Name)], atMW);
        var page = new Attachment(ReportFile.Equivalent, file =>
            StudyReports.WriteEquivalentHtml(file, @case, plant, atMW, read.Warnings)
        );
        if (folder is not null && Problems.OfWriting(folder, () => files.Write(folder, page)) is { } unwritten)
            return output.Refuse([unwritten], read.Warnings);
        output.Answer(files.Json, Lines(plant, @case, atMW, folder));
        return ExitStatus.Done;

        ExitStatus Refuse(params IEnumerable<InputProblem> problems) =>
            output.Refuse(Problems.In(caseFile.Path, problems), read.Warnings);
    }

    private static LinearConstraint? ConstraintOnUnits(Case @case)
    {
        var index = new TermIndex(@case);
        return @case.Constraints.FirstOrDefault(constraint =>
            constraint.Terms.SelectMany(index.Matches).Any(result => result.Component == Components.ThermalUnits)
        );
    }

    // A fit needs a finite range. No unit gives more than the whole load, so the result is right for every load asked
    // about.
    private static IEnumerable<ThermalUnit> Limited(Case @case, double? atMW, string path)
    {
        var topMW = Math.Max(
            atMW ?? 0,
            Enumerable.Range(0, @case.Periods).Max(t => @case.Buses.Sum(bus => bus.DemandMW[t]))
        );
        foreach (var unit in @case.ThermalUnits)
        {
            var needsLimit =
                double.IsInfinity(unit.MaxMW) && unit.Cost.Pieces[^1].Cost.Degree > 2 && topMW > unit.MinMW;
            if (needsLimit)
                Output.Warn([
                    new()
                    {
                        File = path,
                        Component = "thermal_units",
                        Item = unit.Name,
                        Field = "max_mw",
                        Message =
                            $"is not given, so the cost is fitted up to the largest load, {Words.Number(topMW)} MW.",
                    },
                ]);
            yield return needsLimit ? unit with { MaxMW = topMW } : unit;
        }
    }

    private static string Range(EquivalentPlant plant) =>
        $"from {Words.Number(plant.MinMW)} "
        + $"{(double.IsFinite(plant.MaxMW) ? $"to {Words.Number(plant.MaxMW)} MW" : "MW up")}";

    private static IEnumerable<string> Lines(EquivalentPlant plant, Case @case, double? atMW, string? folder)
    {
        var count = atMW is null ? plant.Pieces.Length : @case.ThermalUnits.Length;
        yield return $"The equivalent of {Words.Count(@case.ThermalUnits.Length, "running unit")} has "
            + $"{Words.Count(plant.Pieces.Length, "piece")}, {Range(plant)}.";
        foreach (var line in atMW is { } mw ? DispatchLines(plant, @case, mw) : PieceLines(plant))
            yield return line;
        if (count > MostRowsShown)
            yield return $"These are the first {MostRowsShown} of {count}. --json lists all.";
        if (plant.MaxError > 0)
            yield return $"Costs are within {Words.Number(plant.MaxError, 2)} per hour of the units' own.";
        if (folder is not null)
            yield return $"The tables are in {folder}.";
    }

    private static IEnumerable<string> DispatchLines(EquivalentPlant plant, Case @case, double mw) =>
        Figures.Aligned([
            ("load, MW", $"{mw:N3}"),
            ("cost per hour", $"{plant.CostAt(mw):N3}"),
            ("marginal cost per MWh", $"{plant.MarginalCostAt(mw):N5}"),
            .. @case
                .ThermalUnits.Zip(plant.Split(mw), (unit, power) => ($"{unit.Name}, MW", $"{power:N3}"))
                .Take(MostRowsShown),
        ]);

    private static IEnumerable<string> PieceLines(EquivalentPlant plant) =>
        plant
            .Pieces.Take(MostRowsShown)
            .Select(piece =>
                Row([
                    $"{piece.FromMW:F3}",
                    double.IsFinite(piece.ToMW) ? $"{piece.ToMW:F3}" : "-",
                    .. EquivalentFiles.Coefficients(piece).Select(c => Words.Number(c, 8)),
                ])
            )
            .Prepend(Row(["from MW", "to MW", "constant", "x MW", "x MW^2"]));

    private static string Row(string[] cells) => string.Concat(cells.Select(cell => cell.PadLeft(15)));
}
