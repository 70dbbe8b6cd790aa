namespace Penstock.Cases;

/// <summary>An error or a warning about the input, and where it lies as far as that is known.</summary>
public sealed record InputProblem
{
    /// <summary>What is wrong, and how to mend it.</summary>
    public required string Message { get; init; }

    /// <summary>The file; null for input built in code.</summary>
    public string? File { get; init; }

    /// <summary>The sheet, if the file is a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The line in the file, or the row in the sheet, from 1.</summary>
    public int? Line { get; init; }

    /// <summary>The cell of a table, such as <c>C12</c>.</summary>
    public string? Cell { get; init; }

    /// <summary>The list that holds the item, by its key in a case file, such as <c>thermal_units</c>.</summary>
    public string? Component { get; init; }

    /// <summary>The item's name or, if it has none, its position, such as <c>#3</c>.</summary>
    public string? Item { get; init; }

    /// <summary>The key or column, such as <c>units[2].min_flow</c>. Positions count from 1.</summary>
    public string? Field { get; init; }

    /// <summary>
    /// One line in the form <c>file:line: component 'item', field: message</c>. In a workbook it starts with
    /// <c>file:sheet!cell</c>.
    /// </summary>
    public override string ToString()
    {
        var where =
            Sheet is not null ? $"{File}:{Join("!", Sheet, Cell ?? $"{Line}")}"
            : Line is null ? File
            : $"{File}:{Line}";
        var item = Join(" ", Component, Item is null ? null : Words.Quote(Item));
        return Words.Printable(Join(": ", where, Join(", ", item, Field), Message));

        static string Join(string separator, params string?[] parts) =>
            string.Join(separator, parts.Where(part => !string.IsNullOrEmpty(part)));
    }
}
