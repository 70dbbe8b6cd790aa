using Penstock.Cases;
using Penstock.Formats.Tables;

namespace Penstock.Formats.Trees;

/// <summary>A whole case as a workbook: a sheet of keys and values, and a sheet for each list of components.</summary>
internal static class WorkbookTree
{
    public const string MainSheet = "case";

    /// <exception cref="MalformedFileException">The workbook has no such sheet of keys and values.</exception>
    public static MapNode Parse(Xlsx workbook, FileCache files)
    {
        if (!workbook.Names.Any(name => Table.Fold(name) == MainSheet))
            throw new MalformedFileException(
                $"this is not a case: there is no sheet named {MainSheet}. penstock init case.xlsx writes a "
                    + "workbook to start from."
            );
        var sheet = workbook.Sheet(MainSheet);
        files.SheetsUsed.Add(sheet);

        // A row with one cell is a title, or a key that is left out.
        var rows = sheet.Rows.FindAll(row => row.Filled > 1);
        if (rows.Count == 0)
            throw new MalformedFileException(
                "this is not a case: expected keys with their values beside them, such as format and periods.",
                new(0, sheet)
            );
        var keys = rows.Min(row => Array.FindIndex(row.Cells, cell => !cell.IsBlank));
        rows.RemoveAll(row => CellTree.Key(row[keys].Text) == "key" || Table.IsRemark(row[keys].Text));
        var numerals = new Numerals(sheet, rows, []);
        var mark = rows.Find(row => CellTree.Key(row[keys].Text) == "decimal_mark")
            ?[keys + 1].Text.ToUpperInvariant() switch
        {
            "POINT" => '.',
            "COMMA" => ',',
            _ => (char?)null,
        };
        var leaves = rows.Where(row => !row[keys + 1].IsBlank || HasMoreNumbers(row))
            .Select(row => new Leaf(row[keys].Text, sheet.At(row, keys), 0, ValueIn(row)))
            .ToList();
        var entries = leaves.Count == 0 ? [] : new RowsNode(leaves, null).Entries;

        var lists = workbook.Names.Where(name =>
            !Table.IsRemark(name)
            && Table.Fold(name) != MainSheet
            && entries.All(entry => entry.Key != CellTree.Key(name))
        );
        return new(
            new(0, sheet),
            [
                .. entries,
                .. lists
                    .Select(workbook.Sheet)
                    .Where(list => Table.HeaderIn(list.Rows, "name") is { } header && Table.Holds(header, "name"))
                    .Select(Naming),
            ]
        );

        Node ValueIn(Row row) =>
            row[keys].IsBlank
                ? throw new MalformedFileException(
                    "this value has no key to its left. Give it one, or remove it.",
                    sheet.At(row, keys + 1)
                )
            : HasMoreNumbers(row)
                ? new FaultNode(
                    sheet.At(row, keys + 1),
                    "has numbers to the right of its value, where only remarks may stand. Write a list in one "
                        + "cell as [1, 2], or on a sheet of its own."
                )
            : CellTree.Of(
                sheet,
                row,
                keys + 1,
                numerals,
                mark,
                isText: CellTree.Key(row[keys].Text) is "name" or "description"
            );

        bool HasMoreNumbers(Row row) => row.Cells.Skip(keys + 2).Any(cell => numerals.Read(cell, '.') is not null);
    }

    /// <summary>A sheet that nothing has read may be a list under a wrong name.</summary>
    public static IEnumerable<InputProblem> Unread(Xlsx workbook, FileCache files) =>
        workbook
            .VisibleNames.Where(name => !Table.IsRemark(name))
            .Select(workbook.Sheet)
            .Where(sheet => sheet.Rows.Count > 0 && !files.SheetsUsed.Contains(sheet))
            .Select(sheet =>
                new SourceLocation(0, sheet).Locate(
                    new()
                    {
                        Message =
                            "nothing reads this sheet. A list of components needs the list's key as its name, "
                            + "and a column of names. Start the sheet's name with # if it is for people alone.",
                    },
                    workbook.File
                )
            );

    private static Entry Naming(Sheet list)
    {
        var location = new SourceLocation(0, list);
        return new(
            CellTree.Key(list.Name!),
            location,
            new MapNode(location, [new("sheet", location, new ScalarNode(location, list.Name!, isQuoted: true))])
        )
        {
            IsSheet = true,
        };
    }
}
