using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Rounds the commitment model's linear optimum a few decisions at a time, letting the rest make up for each rounding.</summary>
internal static class Dive
{
    private const double Whole = 1e-5;

    /// <returns>Null if it runs into a dead end.</returns>
    public static LpOptimum? Run(CommitmentModel model, LpSolver solver, LpOptimum optimum)
    {
        var limits = model.Decisions.ToDictionary(decision => decision.Column, decision => new Numerics.Interval(model.Program.ColumnLow[decision.Column], model.Program.ColumnHigh[decision.Column]));
        var tolerated = Trace.Knob("TOL", 2e-5) * model.System.GapScale(optimum);
        var solves = 0;
        while (Next(model, optimum.Columns) is { Count: > 0 } batch)
        {
            // A batch that costs too much is halved; a single rounding that does is tried the other way.
            var next = Try(batch);
            while (batch.Count > 1 && !(next?.Cost - optimum.Cost <= tolerated * batch.Count))
            {
                Undo(batch);
                batch = batch[..(batch.Count / 2)];
                next = Try(batch);
            }

            if (!(next?.Cost - optimum.Cost <= tolerated * batch.Count))
            {
                List<(int, bool)> flipped = [(batch[0].Column, !batch[0].Up)];
                var other = Try(flipped);
                (batch, next) = next is null || other?.Cost < next.Cost ? (flipped, other) : (batch, Try(batch));
            }

            if (next is null) return null;
            foreach (var rounding in batch) limits[rounding.Column] = Rounded(rounding);
            optimum = next;
            Trace.Line($"    dive {batch.Count} cost={optimum.Cost:f2} it={solver.Iterations} frac={model.Decisions.Count(d => Math.Abs(optimum.Columns[d.Column] - Math.Round(optimum.Columns[d.Column])) > Whole)}", 3);
        }

        Trace.Line($"  dive cost={optimum.Cost:f2} solves={solves} it={solver.Iterations}");
        return optimum;

        Numerics.Interval Rounded((int Column, bool Up) rounding) => rounding.Up
            ? limits[rounding.Column] with { Low = Math.Ceiling(optimum.Columns[rounding.Column]) }
            : limits[rounding.Column] with { High = Math.Floor(optimum.Columns[rounding.Column]) };

        LpOptimum? Try(List<(int Column, bool Up)> batch)
        {
            solves++;
            foreach (var rounding in batch) solver.Limit(rounding.Column, Rounded(rounding));
            return model.System.Solve(solver);
        }

        void Undo(List<(int Column, bool Up)> batch)
        {
            foreach (var (column, _) in batch) solver.Limit(column, limits[column]);
        }
    }

    // Thermal units first, since water can make up for them. One decision of each item at a time, the least doubtful first.
    private static List<(int Column, bool Up)> Next(CommitmentModel model, double[] columns)
    {
        double Doubt(Decision decision) => Math.Abs(columns[decision.Column] - Math.Round(columns[decision.Column]));
        var open = model.Decisions.Where(decision => Doubt(decision) > Whole).ToList();
        var thermal = open.Any(decision => decision.IsThermal);
        var chosen = open.Where(decision => decision.IsThermal == thermal)
            .GroupBy(decision => decision.Item, (_, same) => thermal ? same.MaxBy(decision => columns[decision.Column]) : same.MinBy(Doubt))
            .OrderBy(decision => thermal ? -columns[decision.Column] : Doubt(decision))
            .DistinctBy(decision => decision.Period)
            .ToList();
        return [.. chosen.Take((chosen.Count + 1) / 2).Select(decision => (decision.Column, Math.Round(columns[decision.Column]) > columns[decision.Column]))];
    }
}
