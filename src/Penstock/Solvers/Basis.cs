namespace Penstock.Solvers;

/// <summary>
/// A simplex basis stored by key, so that it can start a program that only resembles the one it came from.
/// </summary>
internal sealed class Basis
{
    private readonly Dictionary<ulong, int> columns = [];
    private readonly Dictionary<ulong, int> rows = [];

    /// <param name="program">The program.</param>
    /// <param name="loaded">The rows that the solver had.</param>
    /// <param name="columnStatus">Of each column.</param>
    /// <param name="rowStatus">Of each of those rows.</param>
    public Basis(LinearProgram program, List<int> loaded, int[] columnStatus, int[] rowStatus)
    {
        foreach (var (j, status) in columnStatus.Index())
        {
            if (status != HighsApi.BasisLower)
                columns[program.ColumnKey[j]] = status;
        }

        foreach (var (row, status) in loaded.Zip(rowStatus))
            rows[program.RowKey[row]] = status;
    }

    /// <summary>Whether the solver had this row.</summary>
    public bool Knows(ulong rowKey) => rows.ContainsKey(rowKey);

    /// <summary>
    /// New columns are at their lower limits and new rows slack. HiGHS completes or trims the result to a true basis.
    /// </summary>
    public (int[] Columns, int[] Rows) For(LinearProgram program, List<int> loaded) =>
        (
            [.. program.ColumnKey.Select(key => columns.GetValueOrDefault(key, HighsApi.BasisLower))],
            [.. loaded.Select(row => rows.GetValueOrDefault(program.RowKey[row], HighsApi.BasisBasic))]
        );
}
