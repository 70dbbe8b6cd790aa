using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;

namespace Penstock.Cli.Saved;

/// <summary>A case file and its folders of results, with the errors and warnings of all of them.</summary>
internal sealed class SavedResult
{
    /// <summary>Shows the warnings. The folders are read only if the case has no errors.</summary>
    public SavedResult(CaseFile caseFile, Func<Case, IEnumerable<SavedRun>> readFolders)
    {
        File = caseFile.Read();
        Runs = File.Case is { } @case ? [.. readFolders(@case)] : [];
        Errors = [.. File.Errors, .. Runs.SelectMany(run => run.Errors)];
        if (
            Errors.Length == 0
            && Runs.DistinctBy(run => run.RolledFrom is { } start ? StartFile.Text(start) : null).Count() > 1
        )
            Errors =
            [
                new()
                {
                    Message =
                        "these results start from different states, so their costs do not compare. "
                        + "Name results that were rolled from the same period of the same run, or name no case.",
                },
            ];
        var ofAudit = Runs is [{ Audit: { } audit }] ? Problems.In(caseFile.Path, audit.Warnings) : [];
        Warnings = [.. File.Warnings, .. Runs.SelectMany(run => run.Warnings), .. ofAudit];
        Output.Warn(Warnings);
    }

    public SavedResult(CaseFile caseFile, string folder, char? decimalMark)
        : this(caseFile, @case => [SavedRun.Read(folder, @case, decimalMark)]) { }

    public CaseReadResult File { get; }

    public SavedRun[] Runs { get; }

    public InputProblem[] Errors { get; }

    public InputProblem[] Warnings { get; }
}
