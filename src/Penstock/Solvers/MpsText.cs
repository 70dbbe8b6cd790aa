using System.Globalization;
using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// Writes a program in free MPS, with each column and row in its own unit again rather than the solver's.
/// </summary>
internal sealed class MpsText
{
    private const string Objective = "total_cost";

    // CPLEX and Gurobi take names of up to 255 characters, and a suffix may follow.
    private const int MaxNameLength = 240;

    private readonly LinearProgram program;
    private readonly ProgramNames names;
    private readonly TextWriter text;
    private readonly string[] columns;
    private readonly string[] rows;

    private MpsText(LinearProgram program, TextWriter text)
    {
        this.program = program;
        this.text = text;
        names = program.Names ?? throw new ArgumentException("The program has no names.", nameof(program));
        columns = Distinct(names.Columns.Select(column => column.Name));
        rows = Distinct(names.Rows.Select(row => row.Name));
    }

    public static void Write(LinearProgram program, string title, TextWriter text)
    {
        var file = new MpsText(program, text);
        text.Write($"NAME {Distinct([title])[0]}\n");
        var limits = Enumerable.Range(0, program.Rows).Select(file.LimitsOf).ToArray();
        file.WriteRows(limits);
        file.WriteColumns();
        file.WriteRightSides(limits);
        file.WriteBounds();
        text.Write("ENDATA\n");
    }

    // Printable ASCII without blanks. A name that is taken gets a number.
    private static string[] Distinct(IEnumerable<string> wanted)
    {
        Dictionary<string, int> uses = [];
        return
        [
            .. wanted.Select(name =>
            {
                var plain = string.Concat(
                    name.Take(MaxNameLength)
                        .Select(letter => letter is > ' ' and <= '~' and not ('#' or '$') ? letter : '_')
                );
                var count = uses[plain] = uses.GetValueOrDefault(plain) + 1;
                return count == 1 ? plain : $"{plain}#{count}";
            }),
        ];
    }

    private static string Number(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    // The solver's column is (x − origin) ÷ unit, so each origin moves to the right side.
    private double AtOrigin(int column) => names.Columns[column].Origin / names.Columns[column].Unit;

    private Interval LimitsOf(int row)
    {
        var shift = 0.0;
        foreach (var (column, weight) in program.RowAsLinear(row).Terms)
            shift += weight * AtOrigin(column);
        return names.Rows[row].Unit * (new Interval(program.RowLow[row], program.RowHigh[row]) + shift);
    }

    private void WriteRows(Interval[] limits)
    {
        text.Write($"ROWS\n N {Objective}\n");
        foreach (var (name, (low, high)) in rows.Zip(limits))
            text.Write($" {(low == high ? 'E' : double.IsFinite(low) ? 'G' : 'L')} {name}\n");
    }

    private void WriteColumns()
    {
        var entries = Array.ConvertAll(columns, _ => new List<(int Row, double Weight)>());
        for (var i = 0; i < rows.Length; i++)
        {
            foreach (var (column, weight) in program.RowAsLinear(i).Terms)
                entries[column].Add((i, weight * names.Rows[i].Unit));
        }

        text.Write("COLUMNS\n");
        var integers = program.IntegerColumns.ToHashSet();
        foreach (var (j, name) in columns.Index())
        {
            var unit = names.Columns[j].Unit;
            if (integers.Contains(j) && !integers.Contains(j - 1))
                text.Write(" MARKER 'MARKER' 'INTORG'\n");
            text.Write($" {name} {Objective} {Number(program.Cost[j] / unit)}\n");
            foreach (var (row, weight) in entries[j])
                text.Write($" {name} {rows[row]} {Number(weight / unit)}\n");
            if (integers.Contains(j) && !integers.Contains(j + 1))
                text.Write(" MARKER 'MARKER' 'INTEND'\n");
        }
    }

    // By convention the objective's right side is minus its constant.
    private void WriteRightSides(Interval[] limits)
    {
        var constant = program.Offset - program.Cost.Select((cost, j) => cost * AtOrigin(j)).Sum();
        text.Write($"RHS\n RHS {Objective} {Number(-constant)}\n");
        foreach (var (name, (low, high)) in rows.Zip(limits))
            text.Write($" RHS {name} {Number(double.IsFinite(low) ? low : high)}\n");
        text.Write("RANGES\n");
        foreach (
            var (name, range) in rows.Zip(limits).Where(row => row.Second.Width is > 0 and < double.PositiveInfinity)
        )
            text.Write($" RANGE {name} {Number(range.Width)}\n");
    }

    private void WriteBounds()
    {
        text.Write("BOUNDS\n");
        foreach (var (j, name) in columns.Index())
        {
            var (_, unit, origin) = names.Columns[j];
            var (low, high) = unit * new Interval(program.ColumnLow[j], program.ColumnHigh[j]) + origin;
            text.Write(double.IsFinite(low) ? $" LO BOUND {name} {Number(low)}\n" : $" MI BOUND {name}\n");
            text.Write(double.IsFinite(high) ? $" UP BOUND {name} {Number(high)}\n" : $" PL BOUND {name}\n");
        }
    }
}
