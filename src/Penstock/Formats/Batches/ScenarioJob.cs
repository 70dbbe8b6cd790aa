using Penstock.Bidding;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Rolling;

namespace Penstock.Formats.Batches;

/// <summary>A <see cref="ScenarioTask"/> in a form that can be sent to a worker.</summary>
/// <param name="Case">The text of the case.</param>
/// <param name="RolledFrom">For a rolled case, the text of its <see cref="StartFile"/>.</param>
/// <param name="Options">As in the task.</param>
/// <param name="Ending">As in the task.</param>
internal sealed record ScenarioJob(string Case, string? RolledFrom, SolveOptions Options, EarlyEnd Ending)
{
    public static ScenarioJob Of(ScenarioTask task) =>
        new(
            SolvedCase.Text(task.Case),
            task.Case.RolledAtPeriod is null ? null : StartFile.Text(RunStart.Of(task.Case).ForItsOwnCase()),
            task.Options,
            task.Ending
        );

    /// <exception cref="InvalidDataException">The case is not valid.</exception>
    public ScenarioTask ToTask() =>
        new(Job.Rolled(CaseReader.Parse(Case, "case.json").GetCaseOrThrow(), RolledFrom), Options, Ending);
}
