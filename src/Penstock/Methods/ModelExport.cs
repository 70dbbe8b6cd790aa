using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Solvers;

namespace Penstock.Methods;

/// <summary>Hands a case's commitment model to other solvers.</summary>
public static class ModelExport
{
    /// <summary>
    /// Writes the mixed-integer linear program by which the default method chooses the units to run, in free MPS with
    /// named
    /// columns and rows. Its curves are linearised at the heads of its own linear optimum, so its optimum is no bound.
    /// </summary>
    /// <param name="case">The system and its horizon.</param>
    /// <param name="text">Where the model goes.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    /// <exception cref="UnsupportedCaseException">Its limits contradict each other so plainly that no model can be
    /// built.</exception>
    public static void WriteMps(Case @case, TextWriter text, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        CaseValidator.Require(@case);
        var problem = new Problem(new(@case));
        var model = problem.IsDry
            ? null
            : new CommitmentModel(problem, Reference(problem, cancellation), cancellation, names: new());
        if (model is null || model.Program.IsContradictory)
        {
            UnsupportedCaseException.ThrowIfAny([
                new()
                {
                    Message = "the case's limits contradict each other, so it has no model. Solve it to see which do.",
                },
            ]);
            return;
        }

        NameResults(model.System.Model);
        MpsText.Write(model.Program, @case.Name == "" ? "case" : @case.Name, text);
    }

    // Only heads and losses need one.
    private static Dispatch? Reference(Problem problem, CancellationToken cancellation)
    {
        if (problem.Losses is null && problem.Turbines.All(turbine => turbine.IsSetByPower))
            return null;
        var searcher = new Searcher(problem, new(), seed: 0, _ => { });
        searcher.Settle(cancellation);
        return searcher.Reference;
    }

    // Each result gets a column named as in the result tables: the one that it is, or a new one that equals it.
    private static void NameResults(Formulation model)
    {
        var program = model.Program;
        var names = program.Names!;
        HashSet<int> taken = [];
        foreach (
            var output in model.Results.Where(output =>
                output.Column != Column.Starts || output.Component == Components.ThermalUnits
            )
        )
        {
            var item = output.Component.Names(model.Case).ElementAt(output.Item);
            foreach (var t in model.Periods.Where(t => !model.Read(output, t).IsConstant))
            {
                var value = model.Read(output, t);
                var kind = $"{output.Component.List}.{output.Column.Name}";
                if (
                    value.Terms is [var (column, weight)]
                    && (weight, value.Constant) == (names.Columns[column].Unit, names.Columns[column].Origin)
                    && taken.Add(column)
                )
                {
                    names.Columns[column] = names.Columns[column] with { Name = ProgramNames.Of(kind, item, t) };
                    continue;
                }

                program.Label(kind, item, t);
                program.Equal(program.Continuous(Numerics.Interval.All), value, unit: 1);
            }
        }
    }
}
