using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The fuel contracts. What is burnt is a part within the take-or-pay amount, which is paid for anyway, and a part
/// beyond it
/// at the price. The dual of that equation is the fuel's shadow price.
/// </summary>
internal sealed class ContractRows(Formulation model)
{
    // The part beyond has an end for the sake of the bound, but one too far out to set a price.
    private const double Room = 1.01;

    private readonly Problem problem = model.Problem;
    private readonly LinearSum[] burnt = [.. model.Case.FuelContracts.Select(_ => new LinearSum())];
    private readonly List<(Linear Drawn, Linear Slack, Row Row)> balances = [];

    /// <summary>The rows drawn + slack − burnt = 0.</summary>
    public IEnumerable<Row> Balances => balances.Select(balance => balance.Row);

    /// <summary>Adds what a thermal unit burns in an hour of a period.</summary>
    public void Burn(int unit, int period, Linear perHour) =>
        burnt[problem.ContractOf[unit]].Add(perHour, model.Hours(period));

    /// <param name="penalty">If given, each equation may be missed, at this price for the fuel of a MWh.</param>
    public void Close(double? penalty)
    {
        foreach (var (c, contract) in model.Case.FuelContracts.Index())
        {
            model.Program.Label("contract", contract.Name);
            var unit = problem.Scaling.ContractFuel(c);
            var slack = penalty is { } price ? model.Program.Slack(price / problem.FuelPerMWh(c), unit) : 0;
            model.AddCost(contract.CostOf(contract.Limits.Low));
            balances.Add(
                contract.ExactAmount is { } amount
                    ? AddExact(c, amount, slack, unit)
                    : AddTakeOrPay(c, contract, slack, unit)
            );
        }
    }

    public double[] ShadowPrices(double[] duals) => [.. Balances.Select(row => row.Dual(duals) + 0.0)];

    /// <summary>
    /// For each contract: what the dispatch truly burns less what the model draws, the slack, the amount drawn, and the
    /// shadow price.
    /// </summary>
    public IEnumerable<(double Miss, double Slack, double Amount, double Dual)> Misses(
        LpOptimum optimum,
        Dispatch dispatch
    )
    {
        double Burnt(int i, int t) =>
            dispatch.ThermalOn[i][t] ? model.Hours(t) * problem.Fuels[i].Burn!.At(dispatch.ThermalMW[i][t]) : 0;
        foreach (var (c, balance) in balances.Index())
        {
            var used = problem.BurnersOf(c).Sum(i => model.Periods.Sum(t => Burnt(i, t)));
            var drawn = balance.Drawn.At(optimum.Columns);
            yield return (used - drawn, balance.Slack.At(optimum.Columns), drawn, balance.Row.Dual(optimum.Duals));
        }
    }

    // burnt = exact_amount
    private (Linear, Linear, Row) AddExact(int c, double amount, Linear slack, double unit)
    {
        var form = new RowForm
        {
            Unit = unit,
            Couples = true,
            NeedsRow = true,
        };
        var (_, row) = model.Between(
            Kinds.ExactFuelLow,
            Kinds.ExactFuelHigh,
            c,
            problem.Periods - 1,
            burnt[c].Total - slack,
            new(amount, amount),
            form
        );
        return (amount, slack, row with { Unit = -row.Unit });
    }

    // burnt = prepaid + extra,   prepaid ≤ take_or_pay,   take_or_pay + extra ≤ max_amount
    private (Linear, Linear, Row) AddTakeOrPay(int c, FuelContract contract, Linear slack, double unit)
    {
        var program = model.Program;
        var most =
            Room * problem.IndexedCase.StepsH.Sum() * problem.BurnersOf(c).Sum(i => problem.Fuels[i].Burn!.Range.High)
            + unit;
        var prepaid = program.Continuous(new(0, contract.TakeOrPay), unit);
        var extra = model.Variable(new(0, double.PositiveInfinity), new(0, most), unit);
        model.AddCost(extra, contract.Price);
        model.Limit(Kinds.MaxFuel, c, problem.Periods - 1, contract.TakeOrPay + extra, new() { Unit = unit });
        return (prepaid + extra, slack, program.Couple(program.Equal(prepaid + extra + slack, burnt[c].Total, unit)));
    }
}
