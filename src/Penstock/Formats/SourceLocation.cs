using Penstock.Cases;
using Penstock.Formats.Tables;

namespace Penstock.Formats;

/// <summary>Where something is written: a line of the file being read, or a row or cell of a table.</summary>
/// <param name="Line">The line or row, from 1; 0 for the whole of a sheet.</param>
/// <param name="Sheet">Null for the file being read.</param>
/// <param name="Column">The cell's column, from 0.</param>
internal readonly record struct SourceLocation(int Line, Sheet? Sheet = null, int? Column = null)
{
    /// <summary>For a line of a case that the one being read extends: that case's path.</summary>
    public string? File { get; init; }

    public static implicit operator SourceLocation(int line) => new(line);

    /// <summary>A column's letters in a spreadsheet: A to Z, then AA.</summary>
    public static string Letters(int column) =>
        (column < 26 ? "" : Letters(column / 26 - 1)) + (char)('A' + column % 26);

    public InputProblem Locate(InputProblem problem, string file) =>
        problem with
        {
            File = Sheet?.File ?? File ?? file,
            Sheet = Sheet?.Name,
            Line = Line > 0 ? Line : null,
            Cell = Column is { } column ? $"{Letters(column)}{Line}" : null,
        };
}
