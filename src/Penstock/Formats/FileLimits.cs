namespace Penstock.Formats;

/// <summary>Sizes beyond which a case's files are refused unread. Each is far above a national week.</summary>
internal static class FileLimits
{
    public const int Megabyte = 1 << 20;

    public const int Megabytes = 64;

    /// <summary>The files that a case names, together.</summary>
    public const int MegabytesInAll = 256;

    /// <summary>What a workbook, which is a zip archive, may unpack to.</summary>
    public const int UnpackedMegabytes = 256;

    public const int Sheets = 1_000;

    /// <summary>The cells of a table or of a workbook.</summary>
    public const int Cells = 10_000_000;

    /// <summary>The cells that a case takes from tables, each counted as often as it is used.</summary>
    public const int CellsUsed = 20_000_000;

    /// <summary>The values that the statements of a MATPOWER file copy and compute.</summary>
    public const int CellsComputed = 50_000_000;

    /// <summary>
    /// The values that YAML aliases stand for. Nested aliases multiply, so a few lines could otherwise fill the memory.
    /// </summary>
    public const int AliasedValues = 5_000_000;

    /// <summary>The values that ranges of periods stand for.</summary>
    public const int RangeValues = 50_000_000;

    /// <summary>The random inflows that one correlation may tie together. It becomes a full matrix.</summary>
    public const int CorrelatedInflows = 1_000;

    /// <summary>The items of one list of components.</summary>
    public const int Components = 100_000;
}
