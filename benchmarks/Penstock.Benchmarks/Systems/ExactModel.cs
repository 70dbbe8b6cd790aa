using System.Globalization;
using System.Text;
using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// A case's true model as a polynomial program with a binary for each unit, in SCIP's PIP format. The linear part is
/// Penstock's.
/// </summary>
internal sealed class ExactModel
{
    private readonly Problem problem;
    private readonly SystemModel system;
    private readonly List<string> equations = [];

    public ExactModel(Case @case)
    {
        problem = new(new(@case));
        system = new(new(problem), problem.Ranges);
        for (var i = 0; i < problem.Fuels.Length; i++)
            AddThermal(i);
        foreach (var (r, t) in problem.Sites)
            AddSite(r, t);
        system.Close([]);
    }

    public LinearProgram Program => system.Program;

    public double GapScale(double[] columns) => system.GapScale(new(columns, [], Program.CostAt(columns)));

    public string Text()
    {
        var text = new StringBuilder().AppendLine(
            CultureInfo.InvariantCulture,
            $"Minimize\n cost: {Sum(Program.Cost.Index().Select(cost => (cost.Item, $"x{cost.Index}")))}\nSubject To"
        );
        for (var i = 0; i < Program.Rows; i++)
        {
            var row = Sum(
                Program.WeightsOf(i).ToArray().Zip(Program.ColumnsOf(i).ToArray(), (weight, j) => (weight, $"x{j}"))
            );
            if (double.IsFinite(Program.RowLow[i]))
                text.AppendLine(CultureInfo.InvariantCulture, $" low{i}: {row} >= {Program.RowLow[i]}");
            if (double.IsFinite(Program.RowHigh[i]))
                text.AppendLine(CultureInfo.InvariantCulture, $" high{i}: {row} <= {Program.RowHigh[i]}");
        }

        foreach (var (k, equation) in equations.Index())
            text.AppendLine(CultureInfo.InvariantCulture, $" physics{k}: {equation}");
        text.AppendLine("Bounds");
        for (var j = 0; j < Program.Columns; j++)
            text.AppendLine(
                CultureInfo.InvariantCulture,
                $" {Program.ColumnLow[j]} <= x{j} <= {Program.ColumnHigh[j]}"
            );
        return text.AppendLine("General")
            .AppendJoin('\n', Program.IntegerColumns.Select(j => $" x{j}"))
            .AppendLine("\nEnd")
            .ToString();
    }

    private static string Sum(IEnumerable<(double Weight, string Factors)> terms) =>
        string.Concat(
            terms
                .Where(term => term.Weight != 0)
                .DefaultIfEmpty((0, "x0"))
                .Select(term =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $" {(term.Item1 < 0 ? '-' : '+')} {Math.Abs(term.Item1)} {term.Item2}\n"
                    )
                )
        );

    // A column of its own, in the quantity's own units, for use in a polynomial.
    private Linear Named(Linear quantity)
    {
        var column = Program.Continuous(Program.RangeOf(quantity));
        Program.Equal(column, quantity);
        return column;
    }

    // A new column that equals a polynomial in two others.
    private Linear Of(BivariatePolynomial polynomial, Linear x, Linear y)
    {
        var value = Program.Continuous(polynomial.Enclosure(Program.RangeOf(x), Program.RangeOf(y)));
        static string Power(Linear quantity, int degree) => degree == 0 ? "" : $" x{quantity.Terms[0].Column}^{degree}";
        var terms = polynomial
            .Terms.Where(term => term.I + term.J > 0)
            .Select(term => (term.Value, Power(x, term.I) + Power(y, term.J)))
            .Append((-1, Power(value, 1)));
        equations.Add(string.Create(CultureInfo.InvariantCulture, $"{Sum(terms)} = {0 - polynomial.At(0, 0)}"));
        return value;
    }

    // The quantity while on, and zero while off.
    private Linear Switched(Linear quantity, Linear on) =>
        on.IsConstant ? on.Constant * quantity : Of(BivariatePolynomial.X * BivariatePolynomial.Y, quantity, on);

    private void AddThermal(int i) => system.AddThermal(i, (t, on) =>
        {
            var (fuel, cost) = (problem.Fuels[i], problem.Fuels[i].Unit.Cost.Pieces[0].Cost);
            var power = Program.Continuous(new(0, fuel.PowerMW.High));
            Program.AtMost(fuel.PowerMW.Low * on, power);
            Program.AddCost(
                Of(BivariatePolynomial.InX(cost.Plus(-cost.At(0))), power, 0) + cost.At(0) * on,
                problem.IndexedCase.StepsH[t]
            );
            return power;
        });

    private void AddSite(int r, int t)
    {
        var (headFunction, box, volume) = (
            problem.HeadFunctions[r],
            problem.Ranges.BoxAt(r, t),
            Named(system.Rivers.Volume[r][t])
        );
        var turbined = Program.Continuous(box.Turbined);
        var head = new Lazy<Linear>(() =>
            Named(
                Of(BivariatePolynomial.InX(headFunction.Reservoir.ForebayM.Polynomial!), volume, 0)
                    - Of(
                        BivariatePolynomial.InX(headFunction.Reservoir.Tailrace.LevelM.Polynomial!),
                        Named(turbined + (headFunction.Reservoir.SpillRaisesTailrace ? system.Rivers.Spill[r][t] : 0)),
                        0
                    )
            )
        );
        var flows = new LinearSum();
        foreach (var band in problem.BandsAt[r].SelectMany(band => Enumerable.Repeat(band, band.Turbine.Group.Count)))
        {
            var turbine = band.Turbine;
            var (on, setting) = (
                Program.Integer(
                    turbine.MinCount > 0 && problem.BandsAt[r].Count(other => other.Turbine == turbine) == 1 ? 1 : 0,
                    1
                ),
                Program.Continuous(band.Settings)
            );
            var output = Switched(
                Of(turbine.Output.Whole, setting, turbine.Dependence == Dependence.Head ? head.Value : volume),
                on
            );
            var (flow, power) = turbine.IsSetByPower
                ? (output, Switched(setting, on))
                : (Switched(setting, on), output);
            var limits = turbine.IsSetByPower ? band.Flows : band.Powers;
            Program.AtMost(limits.Low * on, output);
            Program.AtMost(output, limits.High * on);
            system.Plants.AddUnits(turbine, t, on, flow, power);
            flows.Add(flow);
        }

        Program.Equal(turbined, flows.Total);
    }
}
