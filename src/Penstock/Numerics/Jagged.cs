using System.Collections.Immutable;

namespace Penstock.Numerics;

/// <summary>Tables kept as arrays of rows.</summary>
internal static class Jagged
{
    public static T[][] Of<T>(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new T[columns])];

    public static ImmutableArray<T> Column<T>(T[][] table, int column) => [.. table.Select(row => row[column])];
}
