using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Methods.FixedHead;

/// <summary>
/// The problems of Kavitha and Ratchagar. Costs and water values were recomputed by an independent program.
/// </summary>
public class PaperTests
{
    public static TheoryData<string, double, double[]> Problems =>
        new()
        {
            { "1", 92_097.7364, [29.61852312] },
            { "2", 821.3149, [95.71772745, 49.31101685] },
            { "3", 47_985.7562, [9.29667494, 5.62689720] },
            { "3-as-printed", 49_472.8120, [9.43183498, 5.68729065] },
        };

    [Theory]
    [MemberData(nameof(Problems))]
    public void Newton_reaches_the_optimum_in_about_five_steps(string problem, double cost, double[] waterValues)
    {
        var solution = Newton.Solve(Problem(problem));
        Assert.Equal((SolveStatus.Optimal, "newton"), (solution.Status, solution.Method));
        Assert.InRange(solution.Iterations!.Value, 1, 6);
        Assert.Equal(cost, solution.Bound!.Value, 1e-7 * cost);
        Agree(solution, cost, 1e-7, waterValues, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void The_default_method_agrees(string problem, double cost, double[] waterValues) =>
        Agree(
            Scheduler.Solve(Problem(problem), cancellation: TestContext.Current.CancellationToken),
            cost,
            1e-5,
            waterValues,
            1e-3
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_row_of_the_papers_table_is_reproduced(int table)
    {
        var schedule = Newton.Solve(Problem($"{table}")).Schedule!;
        var hydro = schedule.HydroPlants.Select(plant => plant.Units[0]).ToList();
        foreach (var (t, row) in PaperTables.All[table - 1].Index())
        {
            double[] found =
            [
                .. hydro.Select(unit => unit.Flow[t]),
                .. hydro.Select(unit => unit.PowerMW[t]),
                .. schedule.ThermalUnits.Select(unit => unit.PowerMW[t]),
            ];
            Assert.Equal(row, found, (printed, exact) => Math.Abs(printed - exact) <= 1e-4);
        }
    }

    [Fact]
    public void Losses_give_the_cost_of_the_full_optimality_conditions()
    {
        // Newton's method on all 122 optimality conditions at once, in an independent program.
        var solution = Newton.Solve(Problem("losses"));
        Agree(solution, 51_985.52733, 1e-9, [9.303333477, 5.635451014], 1e-8);
        Assert.InRange(solution.Gap!.Value, 0, 1e-8);
    }

    internal static Case Problem(string name) =>
        name == "3-as-printed"
            ? Problem("3") with
            {
                Reservoirs = [Reservoir.ForWaterBudget("H1", 2500 - 25), Reservoir.ForWaterBudget("H2", 2100 - 21)],
            }
            : CaseReader.Read(Path.Combine(Repository.Root, "examples", $"fixed-head-{name}.yaml")).GetCaseOrThrow();

    private static void Agree(
        Solution solution,
        double cost,
        double costTolerance,
        double[] waterValues,
        double valueTolerance
    )
    {
        Assert.Equal(cost, solution.Costs!.Total, costTolerance * cost);
        foreach (var (expected, reservoir) in waterValues.Zip(solution.Schedule!.Reservoirs))
            Assert.All(reservoir.WaterValue, value => Assert.Equal(expected, value, valueTolerance * expected));
    }
}
