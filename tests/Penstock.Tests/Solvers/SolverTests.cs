using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Tests.Solvers;

/// <summary>What we rely on in HiGHS's C API, on programs solved by hand.</summary>
public class SolverTests
{
    // As large as a national future cost.
    private const double Offset = 1e11;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void A_dual_is_the_change_of_cost_as_a_limit_rises()
    {
        var (program, need) = Cover();
        using var solver = new LpSolver(program, Cancellation);
        var optimum = solver.Solve()!;
        Assert.Equal(Offset + 3 * 1 + 5 * 1.5, optimum.Cost, 1e-4);
        Assert.Equal(2.5, need.Dual(optimum.Duals), 1e-9);
        Assert.InRange(program.BoundFrom(optimum.Duals).Bound, optimum.Cost - 1e-2, optimum.Cost);
    }

    // Whole numbers need three units: one at 3 and two at 5.
    [Theory]
    [InlineData(double.PositiveInfinity, 13)]
    [InlineData(14, 13)]
    [InlineData(12, 12)]
    public void A_search_is_bounded_by_its_optimum_and_by_its_cutoff(double cutoff, double bound)
    {
        var outcome = new MipSolver(Cover().Program)
        {
            MaxWork = 1,
            Tolerance = 1e-6,
            Cutoff = Offset + cutoff,
        }.Solve(Cancellation);
        Assert.True(outcome.Finished);
        Assert.Equal(Offset + bound, outcome.Bound, 1e-4);
    }

    [Fact]
    public void Whole_numbers_alone_can_be_infeasible()
    {
        var program = new LinearProgram();
        program.Equal(2 * program.Integer(0, 9) + 4 * program.Integer(0, 9), 7);
        using var solver = new LpSolver(program, Cancellation);
        Assert.NotNull(solver.Solve());
        Assert.Equal(
            double.PositiveInfinity,
            new MipSolver(program) { MaxWork = 1, Tolerance = 1e-6 }
                .Solve(Cancellation)
                .Bound
        );
    }

    [Fact]
    public void An_unbounded_program_is_not_called_infeasible()
    {
        var (program, _) = Cover();
        var free = program.Continuous(Interval.AtLeast(0));
        program.AtMost(program.Integer(0, 1), free);
        program.AddCost(free, -1);
        AssertNoVerdict(program);
    }

    [Theory]
    [InlineData(double.NaN, 1, 1)]
    [InlineData(1e20, 1, 1)]
    [InlineData(1, double.NaN, 1)]
    [InlineData(1, 1e16, 1)]
    [InlineData(1, 1, double.NaN)]
    public void Numbers_that_the_solver_would_misread_give_no_verdict(double cost, double weight, double least)
    {
        var (program, _) = Cover();
        var (x, y) = (program.Continuous(new(0, 5)), program.Continuous(new(0, 0.5)));
        program.Cost[^2] = cost;
        program.Within(new(0, [(x.Terms[0].Column, weight), y.Terms[0]]), Interval.AtLeast(least));
        AssertNoVerdict(program);
    }

    private static void AssertNoVerdict(LinearProgram program)
    {
        using var solver = new LpSolver(program, Cancellation);
        Assert.Null(solver.Solve());
        Assert.False(solver.ConfirmInfeasible());
        Assert.Equal(MipOutcome.Failed, new MipSolver(program) { MaxWork = 1, Tolerance = 1e-6 }.Solve(Cancellation));
    }

    // min 3x + 5y with 2x + 2y ≥ 5 and x ≤ 1
    private static (LinearProgram Program, Row Need) Cover()
    {
        var program = new LinearProgram();
        var (x, y) = (program.Integer(0, 1), program.Integer(0, 9));
        program.AddCost(3 * x + 5 * y + Offset);
        return (program, program.Within(2 * x + 2 * y, Interval.AtLeast(5), unit: 10));
    }
}
