using System.Globalization;
using Penstock.Cases;

namespace Penstock.Formats.Matpower;

/// <summary>
/// Evaluates MATLAB arithmetic on tables, by recursive descent. Anything else is a
/// <see cref="MalformedFileException"/>.
/// </summary>
internal sealed class Expressions(Tokens tokens, Dictionary<string, Table> variables)
{
    private const int MostDepth = 50;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private static readonly Dictionary<string, Func<double, bool>> Predicates = new()
    {
        ["isinf"] = double.IsInfinity,
        ["isnan"] = double.IsNaN,
        ["isfinite"] = double.IsFinite,
    };

    // The operators that give truth values, from the loosest binding to the tightest.
    private static readonly string[][] LogicalOperators =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["&"],
        ["==", "~=", "!=", "<", "<=", ">", ">="],
    ];

    private int depth;
    private long cells;

    /// <summary>A whole expression.</summary>
    public Table Evaluate() => Logical(0);

    /// <param name="inRow">Between brackets, "1 -2" is two elements, and so is "a (1)".</param>
    private Table Sum(bool inRow = false)
    {
        var sum = Product(inRow);
        while (tokens.Next.Text is "+" or "-" && !(inRow && tokens.Next.FollowsSpace && !tokens.AfterNext.FollowsSpace))
            sum = Apply(sum, tokens.Take(), Product(inRow));
        return sum;
    }

    /// <summary>A name with its fields, such as mpc.bus.</summary>
    public string Path()
    {
        var path = tokens.Next.Kind == TokenKind.Name ? tokens.Take().Text : throw Unexpected();
        for (var fields = 1; tokens.Take("."); fields++)
            path +=
                "."
                + (tokens.Next.Kind == TokenKind.Name && fields < MostDepth ? tokens.Take().Text : throw Unexpected());
        return path;
    }

    public Table Variable(string path) =>
        variables.GetValueOrDefault(path)
        ?? throw Fault(
            $"{Words.Quote(path)} is not a table or number given above, nor a function that Penstock evaluates"
        );

    /// <summary>"(rows, columns)" within a table, counted from 0.</summary>
    public (int[] Rows, int[] Columns) Subscripts(Table table)
    {
        Expect("(");
        var rows = Subscript(table.Rows.Length);
        Expect(",");
        var columns = Subscript(table.Width);
        Expect(")");
        Spend(rows.Length, columns.Length);
        return (rows, columns);
    }

    public void Expect(string symbol)
    {
        if (!tokens.Take(symbol))
            throw Unexpected();
    }

    public MalformedFileException Unexpected() =>
        Fault(
            tokens.AtEnd ? "the file ends too early"
            : tokens.Next.Text == "\n" ? "the line ends too early"
            : $"{Words.Quote(tokens.Next.Text)} is not expected here"
        );

    public MalformedFileException Fault(string what) => new(what, tokens.Next.Line);

    private Table Logical(int level)
    {
        if (level == LogicalOperators.Length)
            return Sum();
        var value = Logical(level + 1);
        while (LogicalOperators[level].Contains(tokens.Next.Text))
            value = Apply(value, tokens.Take(), Logical(level + 1)) with { IsLogical = true };
        return value;
    }

    private Table Truth(Table table, Func<double, bool> holds) =>
        Counted(table).Map(x => holds(x) ? 1 : 0) with
        {
            IsLogical = true,
        };

    // MATLAB's find: the places, from 1, of the elements that are not zero.
    private Table Find(Table table)
    {
        double[][] places =
        [
            .. Counted(table).Elements.Index().Where(x => x.Item != 0).Select(x => new double[] { x.Index + 1 }),
        ];
        return new(places, Array.ConvertAll(places, _ => tokens.Next.Line));
    }

    private Table Product(bool inRow)
    {
        var product = Signed(() => Power(inRow));
        while (tokens.Next.Text is "*" or "/" or ".*" or "./")
            product = Apply(product, tokens.Take(), Signed(() => Power(inRow)));
        return product;
    }

    private Table Signed(Func<Table> operand)
    {
        Stack<string> signs = [];
        while (tokens.Next.Text is "+" or "-" or "~" or "!")
            signs.Push(tokens.Take().Text);
        var value = operand();
        foreach (var sign in signs)
        {
            value = sign is "~" or "!"
                ? Truth(value, x => x == 0)
                : Counted(value).Map(x => sign == "-" ? -x : x) with
                {
                    IsLogical = false,
                };
        }

        return value;
    }

    private Table Power(bool inRow)
    {
        var power = Operand(inRow);
        while (tokens.Next.Text is "^" or ".^")
            power = Apply(power, tokens.Take(), Signed(() => Operand(inRow)));
        return power;
    }

    private Table Operand(bool inRow)
    {
        var line = tokens.Next.Line;
        if (tokens.Next.Kind == TokenKind.Number)
        {
            var isNumber = double.TryParse(
                tokens.Next.Text.Replace('d', 'e').Replace('D', 'e'),
                CultureInfo.InvariantCulture,
                out var number
            );
            return isNumber && tokens.Take() is var _ ? Table.Of(line, number) : throw Unexpected();
        }

        try
        {
            if (++depth > MostDepth)
                throw Fault("the brackets are nested too deeply");
            if (tokens.Take("["))
                return Literal();
            if (tokens.Next.Text == "(")
                return Parenthesised();
            var path = Path();
            if (!variables.ContainsKey(path) && Functions.TryGetValue(path, out var function))
                return Counted(Parenthesised()).Map(function) with { IsLogical = false };
            if (!variables.ContainsKey(path) && Predicates.TryGetValue(path, out var holds))
                return Truth(Parenthesised(), holds);
            if (!variables.ContainsKey(path) && path == "find")
                return Find(Parenthesised());
            var table = Variable(path);
            if (tokens.Next.Text != "(" || (inRow && tokens.Next.FollowsSpace))
                return Counted(table).Map(x => x);
            var (rows, columns) = Subscripts(table);
            return new(
                [.. rows.Select(i => Array.ConvertAll(columns, j => table.Rows[i][j]))],
                Array.ConvertAll(rows, i => table.Lines[i])
            )
            {
                IsLogical = table.IsLogical,
            };
        }
        finally
        {
            depth--;
        }
    }

    private Table Parenthesised()
    {
        Expect("(");
        var inner = Evaluate();
        Expect(")");
        return inner;
    }

    private Table Literal()
    {
        var (rows, lines) = (new List<double[]>(), new List<int>());
        while (!tokens.Take("]"))
        {
            if (tokens.Take(";") || tokens.Take("\n"))
                continue;
            var (row, line) = (new List<double>(), tokens.Next.Line);
            while (tokens.Next.Text is not (";" or "\n" or "]"))
            {
                row.Add(Sum(inRow: true).Scalar ?? throw Fault("an element of a table must be one number"));
                if (!tokens.Take(",") && !tokens.Next.FollowsSpace && tokens.Next.Text is not (";" or "]"))
                    throw Unexpected();
            }

            if (rows.Count > 0 && row.Count != rows[0].Length)
                throw new MalformedFileException(
                    $"this row has {Words.Count(row.Count, "value")}, but the table's first has {rows[0].Length}",
                    line
                );
            rows.Add([.. row]);
            lines.Add(line);
        }

        return new([.. rows], [.. lines]);
    }

    // Subscripts multiply sizes, and each statement may copy a whole table, so a short file could otherwise compute for
    // hours.
    private void Spend(long rows, long columns)
    {
        if ((cells += (rows + 1) * (columns + 1)) > FileLimits.CellsComputed)
            throw Fault($"the file computes more than {FileLimits.CellsComputed} values");
    }

    private Table Counted(Table table)
    {
        Spend(table.Rows.Length, table.Width);
        return table;
    }

    private int[] Range(int from, int count)
    {
        Spend(count, 0);
        return [.. Enumerable.Range(from, count)];
    }

    private int[] Subscript(int count)
    {
        if (tokens.Take(":"))
            return Range(0, count);
        var first = Places();
        if (!tokens.Take(":"))
            return first;
        return (first, Places()) is ([var from], [var to])
            ? Range(from, Math.Max(0, to - from + 1))
            : throw Fault("a range goes from one number to another");

        int[] Places()
        {
            if (tokens.Take("end") && count > 0)
                return [count - 1];
            var subscript = Evaluate();
            return [.. (subscript.IsLogical ? Find(subscript) : subscript).Elements.Select(Place)];
        }

        int Place(double x) =>
            double.IsInteger(x) && x >= 1 && x <= count
                ? (int)x - 1
                : throw Fault($"the subscript {Words.Number(x)} is not from 1 to {count}");
    }

    private Table Apply(Table left, Token symbol, Table right)
    {
        var isMatrixAlgebra = symbol.Text switch
        {
            "*" => left.Scalar is null && right.Scalar is null,
            "/" => right.Scalar is null,
            "^" => left.Scalar is null || right.Scalar is null,
            _ => false,
        };
        if (isMatrixAlgebra)
            throw Fault($"{symbol.Text} between these tables is matrix algebra");
        var result = Counted(left).With(Counted(right), (a, b) => Apply(a, symbol.Text, b));
        return (result ?? throw Fault("the tables differ in shape")) with { IsLogical = false };
    }

    private static double Apply(double a, string symbol, double b) =>
        symbol switch
        {
            "+" => a + b,
            "-" => a - b,
            "*" or ".*" => a * b,
            "/" or "./" => a / b,
            "^" or ".^" => Math.Pow(a, b),
            _ => Holds(a, symbol, b) ? 1 : 0,
        };

    private static bool Holds(double a, string symbol, double b) =>
        symbol switch
        {
            "|" or "||" => a != 0 || b != 0,
            "&" or "&&" => a != 0 && b != 0,
            "==" => a == b,
            "<" => a < b,
            "<=" => a <= b,
            ">" => a > b,
            ">=" => a >= b,
            _ => a != b,
        };
}
