using Penstock.Methods;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>The cost and the bound closing in on each other.</summary>
internal static class Convergence
{
    public static Section Of(Outcome outcome)
    {
        var run = outcome.Run;
        var figure = outcome.IsProducer ? "Profit" : "Cost";
        if (run.History is not [.., var last])
            return new("run", "The run", "", []);

        var steps = run.History.Where(step => step.BestCost is not null || step.Bound is not null).ToList();

        // A schedule found in the last moment would be a line of no length.
        var traces = Overview.Known(
            Of("Best schedule", step => step.BestCost),
            Of("Proven bound", step => step.Bound),
            new Trace(
                "Result",
                Mark.Points,
                [outcome.AfterWater(last.BestCost ?? double.NaN)],
                [last.Elapsed.TotalSeconds]
            )
            {
                Colour = Palette.Blue,
            }
        );
        return new(
            "run",
            "The run",
            "",
            [
                new(
                    "Run",
                    new Chart(
                        $"{figure} and bound over the run",
                        outcome.Audit.Costs.Future == 0 ? figure : $"{figure} after water",
                        traces,
                        "Seconds"
                    )
                ),
            ],
            IsHalf: true
        );

        Trace Of(string name, Func<SolveProgress, double?> value) =>
            new(
                name,
                Mark.Step,
                [.. steps.Select(step => outcome.AfterWater(value(step) ?? double.NaN))],
                [.. steps.Select(step => step.Elapsed.TotalSeconds)]
            );
    }
}
