namespace Penstock.Formats.Tables;

internal enum CellKind
{
    /// <summary>Typed or saved in somebody's locale.</summary>
    Text,

    /// <summary>
    /// A workbook's number, date or truth value, written here in the one way that cannot be mistaken.
    /// </summary>
    Exact,

    /// <summary>A formula without a value. The text says why.</summary>
    Fault,
}

/// <summary>One cell as it was saved.</summary>
internal readonly record struct Cell(string Raw, CellKind Kind = CellKind.Text)
{
    // As spreadsheets write them in English and some other languages.
    private static readonly string[] TrueWords =
    [
        "TRUE",
        "YES",
        "ON",
        "1",
        "WAHR",
        "VRAI",
        "VERO",
        "VERDADEIRO",
        "VERDADERO",
        "WAAR",
        "SANN",
        "SANT",
    ];
    private static readonly string[] FalseWords =
    [
        "FALSE",
        "NO",
        "OFF",
        "0",
        "FALSCH",
        "FAUX",
        "FALSO",
        "ONWAAR",
        "USANN",
        "FALSKT",
    ];

    /// <summary>Whether a workbook's formula adds it up from other cells.</summary>
    public bool IsSum { get; init; }

    /// <summary>Without the spaces at its ends, those of no width included.</summary>
    public string Text => Raw.Trim().Trim('\u200B', '\uFEFF');

    public bool IsBlank => Text.Length == 0;

    /// <summary>Whether it is blank, or holds what programs write for no value.</summary>
    public bool IsMissing => IsBlank || MeansMissing(Text);

    /// <summary>Whether a word is what JSON, YAML, Python or pandas write for no value.</summary>
    public static bool MeansMissing(string word) =>
        word is "null" or "Null" or "NULL" or "~" or "NaN" or "nan" or ".nan" or ".NaN" or "<NA>";

    /// <summary>The infinity that a word such as inf, .inf or -Infinity stands for; null if it is another.</summary>
    public static double? Infinity(string word) =>
        word.Length <= "-Infinity".Length
        && word.TrimStart('+', '-').ToUpperInvariant() is "INF" or ".INF" or "INFINITY" or "\u221E"
            ? word[0] == '-'
                ? double.NegativeInfinity
                : double.PositiveInfinity
            : null;

    /// <summary>What a word means as a truth value; null if it is not one.</summary>
    public static bool? Truth(string word) =>
        TrueWords.Contains(word.ToUpperInvariant()) ? true
        : FalseWords.Contains(word.ToUpperInvariant()) ? false
        : null;
}

/// <summary>The cells of one line of a table.</summary>
internal sealed record Row(int Line, Cell[] Cells)
{
    public int Filled => Cells.Count(cell => !cell.IsBlank);

    public Cell this[int column] => (uint)column < Cells.Length ? Cells[column] : new("");
}

/// <summary>The rows that are not empty in a CSV file, or in one sheet of a workbook.</summary>
/// <param name="file">What messages call the file.</param>
internal sealed class Sheet(string file)
{
    public string File => file;

    /// <summary>Null for a CSV file.</summary>
    public string? Name { get; init; }

    /// <summary>Null for a CSV file.</summary>
    public Xlsx? Workbook { get; init; }

    /// <summary>Null for a workbook.</summary>
    public char? Separator { get; init; }

    public List<Row> Rows { get; init; } = [];

    /// <summary>
    /// The lines that start with # at the top of a CSV file, if they are too many to be among its rows.
    /// </summary>
    public List<(string Text, int Line)> Comments { get; init; } = [];

    /// <summary>The cells that are merged across columns, by their rows. Each is stored in its first column.</summary>
    public Dictionary<int, List<(int First, int Last)>> Merged { get; } = [];

    public SourceLocation At(Row row, int? column = null) => new(row.Line, this, column);
}
