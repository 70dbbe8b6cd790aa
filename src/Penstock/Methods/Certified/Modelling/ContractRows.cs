using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The fuel contracts. What is burnt is a part within the take-or-pay amount, which is paid for anyway, and a part
/// beyond it at the price.
/// The dual of that equation is the fuel's shadow price.
/// </summary>
internal sealed class ContractRows(Problem problem, LinearProgram program)
{
    private readonly LinearSum[] burnt = [.. problem.Case.FuelContracts.Select(_ => new LinearSum())];
    private readonly List<(Linear Drawn, Linear Slack, Row Row)> balances = [];

    /// <summary>Adds what a thermal unit burns in an hour of a period.</summary>
    public void Burn(int unit, int period, Linear perHour) =>
        burnt[problem.ContractOf[unit]].Add(perHour, problem.Topology.StepsH[period]);

    /// <param name="penalty">If given, each equation may be missed, at this price for the fuel of a MWh.</param>
    public void Close(double? penalty)
    {
        foreach (var (c, contract) in problem.Case.FuelContracts.Index())
        {
            program.Label("contract", c);
            var (unit, limits) = (problem.Scaling.ContractFuel(c), contract.Limits);
            var most =
                1.01 * problem.Topology.StepsH.Sum() * problem.BurnersOf(c).Sum(i => problem.Fuels[i].Burn!.Range.High)
                + unit;
            var prepaid = contract.ExactAmount ?? program.Continuous(new(0, contract.TakeOrPay), unit);
            var extra = contract.ExactAmount is null
                ? program.Continuous(new(0, Math.Min(most, limits.High - contract.TakeOrPay)), unit)
                : 0;
            program.AddCost(contract.CostOf(limits.Low) + contract.Price * extra);
            var slack = penalty is { } price ? program.Slack(price / problem.FuelPerMWh(c), unit) : 0;
            balances.Add(
                (prepaid + extra, slack, program.Couple(program.Equal(prepaid + extra + slack, burnt[c].Total, unit)))
            );
            if (contract.ExactAmount is null)
                problem.Marks?.Add(
                    null,
                    Kinds.MaxFuel,
                    c,
                    problem.Periods - 1,
                    extra,
                    new(0, limits.High - contract.TakeOrPay)
                );
            else
                problem.Marks?.Add(
                    Kinds.ExactFuelLow,
                    Kinds.ExactFuelHigh,
                    c,
                    problem.Periods - 1,
                    burnt[c].Total,
                    limits,
                    balances[^1].Row with
                    {
                        Unit = -unit,
                    }
                );
        }
    }

    public IEnumerable<Row> Balances => balances.Select(balance => balance.Row);

    public double[] ShadowPrices(double[] duals) => [.. balances.Select(balance => balance.Row.Dual(duals) + 0.0)];

    /// <summary>
    /// For each contract: what the dispatch truly burns less what the model draws, the slack, the amount drawn, and the
    /// shadow price.
    /// </summary>
    public IEnumerable<(double Miss, double Slack, double Amount, double Dual)> Misses(
        LpOptimum optimum,
        Dispatch dispatch
    ) =>
        balances.Select(
            (balance, c) =>
            {
                var used = problem
                    .Fuels.Index()
                    .Where(fuel => problem.ContractOf[fuel.Index] == c)
                    .Sum(fuel =>
                        problem
                            .Topology.StepsH.Select(
                                (hours, t) =>
                                    dispatch.ThermalOn[fuel.Index][t]
                                        ? hours * fuel.Item.Burn!.At(dispatch.ThermalMW[fuel.Index][t])
                                        : 0
                            )
                            .Sum()
                    );
                var drawn = balance.Drawn.At(optimum.Columns);
                return (used - drawn, balance.Slack.At(optimum.Columns), drawn, balance.Row.Dual(optimum.Duals));
            }
        );
}
