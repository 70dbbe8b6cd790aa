namespace Penstock.Solvers;

/// <summary>
/// A program with its coupling rows priced instead of enforced. What is left falls apart into blocks, such as a river
/// or
/// a thermal unit.
/// </summary>
internal sealed class ProgramBlocks
{
    private readonly LinearProgram program;
    private readonly Block?[] blockOf;
    private readonly int[] placeInBlock;
    private readonly Dictionary<int, (string Kind, int Item)> lazyGroups;
    private readonly HashSet<int> integers;
    private int sharedRows;

    /// <param name="program">The whole program.</param>
    /// <param name="prices">By row. Those of rows that do not couple are zero.</param>
    public ProgramBlocks(LinearProgram program, double[] prices)
    {
        this.program = program;
        PricedCost = program.BoundFrom(prices).ReducedCost;
        integers = [.. program.IntegerColumns];
        lazyGroups = program.LazyRows.SelectMany(group => group.Value, (group, row) => (row, group.Key)).ToDictionary();
        blockOf = new Block?[program.Columns];
        placeInBlock = new int[program.Columns];

        var couples = new bool[program.Rows];
        foreach (var row in program.CouplingRows)
            couples[row.Index] = true;
        FindBlocks(couples);
        for (; sharedRows < program.Rows; sharedRows++)
        {
            if (!couples[sharedRows])
                Share(sharedRows);
        }
    }

    public List<Block> All { get; } = [];

    /// <summary>By column, its cost less the price of its part in the coupling rows.</summary>
    public double[] PricedCost { get; }

    /// <summary>Null for a column that is in coupling rows alone.</summary>
    public Block? Of(int column) => blockOf[column];

    public int PlaceOf(int column) => placeInBlock[column];

    /// <summary>Gives the rows added since to their blocks. One that joins two is left out.</summary>
    public void ShareNewRows()
    {
        while (sharedRows < program.Rows)
            Share(sharedRows++);
    }

    /// <summary>A block's own program, brought up to date. Different blocks may be asked for at once.</summary>
    public LinearProgram ProgramOf(Block block)
    {
        var own = block.Program ??= new() { MoneyUnit = program.MoneyUnit };
        foreach (var j in block.Columns.Skip(own.Columns))
        {
            if (integers.Contains(j))
                own.IntegerColumns.Add(own.Columns);
            own.AddCost(own.Continuous(new(program.ColumnLow[j], program.ColumnHigh[j])), PricedCost[j]);
        }

        foreach (var i in block.Rows.Skip(own.Rows))
        {
            var row = own.CopyRow(program, i, placeInBlock);
            if (lazyGroups.TryGetValue(i, out var group))
                own.Defer(row, group.Kind, group.Item);
        }

        return own;
    }

    // Union-find over the columns that share a row.
    private void FindBlocks(bool[] couples)
    {
        var leader = Enumerable.Range(0, program.Columns).ToArray();
        var isInRow = new bool[program.Columns];
        for (var row = 0; row < program.Rows; row++)
        {
            var columns = couples[row] ? [] : program.ColumnsOf(row);
            foreach (var column in columns)
            {
                leader[Leader(column)] = Leader(columns[0]);
                isInRow[column] = true;
            }
        }

        for (var j = 0; j < program.Columns; j++)
        {
            if (!isInRow[j])
                continue;
            if (blockOf[Leader(j)] is not { } block)
                All.Add(blockOf[Leader(j)] = block = new());
            blockOf[j] = block;
            placeInBlock[j] = block.Columns.Count;
            block.Columns.Add(j);
        }

        int Leader(int column)
        {
            while (leader[column] != column)
                column = leader[column] = leader[leader[column]];
            return column;
        }
    }

    private void Share(int row)
    {
        var columns = program.ColumnsOf(row);
        if (columns.IsEmpty || blockOf[columns[0]] is not { } block)
            return;
        foreach (var column in columns)
        {
            if (blockOf[column] != block)
                return;
        }

        block.Rows.Add(row);
    }
}

/// <summary>Columns and rows of a program that only coupling rows tie to the others.</summary>
internal sealed class Block
{
    public List<int> Columns { get; } = [];

    public List<int> Rows { get; } = [];

    /// <summary>See <see cref="ProgramBlocks.ProgramOf"/>.</summary>
    public LinearProgram? Program { get; set; }
}
