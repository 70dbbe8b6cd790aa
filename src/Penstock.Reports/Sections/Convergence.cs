using Penstock.Methods;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>The cost and the bound closing in on each other.</summary>
internal static class Convergence
{
    public static Section Of(RunFacts run)
    {
        if (run.History is not [.., var last])
            return new("run", "The run", "", []);

        var steps = run.History.Where(step => step.BestCost is not null || step.Bound is not null).ToList();

        // A schedule found in the last moment would be a line of no length.
        var traces = Overview.Known(
            Of("Best cost", step => step.BestCost),
            Of("Proven bound", step => step.Bound),
            new Trace("Result", Mark.Points, [last.BestCost ?? double.NaN], [last.Elapsed.TotalSeconds])
            {
                Colour = Palette.Blue,
            }
        );
        return new(
            "run",
            "The run",
            "",
            [new("Run", new Chart("Cost and bound over the run", "Total cost", traces, "Seconds"))],
            IsHalf: true
        );

        Trace Of(string name, Func<SolveProgress, double?> value) =>
            new(
                name,
                Mark.Step,
                [.. steps.Select(step => value(step) ?? double.NaN)],
                [.. steps.Select(step => step.Elapsed.TotalSeconds)]
            );
    }
}
