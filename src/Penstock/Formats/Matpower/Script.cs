namespace Penstock.Formats.Matpower;

/// <summary>
/// Runs the statements of a MATPOWER file: tables, names of columns, assignments of arithmetic, and if. Any other is
/// refused by its line.
/// </summary>
internal sealed class Script
{
    private const int MostFaults = 20;

    // What each of MATPOWER's index functions returns, in order, with the number wherever it is not one more than the
    // last.
    private static readonly Dictionary<string, string> Indices = new()
    {
        ["idx_bus"] =
            "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q "
            + "MU_VMAX MU_VMIN",
        ["idx_brch"] =
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST "
            + "ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX",
        ["idx_gen"] =
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 "
            + "PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        ["idx_cost"] = "PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST",
    };

    private readonly Dictionary<string, Table> variables = new[]
    {
        ("Inf", double.PositiveInfinity),
        ("inf", double.PositiveInfinity),
        ("NaN", double.NaN),
        ("nan", double.NaN),
        ("pi", Math.PI),
    }.ToDictionary(constant => constant.Item1, constant => Table.Of(1, constant.Item2));

    private readonly Tokens tokens;
    private readonly Expressions expressions;

    /// <summary>The line of each if that is running and has not ended.</summary>
    private readonly Stack<int> openIfs = [];
    private string? result;

    public Script(string text)
    {
        variables["true"] = Table.Of(1, 1) with { IsLogical = true };
        variables["false"] = Table.Of(1, 0) with { IsLogical = true };
        tokens = new(text);
        expressions = new(tokens, variables);
        while (!tokens.AtEnd && Faults.Count < MostFaults)
        {
            if (tokens.Take("\n") || tokens.Take(";") || tokens.Take(","))
                continue;
            try
            {
                var isCondition = tokens.Next.Text == "if";
                Statement();
                if (!isCondition && !tokens.AtEnd && tokens.Next.Text is not ("\n" or ";" or ","))
                    throw expressions.Unexpected();
            }
            catch (MalformedFileException fault)
            {
                Faults.Add(fault);

                // The rows of a spoilt table are not statements, so go on at the next line that starts with a name.
                while (!tokens.AtEnd && !(tokens.Take().Text == "\n" && tokens.Next.Kind == TokenKind.Name)) { }
            }
        }

        if (Faults.Count == 0 && openIfs.Count > 0)
            Faults.Add(Unended());
    }

    /// <summary>Each statement that could not be run.</summary>
    public List<MalformedFileException> Faults { get; } = [];

    /// <summary>A field of the case that the file returns; null if it has none.</summary>
    public Table? this[string field] => variables.GetValueOrDefault($"{result ?? "mpc"}.{field}");

    /// <summary>MATPOWER's names for what an index function returns, with their numbers.</summary>
    public static IEnumerable<(string Name, int Number)> IndexNames(string function)
    {
        var number = 0;
        foreach (var parts in Indices[function].Split(' ').Select(entry => entry.Split('=')))
            yield return (
                parts[0],
                number =
                    parts.Length > 1
                        ? int.Parse(parts[1], System.Globalization.CultureInfo.InvariantCulture)
                        : number + 1
            );
    }

    private void Statement()
    {
        if (result is null && tokens.Take("function"))
            Header();
        else if (tokens.Take("define_constants"))
            Define(Indices.Keys.SelectMany(IndexNames));
        else if (tokens.Take("["))
            NameColumns();
        else if (tokens.Next.Text == "if")
            EnterIf();
        else if (openIfs.Count > 0 && tokens.Next.Text is "elseif" or "else" or "end" or "endif")
            LeaveIf();
        else if (tokens.Take("end") || tokens.Take("endfunction") || tokens.Take("return"))
            Finish();
        else
            Assign();
    }

    // Moves to the first statement of the branch that runs, or past the end if none does.
    private void EnterIf()
    {
        openIfs.Push(tokens.Next.Line);
        while (tokens.Take("if") || tokens.Take("elseif"))
        {
            var condition = expressions.Evaluate();
            if (condition.Elements.Any() && condition.Elements.All(x => x != 0))
                return;
            SkipBranch();
        }

        if (!tokens.Take("else"))
            LeaveIf();
    }

    // Moves past the end, over the branches that do not run.
    private void LeaveIf()
    {
        while (tokens.Take().Text is "elseif" or "else")
            SkipBranch();
        openIfs.Pop();
    }

    // Stops at this if's next elseif, else or end. Between brackets, "end" is a subscript.
    private void SkipBranch()
    {
        var blocks = 0;
        var brackets = 0;
        for (; !tokens.AtEnd; tokens.Take())
        {
            switch (tokens.Next.Text)
            {
                case "(" or "[" or "{":
                    brackets++;
                    break;
                case ")" or "]" or "}":
                    brackets--;
                    break;
                case "if" or "for" or "while" or "switch" or "try" when brackets == 0:
                    blocks++;
                    break;
                case "elseif" or "else" or "end" or "endif" when brackets == 0 && blocks == 0:
                    return;
                case "end" or "endif" or "endfor" or "endwhile" or "endswitch" when brackets == 0:
                    blocks--;
                    break;
            }
        }

        throw Unended();
    }

    private MalformedFileException Unended() => new("this if has no end", openIfs.Peek());

    private void Header()
    {
        result = "mpc";
        if (tokens.Next.Text == "[")
            throw expressions.Fault("this is version 1 of the format, which returns its tables one by one");
        result = expressions.Path();
        expressions.Expect("=");
        expressions.Path();
        if (tokens.Take("("))
            expressions.Expect(")");
    }

    private void Finish()
    {
        var line = tokens.Next.Line;
        while (tokens.Next.Text is "\n" or ";" or "end" or "endfunction")
            tokens.Take();
        if (!tokens.AtEnd)
            throw new MalformedFileException("statements follow this end or return", line);
    }

    private void NameColumns()
    {
        List<string> names = [];
        while (!tokens.Take("]"))
        {
            if (!tokens.Take(","))
                names.Add(tokens.Take("~") ? "~" : expressions.Path());
        }

        expressions.Expect("=");
        if (!Indices.ContainsKey(tokens.Next.Text))
            throw expressions.Unexpected();
        Define(names.Zip(IndexNames(tokens.Take().Text), (name, index) => (name, index.Number)));
    }

    private void Define(IEnumerable<(string Name, int Number)> constants)
    {
        foreach (var (name, number) in constants)
            variables[name] = Table.Of(tokens.Next.Line, number);
    }

    private void Assign()
    {
        var path = expressions.Path();
        if (tokens.Next.Text == "(")
        {
            var table = expressions.Variable(path);
            var (rows, columns) = expressions.Subscripts(table);
            expressions.Expect("=");
            var value = expressions.Evaluate();
            if (rows.Length == 0 && value.Rows.Length == 0)
                return;
            if (value.Scalar is null && (value.Rows.Length, value.Width) != (rows.Length, columns.Length))
                throw expressions.Fault("the two sides differ in shape");
            foreach (var (i, row) in rows.Index())
            {
                foreach (var (j, column) in columns.Index())
                    table.Rows[row][column] = value.Scalar ?? value.Rows[i][j];
            }

            return;
        }

        if (!tokens.Take("="))
            throw expressions.Fault($"{Cases.Words.Quote(path)} does not start an assignment");
        if (tokens.Next is { Kind: TokenKind.Text } or { Text: "{" })
            PassLabels(path);
        else
            variables[path] = expressions.Evaluate();
    }

    // Text and cell arrays hold labels, such as the names of buses, on which no equation depends.
    private void PassLabels(string path)
    {
        variables.Remove(path);
        if (tokens.Take().Kind == TokenKind.Text)
            return;
        while (!tokens.Take("}"))
        {
            if (
                tokens.Next
                is not (
                    { Kind: TokenKind.Text or TokenKind.Number }
                    or { Text: "\n" or ";" or "," or "-" or "[" or "]" }
                )
            )
                throw expressions.Unexpected();
            tokens.Take();
        }
    }
}
