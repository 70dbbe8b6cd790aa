using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Tests.Solvers;

/// <summary>Our interior-point method, against programs solved by hand and against HiGHS's simplex method.</summary>
public class BarrierTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    // The cheap source gives its 4, and the dear one the other 6 and sets the price.
    [Fact]
    public void An_exact_solve_ends_on_the_limits_with_the_marginal_price()
    {
        var program = new LinearProgram();
        var (cheap, dear, unused) = (Source(program, 4, 20), Source(program, 50, 30), Source(program, 50, 70));
        var demand = program.Equal(cheap + dear + unused, 10);

        var optimum = Barrier(program).Solve()!;

        Assert.Equal(4, cheap.At(optimum.Columns));
        Assert.Equal(0, unused.At(optimum.Columns));
        Assert.Equal(6, dear.At(optimum.Columns), 1e-7);
        Assert.Equal(30, demand.Dual(optimum.Duals), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void It_agrees_with_the_simplex_method_and_its_duals_prove_that(int seed)
    {
        var program = Stores(seed, stores: 1 + seed, periods: 5 + 7 * seed);
        using var simplex = new LpSolver(program, Cancellation);
        var expected = simplex.Solve()!.Cost;

        var optimum = Barrier(program).Solve()!;

        Assert.Equal(expected, optimum.Cost, 1e-7 * Math.Abs(expected));
        Assert.InRange(program.BoundFrom(optimum.Duals).Bound, expected - 1e-6 * Math.Abs(expected), expected + 1e-6);
        Assert.All(Enumerable.Range(0, program.Rows), row =>
            Assert.InRange(program.Excess(row, optimum.Columns), 0, 1e-6)
        );
    }

    [Fact]
    public void The_threads_change_no_digit()
    {
        var program = Stores(seed: 1, stores: 40, periods: 150);

        var alone = Barrier(program).Solve()!;
        var shared = Barrier(program, threads: 4).Solve()!;

        Assert.Equal(alone.Columns, shared.Columns);
        Assert.Equal(alone.Duals, shared.Duals);
    }

    [Fact]
    public void Rows_that_repeat_each_other_and_a_free_column_do_no_harm()
    {
        var program = new LinearProgram();
        var (first, second) = (Source(program, 10, 1), Source(program, 10, 2));
        var free = program.Continuous(Interval.All);
        program.Equal(first + second, free);
        program.Equal(2 * first + 2 * second, 2 * free);
        program.Equal(free + 0.5 * first, 17);

        // first = 10 gives 15 of the 17, and second the rest.
        Assert.Equal(10 + 2 * 2, Barrier(program).Solve()!.Cost, 1e-6);
    }

    [Fact]
    public void An_infeasible_program_has_no_optimum_and_no_verdict()
    {
        var program = new LinearProgram();
        var (first, second) = (Source(program, 10, 1), Source(program, 10, 2));
        program.Within(first + second, Interval.AtLeast(12));
        program.AtMost(first + 2 * second, 13);
        var solver = Barrier(program);

        Assert.Null(solver.Solve());
        Assert.False(solver.ConfirmInfeasible());
    }

    // Without its lazy row the cheap source would give all 100, and without the lazy column the dearest would give 40.
    [Fact]
    public void Lazy_rows_and_columns_come_in_where_they_matter()
    {
        var program = new LinearProgram();
        var (cheap, lazy, dearest) = (Source(program, 100, 10), Source(program, 100, 50), Source(program, 100, 90));
        var idle = Enumerable.Range(0, 200).Select(_ => Source(program, 1, 500)).ToArray();
        program.Equal(cheap + lazy + dearest + Linear.Sum(idle), 100);
        program.Defer(program.Within(cheap, Interval.AtMost(60)), "limit", item: 7);
        program.Defer(program.Within(dearest, Interval.AtMost(80)), "limit", item: 8);
        program.LazyColumns.Add(lazy.Terms[0].Column);
        var solver = new BarrierSolver(program, Workers.One, Cancellation) { Scale = _ => 2600, Precision = 1e-7 };

        Assert.Equal(60 * 10 + 40 * 50, solver.Solve()!.Cost, 1e-2);
        Assert.Equal([7], solver.Needed.Items);
    }

    [Fact]
    public void A_spare_column_comes_in_where_there_is_no_solution_without_it()
    {
        var program = new LinearProgram();
        var (usual, spare) = (Source(program, 5, 1), Source(program, 5, 3));
        program.Equal(usual + spare, 7);
        program.SpareColumns.Add(spare.Terms[0].Column);

        Assert.Equal(5 + 2 * 3, Barrier(program).Solve()!.Cost, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(int.MaxValue)]
    public void Blocks_at_the_optimum_s_prices_prove_the_optimum_by_either_method(int barrierRows)
    {
        var program = Stores(seed: 3, stores: 6, periods: 30);
        using var simplex = new LpSolver(program, Cancellation);
        var optimum = simplex.Solve()!;
        using var blocks = new BlockSolver(program, program.CouplingDuals(optimum.Duals), Cancellation)
        {
            Workers = new(3),
            BarrierRows = barrierRows,
            Shortfall = (1e-6, optimum.Cost),
        };

        Assert.InRange(blocks.Solve()!.Cost, (1 - 1e-5) * optimum.Cost, optimum.Cost + 1e-6);
    }

    private static BarrierSolver Barrier(LinearProgram program, int threads = 1) =>
        new(program, new(threads), Cancellation)
        {
            Scale = optimum => Math.Max(1, Math.Abs(optimum.Cost)),
            Precision = 1e-9,
            IsExact = true,
        };

    private static Linear Source(LinearProgram program, double most, double price)
    {
        var amount = program.Continuous(new(0, most));
        program.AddCost(amount, price);
        return amount;
    }

    // Stores with ramps, some feeding the next, and three sources of rising cost that meet the rest of a demand.
    private static LinearProgram Stores(int seed, int stores, int periods)
    {
        var random = new Random(seed);
        var program = new LinearProgram();
        var releases = new Linear[stores][];
        for (var k = 0; k < stores; k++)
        {
            var size = 10 + 90 * random.NextDouble();
            var level = (Linear)size;
            releases[k] = new Linear[periods];
            for (var t = 0; t < periods; t++)
            {
                var release = releases[k][t] = program.Continuous(new(0, size));
                var next = program.Continuous(new(0, 3 * size));
                var arriving = k % 3 > 0 && t > 0 ? releases[k - 1][t - 1] : 0;
                program.Equal(next, level + arriving + size * random.NextDouble() - release - Source(program, 1e3, 0));
                if (t > 0)
                    program.Within(release - releases[k][t - 1], new(-size / 4, size / 3));
                level = next;
            }
        }

        for (var t = 0; t < periods; t++)
        {
            var demand = stores * (60 + 60 * random.NextDouble());
            var thermal =
                Source(program, 20 * stores, 20) + Source(program, 20 * stores, 45) + Source(program, demand, 900);
            program.Couple(program.Equal(thermal + Linear.Sum(releases.Select(store => store[t])), demand));
        }

        return program;
    }
}
