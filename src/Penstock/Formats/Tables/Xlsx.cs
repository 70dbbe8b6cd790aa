using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>
/// The values in an xlsx workbook (ECMA-376), each sheet read when it is first asked for. The parts are read directly,
/// so that all that is unpacked counts against a limit, and so that a formula saved without its value is not taken for
/// an empty cell.
/// </summary>
internal sealed partial class Xlsx
{
    private const int MostColumns = 16_384;
    private const int MostXmlDepth = 64;

    private static readonly Cell Uncalculated = new(
        "the cell's formula was saved without its value. Open the workbook in a spreadsheet program, "
            + "have it recalculated, and save it again.",
        CellKind.Fault
    );

    private readonly string file;
    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, string Part, bool IsHidden)> listed = [];
    private readonly Dictionary<string, Sheet> sheets = [];
    private readonly List<string> strings = [];
    private readonly List<Look> looks = [];
    private bool countsFrom1904;
    private bool awaitsCalculation;
    private long unpacked;
    private long cells;

    /// <exception cref="MalformedFileException">This is not a workbook, or it is damaged or too large.</exception>
    public Xlsx(string file, byte[] bytes)
    {
        this.file = file;
        if (bytes is not [(byte)'P', ..])
            throw new MalformedFileException(
                "this is an old .xls workbook, or one with a password. Save it as .xlsx, without a password."
            );
        Guard(() =>
        {
            foreach (var entry in new ZipArchive(new MemoryStream(bytes)).Entries)
                parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
            var main = parts.ContainsKey("_rels/.rels")
                ? Relations("").Find(relation => relation.Type == "officeDocument").Part
                : null;
            if (main?.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) == true)
                ReadWorkbook(main);
            if (listed.Count == 0)
                throw new MalformedFileException("this is not an xlsx workbook. Save it as .xlsx, or as CSV.");
        });
    }

    /// <summary>How a number is shown.</summary>
    private enum Look
    {
        Number,
        Date,
        Time,
    }

    public string File => file;

    public IEnumerable<string> Names => listed.Select(sheet => sheet.Name);

    public IEnumerable<string> VisibleNames => listed.Where(sheet => !sheet.IsHidden).Select(sheet => sheet.Name);

    /// <summary>
    /// Whether the bytes are a zip archive, or the older container that .xls files and workbooks with a password use.
    /// </summary>
    public static bool Holds(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>
    /// A spreadsheet's count of days as a date and time, to the nearest second; null if it is outside the calendar.
    /// </summary>
    public DateTime? DateOf(double serial) => Dates.FromSerial(countsFrom1904 ? serial + 1462 : serial);

    /// <exception cref="MalformedFileException">There is no such sheet, or it is damaged or too large.</exception>
    public Sheet Sheet(string name)
    {
        var key = Table.Fold(name);
        if (sheets.TryGetValue(key, out var sheet))
            return sheet;
        if (listed.Find(sheet => Table.Fold(sheet.Name) == key) is not ({ } written, var part, _))
            throw new MalformedFileException(
                $"there is no sheet {Words.Quote(name)}. {Spelling.Advice(name, [.. Names])}"
            );
        sheet = new(file) { Name = written, Workbook = this };
        Guard(() => ReadSheet(part, sheet));
        return sheets[key] = sheet;
    }

    private static void Guard(Action read)
    {
        try
        {
            read();
        }
        catch (Exception fault)
            when (fault
                    is InvalidDataException
                        or XmlException
                        or IOException
                        or NotSupportedException
                        or FormatException
                        or OverflowException
                        or ArgumentException
            )
        {
            throw new MalformedFileException(
                "the workbook is damaged. Open it in a spreadsheet program, and save it again as .xlsx."
            );
        }
    }

    private static int Integer(string? text) => int.Parse(text ?? "0", CultureInfo.InvariantCulture);

    /// <summary>The column and the row, from 0 and from 1, of a reference such as C12.</summary>
    private static (int Column, int Line) Position(string reference)
    {
        var letters = reference.AsSpan().IndexOfAnyExceptInRange('A', 'Z');
        return letters is >= 1 and <= 3
            ? (
                reference[..letters].Aggregate(0, (sum, letter) => 26 * sum + letter - 'A' + 1) - 1,
                Integer(reference[letters..])
            )
            : throw new FormatException();
    }

    // Formats below 164 are built in. Another is a date or a time if it has their letters outside quotes, brackets and
    // escapes.
    private static Look LookOf(int format, string? code) =>
        code is null
            ? format switch
            {
                (>= 14 and <= 17) or 22 or (>= 27 and <= 36) or (>= 50 and <= 58) => Look.Date,
                (>= 18 and <= 21) or (>= 45 and <= 47) => Look.Time,
                _ => Look.Number,
            }
        : Literals().Replace(code, "").AsSpan() is var letters && letters.ContainsAny("yYdD") ? Look.Date
        : letters.ContainsAny("hHsS") ? Look.Time
        : Look.Number;

    [GeneratedRegex(
        """
            "[^"]*"?|\[(?![hH]+\])[^\]]*\]?|[\\_*].|(?i:standard)
            """
    )]
    private static partial Regex Literals();

    [GeneratedRegex(@"^\s*(SUM|SUBTOTAL)\(")]
    private static partial Regex Sum();

    /// <summary>
    /// The text within the current element, which it leaves the reader at the end of. Phonetic guides are left out.
    /// </summary>
    private static string TextIn(XmlReader xml)
    {
        var text = new StringBuilder();
        var depth = xml.Depth;
        var inGuide = false;
        var counts = xml.LocalName is "v" or "f";
        if (xml.IsEmptyElement)
            return "";
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.Depth > MostXmlDepth)
                throw new XmlException();
            if (xml.LocalName == "rPh")
                inGuide = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement;
            else if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                counts = xml is { NodeType: XmlNodeType.Element, LocalName: "t", IsEmptyElement: false };
            else if (counts && !inGuide)
                text.Append(xml.Value);
        }

        // Characters that XML cannot hold are written as _x000D_.
        return XmlConvert.DecodeName(text.ToString());
    }

    private void Spend(long bytes, long moreCells = 0)
    {
        if (
            bytes < 0
            || (unpacked += Math.Min(bytes, int.MaxValue)) > (long)FileLimits.UnpackedMegabytes * FileLimits.Megabyte
        )
            throw new MalformedFileException(
                $"the workbook unpacks to more than {FileLimits.UnpackedMegabytes} MB, the most that can be read."
            );
        if ((cells += moreCells) > FileLimits.Cells)
            throw new MalformedFileException(
                $"the workbook has more than {FileLimits.Cells} cells, the most that can be read."
            );
    }

    /// <summary>The reader at each element of a part in turn.</summary>
    private IEnumerable<XmlReader> Elements(string part)
    {
        var entry = parts.GetValueOrDefault(part) ?? throw new InvalidDataException();
        Spend(entry.Length);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            MaxCharactersInDocument = entry.Length + 1,
            IgnoreComments = true,
            CloseInput = true,
        };
        using var xml = XmlReader.Create(entry.Open(), settings);
        while (xml.Read())
        {
            if (xml.Depth > MostXmlDepth)
                throw new XmlException();
            if (xml.NodeType == XmlNodeType.Element)
                yield return xml;
        }
    }

    private List<(string? Id, string Type, string Part)> Relations(string part)
    {
        var folder = part[..(part.LastIndexOf('/') + 1)];
        return
        [
            .. Elements($"{folder}_rels/{part[folder.Length..]}.rels")
                .Where(xml => xml.LocalName == "Relationship")
                .Select(xml => (xml["Id"], (xml["Type"] ?? "").Split('/')[^1], PartAt(folder, xml["Target"] ?? ""))),
        ];
    }

    // A target is a relative address, which may hold . and .. and escapes.
    private string PartAt(string folder, string target)
    {
        List<string> steps = [];
        foreach (var step in (target.StartsWith('/') ? target : folder + target).Split('/', '\\'))
        {
            if (step == ".." && steps.Count > 0)
                steps.RemoveAt(steps.Count - 1);
            else if (step is not ("" or "." or ".."))
                steps.Add(step);
        }

        var part = string.Join('/', steps);
        return parts.ContainsKey(part) ? part : Uri.UnescapeDataString(part);
    }

    private void ReadWorkbook(string main)
    {
        var relations = Relations(main);
        var worksheets = relations
            .Where(relation => relation.Type == "worksheet")
            .ToLookup(relation => relation.Id, relation => relation.Part);
        foreach (var xml in Elements(main))
        {
            if (xml.LocalName == "workbookPr")
                countsFrom1904 |= xml["date1904"] is "1" or "true";
            if (xml.LocalName == "calcPr")
                awaitsCalculation = xml["fullCalcOnLoad"] is "1" or "true" || xml["calcOnSave"] is "0" or "false";
            if (xml.LocalName != "sheet")
                continue;
            var name = XmlConvert.DecodeName(xml["name"]) ?? "";
            var isHidden = xml["state"] is "hidden" or "veryHidden";
            while (xml.MoveToNextAttribute())
            {
                if (xml.LocalName == "id" && worksheets[xml.Value].FirstOrDefault() is { } part)
                    listed.Add((name, part, isHidden));
            }

            if (listed.Count > FileLimits.Sheets)
                throw new MalformedFileException(
                    $"the workbook has more than {FileLimits.Sheets} sheets, the most that can be read."
                );
        }

        if (relations.Find(relation => relation.Type == "sharedStrings").Part is { } shared)
            strings.AddRange(Elements(shared).Where(xml => xml.LocalName == "si").Select(TextIn));
        if (relations.Find(relation => relation.Type == "styles").Part is not { } styles)
            return;
        var (custom, section) = (new Dictionary<int, Look>(), "");
        foreach (var xml in Elements(styles))
        {
            if (xml.Depth == 1)
                section = xml.LocalName;
            else if ((section, xml.LocalName) is ("numFmts", "numFmt"))
                custom[Integer(xml["numFmtId"])] = LookOf(0, xml["formatCode"]);
            else if ((section, xml.LocalName) is ("cellXfs", "xf") && Integer(xml["numFmtId"]) is var format)
                looks.Add(custom.GetValueOrDefault(format, LookOf(format, null)));
        }
    }

    private void ReadSheet(string part, Sheet sheet)
    {
        var rows = new SortedDictionary<int, List<Cell>>();
        var (line, column) = (0, -1);
        List<string> uncalculatedArrays = [];
        foreach (var xml in Elements(part))
        {
            if (xml.LocalName == "row")
                (line, column) = (xml["r"] is { } number ? Integer(number) : line + 1, -1);
            else if (xml.LocalName == "mergeCell" && xml["ref"]?.Split(':') is [var first, var last])
                Merge(Position(first), Position(last));
            else if (xml.LocalName == "c")
                Put(
                    line,
                    column = xml["r"] is { } reference ? Position(reference).Column : column + 1,
                    ReadCell(xml, uncalculatedArrays)
                );
        }

        // An array formula is stored in its first cell alone.
        foreach (var ends in uncalculatedArrays.Select(range => Array.ConvertAll(range.Split(':'), Position)))
        {
            Spend(0, Math.Max(0, (long)ends[^1].Line - ends[0].Line));
            for (line = ends[0].Line; line <= ends[^1].Line; line++)
            {
                for (column = ends[0].Column; column <= ends[^1].Column; column++)
                    Put(line, column, Uncalculated);
            }
        }

        sheet.Rows.AddRange(rows.Select(row => new Row(row.Key, [.. row.Value])));

        void Put(int line, int column, Cell cell)
        {
            if (cell.IsBlank)
                return;
            if (line < 1 || column >= MostColumns)
                throw new FormatException();
            if (!rows.TryGetValue(line, out var row))
                rows[line] = row = [];
            Spend(0, Math.Max(1, column + 1 - row.Count));
            while (row.Count <= column)
                row.Add(new(""));
            row[column] = cell;
        }

        // A merged cell is stored in its top row alone, but people read it in each. Only the table knows whether one
        // that is merged across is a title or a value.
        void Merge((int Column, int Line) first, (int Column, int Line) last)
        {
            if (rows.GetValueOrDefault(first.Line)?.ElementAtOrDefault(first.Column) is not { Raw: not null } cell)
                return;
            var below = Math.Max(0, (long)last.Line - first.Line);
            Spend(below * cell.Raw.Length, below + (below + 1) * Math.Max(0, last.Column - first.Column));
            for (var line = first.Line; line <= first.Line + below; line++)
            {
                if (!rows.ContainsKey(line))
                    continue;
                Put(line, first.Column, cell);
                if (last.Column <= first.Column)
                    continue;
                sheet.Merged.TryAdd(line, []);
                sheet.Merged[line].Add((first.Column, last.Column));
            }
        }
    }

    private Cell ReadCell(XmlReader xml, List<string> uncalculatedArrays)
    {
        var type = xml["t"];
        var look = looks.ElementAtOrDefault(Integer(xml["s"]));
        var depth = xml.Depth;
        string? value = null;
        string? formula = null;
        string? array = null;
        if (xml.IsEmptyElement)
            return new("");
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.Depth > MostXmlDepth)
                throw new XmlException();
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            if (xml.LocalName is "v" or "is")
                value = TextIn(xml);
            else if (xml.LocalName == "f")
                (array, formula) = (xml["t"] == "array" ? xml["ref"] : null, TextIn(xml));
        }

        // XlsxWriter, which pandas uses, stores 0 for every formula and asks for a calculation on loading.
        var isPlaceholder =
            value is null || (value == "" && type != "str") || (awaitsCalculation && value is "0" or "");
        if (formula is not null && isPlaceholder)
        {
            if (array is not null)
                uncalculatedArrays.Add(array);
            return Uncalculated;
        }

        if (string.IsNullOrEmpty(value))
            return new("");
        switch (type)
        {
            case "s":
                var shared = strings[Integer(value)];
                Spend(shared.Length);
                return new(shared);
            case "str" or "inlineStr":
                return new(value);
            case "b":
                return new(value is "1" or "true" ? "true" : "false", CellKind.Exact);
            case "e":
                return new($"the cell holds the error {Words.Quote(value)}. Mend its formula.", CellKind.Fault);
            case "d":
                return new(value.TrimEnd('Z'), CellKind.Exact);
            default:
                return new(
                    Shown(double.Parse(value, NumberStyles.Float, CultureInfo.InvariantCulture), look),
                    CellKind.Exact
                )
                {
                    IsSum = formula is not null && Sum().IsMatch(formula),
                };
        }
    }

    private string Shown(double number, Look look) =>
        look == Look.Time && number is >= 0 and <= 1 && (int)Math.Round(number * 86_400) is var seconds
            ? $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}"
        : look != Look.Number && DateOf(number) is { } date
            ? date.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)
        : number.ToString("R", CultureInfo.InvariantCulture);
}
