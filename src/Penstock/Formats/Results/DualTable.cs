using Penstock.Methods.Lagrangian;

namespace Penstock.Formats.Results;

/// <summary>One of the tables that the Lagrangian method adds to the results.</summary>
internal sealed record DualTable(string File, string[] Header, Func<DualReport, IEnumerable<string?[]>> Rows)
{
    public static IReadOnlyList<DualTable> All { get; } =
    [
        new("multipliers.csv", [ResultTable.Period, "kind", "element", "value"], report =>
            report
                .Multipliers.SelectMany(multiplier =>
                    multiplier.Values.Select(
                        (value, t) => (Period: t + 1, multiplier.Kind, multiplier.Element, Value: value)
                    )
                )
                .OrderBy(row => row.Period)
                .Select(row => new[] { $"{row.Period}", row.Kind, row.Element, CsvFile.Text(row.Value) })
        ),
        new(
            "convergence.csv",
            ["iteration", "dual_value", "predicted_rise", "serious", "nonlinear_programs", "sqp_iterations", "bound"],
            report =>
                report.History.Select(
                    (step, k) =>
                        Array.ConvertAll<double?, string?>(
                            [
                                k + 1,
                                step.DualValue,
                                step.PredictedRise,
                                step.IsSerious ? 1 : 0,
                                step.NonlinearPrograms,
                                step.SqpIterations,
                                step.Bound,
                            ],
                            CsvFile.Text
                        )
                )
        ),
    ];

    /// <summary>Whether the file is such a table by its header, rather than something else of the same name.</summary>
    public bool IsAt(string path) => CsvFile.HasColumns(path, Header);
}
