using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Rolling;

namespace Penstock.Formats;

/// <summary>
/// A folder of bids: <c>bids.csv</c>, <c>marginal_costs.csv</c>, <c>summary.json</c>, and under <c>scenarios</c> a
/// folder of results for each, with its <c>case.json</c>.
/// </summary>
public static class BidFolder
{
    private const string Scenarios = "scenarios";

    private static readonly ReportFile[] Own = [ReportFile.Bids, ReportFile.MarginalCosts, ReportFile.BidsPage];

    /// <summary>Makes the folder and tries whether it can take bids. Call it before a long run.</summary>
    /// <exception cref="IOException">
    /// It cannot be written, it holds a schedule, or a file that is not a result has a result's name.
    /// </exception>
    /// <exception cref="UnauthorizedAccessException">Permission is lacking.</exception>
    public static void Prepare(string folder, Case @case, int scenarios)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        ArgumentNullException.ThrowIfNull(@case);
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        RequireReplaceable(folder, @case, scenarios);

        // A full disk may still take an empty file.
        swap.Stage(SummaryFile.Name, text => text.WriteLine());
    }

    /// <summary>Replaces the bids in a folder, all or nothing. Other files are left alone.</summary>
    /// <returns>False if nothing was written, since there are no curves.</returns>
    /// <inheritdoc cref="Prepare" path="/exception"/>
    public static bool Write(string folder, Bids bids) => Write(folder, bids, [], page: null);

    internal static bool Write(string folder, Bids bids, IEnumerable<InputProblem> warnings, Action<Stream>? page)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        ArgumentNullException.ThrowIfNull(bids);
        if (bids.Scenarios.IsEmpty)
            return false;
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        RequireReplaceable(folder, bids.Case, bids.Scenarios.Length);
        for (var number = bids.Scenarios.Length + 1; IsScenario(folder, number); number++)
            new RunFiles(folder, NameOf(number)).StageRemoval(swap, ReportFile.ScenarioCase);
        foreach (var (s, (_, _, @case, solution)) in bids.Scenarios.Index())
        {
            Attachment[] records =
            [
                SolvedCase.Of(@case, ReportFile.ScenarioCase),
                StartFile.Of(RunStart.Of(@case).ForItsOwnCase()),
            ];
            new RunFiles(folder, NameOf(s + 1)).Stage(swap, @case, solution, records);
        }

        Attachment[] tables = [BidFiles.Curves(bids), BidFiles.MarginalCosts(bids.Case, bids.MarginalCosts)];
        foreach (var (file, write) in tables)
            swap.StageBytes(file.Name, write);
        if (page is null)
            swap.StageRemoval(ReportFile.BidsPage.Name);
        else
            swap.StageBytes(ReportFile.BidsPage.Name, page);
        swap.Stage(SummaryFile.Name, text => text.Write(BidFiles.Summary(bids, warnings)));
        swap.Commit();
        return true;
    }

    private static string NameOf(int number) => Path.Combine(Scenarios, $"{number}");

    private static bool IsScenario(string folder, int number) =>
        ReportFile.ScenarioCase.IsAt(Path.Combine(folder, NameOf(number), ReportFile.ScenarioCase.Name));

    private static void RequireReplaceable(string folder, Case @case, int scenarios)
    {
        var top = new RunFiles(folder);
        if (top.HasTables)
            throw new IOException("it holds a schedule, whose summary would be overwritten. Choose another folder.");
        top.RequireReplaceable(SummaryFile.Name, SummaryFile.IsAt, isNeeded: true);
        foreach (var file in Own)
            top.RequireReplaceable(file.Name, file.IsAt, isNeeded: true);
        foreach (var name in Enumerable.Range(1, scenarios).Select(NameOf).Prepend(Scenarios))
        {
            if (File.Exists(Path.Combine(folder, name)))
                throw new IOException($"{name} is a file, where a folder belongs. Move it, or choose another folder.");
        }

        foreach (var name in Enumerable.Range(1, scenarios).Select(NameOf))
            new RunFiles(folder, name).RequireReplaceable(
                @case,
                hasDual: false,
                [ReportFile.ScenarioCase, ReportFile.Start]
            );
    }
}
