using System.Text;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>The files that a case names. Each is read and parsed once, however many series it holds.</summary>
/// <param name="folder">The case's folder, as messages give it.</param>
/// <param name="read">The bytes of a file, by its name in the case.</param>
internal sealed class FileCache(string folder, Func<string, byte[]> read)
{
    private readonly Memo<byte[]> bytes = new();
    private readonly Memo<Xlsx> workbooks = new();
    private readonly Memo<CsvText> texts = new();
    private readonly Memo<Table> tables = new();
    private readonly Memo<PeriodRows> periodRows = new();
    private readonly Dictionary<object, Search> latest = [];
    private readonly HashSet<object> warned = [];

    // By a base case's path, a workbook or a CSV file's sheet: the folder to which the names in it are relative.
    private readonly Dictionary<object, string> folders = [];
    private long size;
    private long cellsUsed;

    /// <summary>What has been read, by its name in the case.</summary>
    public Dictionary<string, byte[]> Contents { get; } = [];

    public HashSet<Sheet> SheetsUsed { get; } = [];

    public List<InputProblem> Warnings { get; } = [];

    /// <summary>What the top of the case says of all its tables.</summary>
    public Dialect Dialect { get; set; } = new();

    public Horizon Horizon { get; set; } = new(null, []);

    /// <summary>The case's own file if that is a workbook, or else the nearest that it extends.</summary>
    public Xlsx? Workbook { get; set; }

    /// <summary>Windows writes backslashes, which no other system takes for separators.</summary>
    public static string PathOf(string folder, string name) => Path.Combine(folder, name.Replace('\\', '/'));

    public string PathOf(string name) => PathOf(folder, name);

    /// <summary>Notes a case that is extended. The files that it names are relative to its own folder.</summary>
    public void AddBase(string name, Xlsx? workbook) =>
        folders[workbook ?? (object)PathOf(name)] = Path.GetDirectoryName(name.Replace('\\', '/')) ?? "";

    /// <summary>
    /// The folder of the case that has this place, or names its table, from that of the case being read.
    /// </summary>
    public string FolderAt(SourceLocation location) =>
        folders.GetValueOrDefault(location.Sheet?.Workbook ?? location.Sheet ?? (object?)location.File ?? "", "");

    /// <summary>A file's name as it is written somewhere, made relative to the case being read.</summary>
    public string NameOf(string written, SourceLocation location) =>
        written != "" && FolderAt(location) is not "" and var of ? PathOf(of, written).Replace('\\', '/') : written;

    /// <exception cref="MalformedFileException">It cannot be read, or the case's files are too large.</exception>
    public byte[] Bytes(string name) => bytes.Get(name, () =>
        {
            var most = (long)FileLimits.MegabytesInAll * FileLimits.Megabyte;
            return size <= most && read(name) is var file && (size += file.Length) <= most
                ? Contents[name] = file
                : throw new MalformedFileException(
                    $"the files that the case names come to more than {FileLimits.MegabytesInAll} MB, the most "
                        + "that can be read."
                );
        });

    /// <summary>
    /// The table in a file that has this column, or else the likeliest. The files that its cells name are relative to
    /// <paramref name="caseFolder"/>.
    /// </summary>
    /// <exception cref="MalformedFileException">There is no such file or sheet, or it holds no table.</exception>
    public Table Open(string name, string? sheet, string? column, Encoding? codePage, string caseFolder = "")
    {
        if (Xlsx.Holds(Bytes(name)))
        {
            var workbook = workbooks.Get((name, caseFolder), () => new(PathOf(name), Bytes(name)));
            folders[workbook] = caseFolder;
            return Open(workbook, sheet, column);
        }

        if (sheet is not null)
            throw new MalformedFileException("this is not a workbook, so it has no sheets. Remove sheet.");
        var text = texts.Get((name, codePage, caseFolder), () =>
            new(PathOf(name), TextFile.Decode(Bytes(name), () => codePage, WarnOfText), FileLimits.Cells)
        );
        var table = TableIn(text, () => text.SheetWith(column), column);
        folders[table.Sheet] = caseFolder;
        return table;

        void WarnOfText(int line, string message) =>
            Warnings.Add(
                new()
                {
                    File = PathOf(name),
                    Line = line,
                    Message = message,
                }
            );
    }

    /// <inheritdoc cref="Open(string, string, string, Encoding, string)"/>
    public Table Open(Xlsx workbook, string? name, string? column)
    {
        var sheets = workbook.VisibleNames.ToList();
        var sheet = workbook.Sheet(
            name
                ?? (
                    sheets is [var only]
                        ? only
                        : throw new MalformedFileException(
                            $"the workbook has several sheets. Choose {Words.List(sheets, "or", most: 20)} with sheet."
                        )
                )
        );
        SheetsUsed.Add(sheet);
        return TableIn(sheet, () => sheet, column);
    }

    /// <exception cref="MalformedFileException">The rows do not fit the periods.</exception>
    public PeriodRows PeriodRows(Table table, Dialect dialect, string? timeColumn) =>
        periodRows.Get((table, dialect, timeColumn, Horizon), () =>
        {
            Use(table.Body.Count);
            return new(table, dialect, timeColumn, Horizon, Warn);
        });

    /// <inheritdoc cref="Table.Where"/>
    public Table Where(Table table, string heading, string value) =>
        tables.Get((table, heading, value), () => table.Where(heading, value));

    /// <summary>Warns of something in a table, once however often it is used.</summary>
    public void Warn(string message, SourceLocation location)
    {
        if (warned.Add((message, location)))
            Warnings.Add(location.Locate(new() { Message = message }, ""));
    }

    /// <summary>
    /// Counts cells that the case takes. Tables may name tables, so a small file could otherwise stand for a vast case.
    /// </summary>
    /// <exception cref="MalformedFileException">There are too many.</exception>
    public void Use(long cells)
    {
        if ((cellsUsed += cells) > FileLimits.CellsUsed)
            throw new MalformedFileException(
                $"the case takes more than {FileLimits.CellsUsed} cells from tables, the most that can be read."
            );
    }

    private Table TableIn(object source, Func<Sheet> sheetOf, string? column)
    {
        var (known, misses) = latest.GetValueOrDefault(source) ?? new(null, 0);
        if (column is not null && known is not null && (known.Has(column) || misses >= Table.MostSearches))
            return known;
        var sheet = sheetOf();
        var header = Table.HeaderIn(sheet.Rows, column)
            ?? throw new MalformedFileException(
                $"the {(sheet.Name is null ? "file" : "sheet")} is empty.",
                new(0, sheet)
            );
        var table = tables.Get((sheet, header.Line), () => new(sheet, header));
        latest[source] = new(table, misses + (column is null || table.Has(column) ? 0 : 1));
        return table;
    }

    private sealed record Search(Table? Table, int Misses);

    /// <summary>Keeps faults as well as values, so that a bad file is not read again for each series in it.</summary>
    private sealed class Memo<TValue>
    {
        // Keys are boxed: a dictionary of tuples would be compiled at every start, with or without tables.
        private readonly Dictionary<object, Lazy<TValue>> made = [];

        public TValue Get(object key, Func<TValue> make) =>
            (made.TryGetValue(key, out var known) ? known : made[key] = new(make, LazyThreadSafetyMode.None)).Value;
    }
}
