namespace Penstock.Solvers;

/// <summary>A simplex basis stored by key, so that it can start a program that only resembles the one it came from.</summary>
internal sealed class Basis
{
    private readonly Dictionary<ulong, int> columns = [];
    private readonly Dictionary<ulong, int> rows = [];

    public Basis(LinearProgram program, int[] columnStatus, int[] rowStatus)
    {
        for (var j = 0; j < columnStatus.Length; j++)
        {
            if (columnStatus[j] != HighsApi.BasisLower) columns[program.ColumnKey[j]] = columnStatus[j];
        }

        for (var i = 0; i < rowStatus.Length; i++)
        {
            if (rowStatus[i] != HighsApi.BasisBasic) rows[program.RowKey[i]] = rowStatus[i];
        }
    }

    /// <summary>New columns are at their lower limits and new rows slack. HiGHS completes or trims the result to a true basis.</summary>
    public (int[] Columns, int[] Rows) For(LinearProgram program) =>
    (
        [.. program.ColumnKey.Select(key => columns.GetValueOrDefault(key, HighsApi.BasisLower))],
        [.. program.RowKey.Select(key => rows.GetValueOrDefault(key, HighsApi.BasisBasic))]
    );
}
