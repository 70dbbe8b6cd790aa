using System.CommandLine;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Physics;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock fit</c>.</summary>
internal static class FitCommand
{
    public static Command Create(Output output)
    {
        var file = new Argument<string>("POINTS")
        {
            Description =
                "A CSV file or a workbook with a row for each measurement: flow, net head, and efficiency or power.",
        };
        var sheet = new Option<string>("--sheet")
        {
            Description = "The sheet, if the workbook has several.",
            HelpName = "NAME",
        };
        var flow = Column("--flow", "the flow, in m3/s");
        var head = Column("--head", "the net head, in m");
        var efficiency = Column("--efficiency", "the efficiency");
        var power = Column("--power", "one unit's power, in MW");
        var command = new Command("fit", "Fit a hill curve to a turbine's measurements, and report its error.")
        {
            file,
            sheet,
            flow,
            head,
            efficiency,
            power,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                parsed.GetRequiredValue(file),
                new(
                    parsed.GetValue(sheet),
                    parsed.GetValue(flow),
                    parsed.GetValue(head),
                    parsed.GetValue(efficiency),
                    parsed.GetValue(power),
                    parsed.GetValue(CommonArguments.DecimalMark)
                )
            )
        );
        return command;

        static Option<string> Column(string name, string what) =>
            new(name) { Description = $"The heading of {what}.", HelpName = "COLUMN" };
    }

    private static ExitStatus Run(Output output, string path, HillPointsFile.Choices choices)
    {
        if (choices is { Efficiency: not null, Power: not null })
            return output.Refuse([new() { Message = "--power cannot stand beside --efficiency. Keep one." }]);
        var file = HillPoints.Read(
            path,
            choices.Sheet,
            choices.Flow,
            choices.Head,
            choices.Efficiency,
            choices.Power,
            choices.DecimalMark
        );
        Output.Warn(file.Warnings);
        if (!file.Errors.IsEmpty)
            return output.Refuse(file.Errors, file.Warnings);
        HillFit fit;
        try
        {
            fit = HillFit.Of(file.Points);
        }
        catch (ArgumentException fault)
        {
            return output.Refuse([new() { File = path, Message = fault.Message }], file.Warnings);
        }

        var doubts = Problems.In(path, Doubts(fit).Select(doubt => new InputProblem { Message = doubt }));
        Output.Warn(doubts);
        var line = file.Lines[fit.Worst];
        output.Answer(
            () => JsonText.Object(json => Write(json, fit, line, file.Warnings.Concat(doubts))),
            Lines(fit, line)
        );
        return ExitStatus.Done;
    }

    private static IEnumerable<string> Doubts(HillFit fit)
    {
        if (fit.Points.Length == 6)
            yield return "six coefficients pass through any six points, so the error says nothing. Add more points.";
        var values = fit.Flows.Steps(32).SelectMany(_ => fit.Heads.Steps(32), fit.Efficiency.At).ToList();
        foreach (var value in new[] { values.Max(), values.Min() }.Where(value => value is > 1 or < 0))
            yield return $"the curve reaches an efficiency of {Words.Number(value, 4)} within the range of "
                + "the points. Add points towards its corners, or give them to the case as a table.";
    }

    private static double[] Coefficients(HillFit fit) =>
        fit.Efficiency is var c ? [c.C0, c.C1, c.C2, c.C3, c.C4, c.C5] : [];

    private static double[] ErrorsMW(HillFit fit) =>
        [.. fit.Points.Zip(fit.Errors, (point, error) => (point with { Efficiency = error }).PowerMW)];

    private static double Rms(double[] errors) => Math.Sqrt(errors.Average(error => error * error));

    private static IEnumerable<string> Lines(HillFit fit, int line)
    {
        var (worst, errorsMW) = (fit.Points[fit.Worst], ErrorsMW(fit));
        return
        [
            $"efficiency: [{string.Join(", ", Coefficients(fit).Select(c => Words.Number(c).ToLowerInvariant()))}]",
            "",
            $"Fitted to {fit.Points.Length} points, for flows {CurveChecks.Span(fit.Flows)} m3/s and net "
                + $"heads {CurveChecks.Span(fit.Heads)} m. It does not hold beyond them.",
            .. Figures.Aligned([
                ("RMS error, percentage points", $"{100 * fit.RmsError:F3}"),
                ("largest error, percentage points", $"{100 * Math.Abs(fit.Errors[fit.Worst]):F3}"),
                ("RMS error, MW", $"{Rms(errorsMW):F3}"),
                ("largest error, MW", $"{errorsMW.Max(Math.Abs):F3}"),
            ]),
            $"The efficiency is missed most in row {line}, at {Words.Number(worst.FlowM3PerS, 6)} m3/s and "
                + $"{Words.Number(worst.NetHeadM, 6)} m: "
                + $"{100 * (worst.Efficiency + fit.Errors[fit.Worst]):F2}% for a measured "
                + $"{100 * worst.Efficiency:F2}%.",
        ];
    }

    private static void Write(Utf8JsonWriter json, HillFit fit, int line, IEnumerable<InputProblem> warnings)
    {
        var (worst, errorsMW) = (fit.Points[fit.Worst], ErrorsMW(fit));
        json.WriteString("status", "fitted");
        json.WriteNumbers("efficiency", Coefficients(fit));
        Numbers(
            ("points", fit.Points.Length),
            ("min_flow", fit.Flows.Low),
            ("max_flow", fit.Flows.High),
            ("min_head_m", fit.Heads.Low),
            ("max_head_m", fit.Heads.High),
            ("rms_error", fit.RmsError),
            ("max_error", Math.Abs(fit.Errors[fit.Worst])),
            ("rms_error_mw", Rms(errorsMW)),
            ("max_error_mw", errorsMW.Max(Math.Abs))
        );
        json.WriteStartObject("worst");
        Numbers(
            ("line", line),
            ("flow", worst.FlowM3PerS),
            ("head_m", worst.NetHeadM),
            ("measured", worst.Efficiency),
            ("fitted", worst.Efficiency + fit.Errors[fit.Worst])
        );
        json.WriteEndObject();
        json.WriteProblems("warnings", warnings);

        void Numbers(params (string Name, double Value)[] figures)
        {
            foreach (var (name, value) in figures)
                json.WriteNumberOrNull(name, value);
        }
    }
}
