using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>
/// The case as it was solved, in one file beside its results. A rolled case is cut to its own periods, and
/// <c>start.json</c> has the part of its state that no key can give.
/// </summary>
internal static class SolvedCase
{
    public const string Description = "Written by Penstock: the case as it was solved.";

    public static string Text(Case @case) => CaseWriter.ToUncheckedJson(@case, Description);

    public static Attachment Of(Case @case, ReportFile file) =>
        Attachment.OfText(file, text => text.Write(Text(@case)));

    /// <summary>Null if the folder has none, as after an earlier version or another program.</summary>
    public static CaseReadResult? Read(string folder) =>
        new[] { ReportFile.SolvedCase, ReportFile.ScenarioCase }
            .Select(file => (File: file, Path: FolderSwap.CurrentPath(folder, file.Name)))
            .Where(stored => IsReadable(stored.File, stored.Path))
            .Select(stored => CaseReader.Read(stored.Path, new() { ConfineTo = folder }))
            .FirstOrDefault();

    /// <summary>Whether the folder's results were solved for a case that differs in more than its name.</summary>
    public static bool IsOtherThan(string folder, Case @case) =>
        Read(folder)?.Case is { } own && Text(own with { Name = "" }) != Text(AsRead(@case with { Name = "" }));

    // Reading rounds some numbers, such as a flow in other units, so both cases have to have been through it.
    private static Case AsRead(Case @case) => CaseReader.Parse(Text(@case), "case.json").Case ?? @case;

    private static bool IsReadable(ReportFile file, string path)
    {
        try
        {
            return file.IsAt(path) && new FileInfo(path).Length > 0;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
