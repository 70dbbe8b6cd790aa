using Penstock.Cases;
using Penstock.Methods;

namespace Penstock.Formats.Results;

/// <summary>The files of one run in a folder, or in a folder within it, told apart from the user's own.</summary>
/// <param name="folder">The folder whose files are swapped as one.</param>
/// <param name="within">The run's own folder, relative to that.</param>
internal sealed class RunFiles(string folder, string within = "")
{
    public bool HasTables => Tables.Any();

    private IEnumerable<ResultTable> Tables => ResultTable.All.Where(table => table.IsAt(PathOf(table.File)));

    /// <exception cref="IOException">A file that is not a result has a name that this run needs.</exception>
    public void RequireReplaceable(Case @case, bool hasDual, IReadOnlyList<ReportFile> reports)
    {
        if (SummaryFile.IsOfBids(PathOf(SummaryFile.Name)))
            throw new IOException("it holds bids, whose summary would be overwritten. Choose another folder.");
        RequireReplaceable(SummaryFile.Name, SummaryFile.IsAt, isNeeded: true);
        foreach (var table in ResultTable.All)
            RequireReplaceable(table.File, table.IsAt, isNeeded: table.Items(@case).Any());
        foreach (var table in DualTable.All)
            RequireReplaceable(table.File, table.IsAt, isNeeded: hasDual);
        foreach (var report in ReportFile.OfSchedule.Union(reports))
            RequireReplaceable(report.Name, report.IsAt, isNeeded: reports.Contains(report));
    }

    /// <inheritdoc cref="RequireReplaceable(Case, bool, IReadOnlyList{ReportFile})"/>
    public void RequireReplaceable(string name, Func<string, bool> isResult, bool isNeeded)
    {
        // On Windows a spreadsheet locks the table that it shows, which would stop the swap half way.
        var path = PathOf(name);
        if (isResult(path))
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        else if (isNeeded && Path.Exists(path))
            throw new IOException(
                $"{NameOf(name)} is not a Penstock result, and would be overwritten. Move it, or choose another folder."
            );
    }

    /// <summary>Stages a run's files in place of those of the run before.</summary>
    public void Stage(FolderSwap swap, Case @case, Solution solution, IReadOnlyList<Attachment> reports)
    {
        StageRemoval(swap);
        if (solution.Schedule is { } schedule)
        {
            var writer = new ScheduleWriter(@case, schedule);
            foreach (var table in ResultTable.All.Where(table => table.Items(@case).Any()))
                swap.Stage(NameOf(table.File), text => TableWriter.Write(@case, table, writer.ColumnsOf(table), text));
            if (solution.Dual is { } dual)
            {
                foreach (var table in DualTable.All)
                    swap.Stage(NameOf(table.File), text => CsvFile.Write(text, table.Header, table.Rows(dual)));
            }
        }

        foreach (var report in reports)
            swap.StageBytes(NameOf(report.File.Name), report.Write);
        swap.Stage(NameOf(SummaryFile.Name), text => text.Write(SummaryFile.Text(@case, solution)));
    }

    /// <summary>Stages the removal of every result. A file that is staged later takes its removal's place.</summary>
    public void StageRemoval(FolderSwap swap, params IEnumerable<ReportFile> further)
    {
        string[] names =
        [
            .. Tables.Select(table => table.File),
            .. DualTable.All.Where(table => table.IsAt(PathOf(table.File))).Select(table => table.File),
            .. ReportFile.OfSchedule.Concat(further).Where(x => x.IsAt(PathOf(x.Name))).Select(x => x.Name),
        ];
        foreach (var name in SummaryFile.IsAt(PathOf(SummaryFile.Name)) ? names.Append(SummaryFile.Name) : names)
            swap.StageRemoval(NameOf(name));
    }

    private string NameOf(string name) => Path.Combine(within, name);

    private string PathOf(string name) => Path.Combine(folder, within, name);
}
