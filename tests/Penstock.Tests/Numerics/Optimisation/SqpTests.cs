using Penstock.Numerics;
using Penstock.Numerics.Optimisation;
using Complex = System.Numerics.Complex;

namespace Penstock.Tests.Numerics.Optimisation;

public class SqpTests
{
    private static readonly Interval Free = Interval.AtLeast(double.NegativeInfinity);

    // Hock and Schittkowski, Test Examples for Nonlinear Programming Codes: each problem with its standard start and
    // published optimum.
    private static readonly Dictionary<int, (Program Program, double[] Start, double Optimum)> HockSchittkowski = new()
    {
        [1] = (
            new([Free, Interval.AtLeast(-1.5)], 0, x => [100 * Square(x[1] - x[0] * x[0]) + Square(1 - x[0])]),
            [-2, 1],
            0
        ),
        [6] = (new([Free, Free], 1, x => [Square(1 - x[0]), 10 * (x[1] - x[0] * x[0])]), [-1.2, 1], 0),
        [7] = (
            new([Free, Free], 1, x => [Log(1 + x[0] * x[0]) - x[1], Square(1 + x[0] * x[0]) + x[1] * x[1] - 4]),
            [2, 2],
            -Math.Sqrt(3)
        ),
        [14] = (
            new([Free, Free], 1, x =>
                [Square(x[0] - 2) + Square(x[1] - 1), x[0] - 2 * x[1] + 1, x[0] * x[0] / 4 + x[1] * x[1] - 1]
            ),
            [2, 2],
            9 - 2.875 * Math.Sqrt(7)
        ),
        [35] = (
            new([.. Enumerable.Repeat(Interval.AtLeast(0), 3)], 0, x =>
                [
                    9
                        - 8 * x[0]
                        - 6 * x[1]
                        - 4 * x[2]
                        + 2 * x[0] * x[0]
                        + 2 * x[1] * x[1]
                        + x[2] * x[2]
                        + 2 * x[0] * x[1]
                        + 2 * x[0] * x[2],
                    x[0] + x[1] + 2 * x[2] - 3,
                ]
            ),
            [0.5, 0.5, 0.5],
            1.0 / 9
        ),
        [39] = (
            new([Free, Free, Free, Free], 2, x =>
                [-x[0], x[1] - x[0] * x[0] * x[0] - x[2] * x[2], x[0] * x[0] - x[1] - x[3] * x[3]]
            ),
            [2, 2, 2, 2],
            -1
        ),
        [43] = (
            new([Free, Free, Free, Free], 0, x =>
                [
                    x[0] * x[0]
                        + x[1] * x[1]
                        + 2 * x[2] * x[2]
                        + x[3] * x[3]
                        - 5 * x[0]
                        - 5 * x[1]
                        - 21 * x[2]
                        + 7 * x[3],
                    x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] + x[0] - x[1] + x[2] - x[3] - 8,
                    x[0] * x[0] + 2 * x[1] * x[1] + x[2] * x[2] + 2 * x[3] * x[3] - x[0] - x[3] - 10,
                    2 * x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + 2 * x[0] - x[1] - x[3] - 5,
                ]
            ),
            [0, 0, 0, 0],
            -44
        ),
        [71] = (
            new([.. Enumerable.Repeat(new Interval(1, 5), 4)], 1, x =>
                [
                    x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
                    x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] - 40,
                    25 - x[0] * x[1] * x[2] * x[3],
                ]
            ),
            [1, 5, 5, 1],
            17.0140173
        ),
        [100] = (
            new([.. Enumerable.Repeat(Free, 7)], 0, x =>
                [
                    Square(x[0] - 10)
                        + 5 * Square(x[1] - 12)
                        + Square(x[2] * x[2])
                        + 3 * Square(x[3] - 11)
                        + 10 * Square(x[4] * x[4] * x[4])
                        + 7 * x[5] * x[5]
                        + Square(x[6] * x[6])
                        - 4 * x[5] * x[6]
                        - 10 * x[5]
                        - 8 * x[6],
                    2 * x[0] * x[0] + 3 * Square(x[1] * x[1]) + x[2] + 4 * x[3] * x[3] + 5 * x[4] - 127,
                    7 * x[0] + 3 * x[1] + 10 * x[2] * x[2] + x[3] - x[4] - 282,
                    23 * x[0] + x[1] * x[1] + 6 * x[5] * x[5] - 8 * x[6] - 196,
                    4 * x[0] * x[0] + x[1] * x[1] - 3 * x[0] * x[1] + 2 * x[2] * x[2] + 5 * x[5] - 11 * x[6],
                ]
            ),
            [1, 2, 0, 4, 0, 1, 1],
            680.6300573
        ),
    };

    public static TheoryData<int> Numbers => [.. HockSchittkowski.Keys];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void Reaches_the_published_optimum_of_a_Hock_Schittkowski_problem(int number)
    {
        var (program, start, optimum) = HockSchittkowski[number];
        var outcome = new Sqp(7, 4).Minimise(program, [.. start]);
        Assert.True(outcome.Converged, $"{outcome}");
        Assert.Equal(optimum, outcome.Value, 2e-7);
    }

    // On the unit circle, 2·(x² + y² − 1) − x is least at (1, 0). A full step from nearby raises both the objective and
    // the violation.
    [Fact]
    public void The_correction_keeps_full_steps_on_the_example_of_Maratos()
    {
        double[] x = [Math.Cos(0.3), Math.Sin(0.3)];
        var outcome = new Sqp(2, 1).Minimise(
            new Program([Free, Free], 1, x =>
                [2 * (x[0] * x[0] + x[1] * x[1] - 1) - x[0], x[0] * x[0] + x[1] * x[1] - 1]
            ),
            x
        );
        Assert.Equal(1, x[0], 1e-8);
        Assert.InRange(outcome.Corrections, 1, 5);
        Assert.InRange(outcome.Iterations, 1, 5);
    }

    [Fact]
    public void Reports_the_violation_of_a_program_without_a_solution()
    {
        var outcome = new Sqp(1, 1).Minimise(new Program([new(0, 1)], 0, x => [x[0], 4 - x[0] * x[0]]), [0.5]);
        Assert.False(outcome.Converged);
        Assert.InRange(outcome.Violation, 3, 3.75);
    }

    // For a convex program the Karush-Kuhn-Tucker conditions prove optimality.
    [Fact]
    public void The_quadratic_solver_meets_the_optimality_conditions_of_random_programs()
    {
        const int N = 4,
            Rows = 9,
            Equalities = 1;
        var (random, qp) = (new Random(1), new ActiveSetQp(N, Rows));
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 2 * random.NextDouble() - 1)];
        for (var trial = 0; trial < 300; trial++)
        {
            var (root, gradient, rows, inside) = (Draw(N * N), Draw(N), Draw(Rows * N), Draw(N));
            double[] matrix =
            [
                .. Enumerable
                    .Range(0, N * N)
                    .Select(e =>
                        Dense.Dot(root.AsSpan(e / N * N, N), root.AsSpan(e % N * N)) + (e / N == e % N ? 0.01 : 0)
                    ),
            ];
            double[] limits =
            [
                .. Enumerable
                    .Range(0, Rows)
                    .Select(i => Dense.Dot(inside, rows.AsSpan(i * N)) + (i < Equalities ? 0 : random.NextDouble())),
            ];
            var (step, multipliers) = (new double[N], new double[Rows]);
            Assert.True(qp.Factor(matrix, N) && qp.Solve(gradient, rows, limits, Equalities, step, multipliers));
            for (var j = 0; j < N; j++)
                Assert.Equal(
                    0,
                    Dense.Dot(step, matrix.AsSpan(j * N))
                        + gradient[j]
                        + multipliers.Select((value, i) => value * rows[i * N + j]).Sum(),
                    1e-8
                );
            for (var i = 0; i < Rows; i++)
            {
                var slack = limits[i] - Dense.Dot(step, rows.AsSpan(i * N));
                Assert.Equal(0, i < Equalities ? slack : Math.Min(slack, multipliers[i]), 1e-8);
            }
        }
    }

    private static Complex Square(Complex x) => x * x;

    private static Complex Log(Complex x) => new(Math.Log(x.Real), x.Imaginary / x.Real);

    // The functions are the objective and then the constraints. A tiny imaginary step gives their derivatives to full
    // precision.
    private sealed class Program(Interval[] limits, int equalities, Func<Complex[], Complex[]> functions)
        : INonlinearProgram
    {
        public ReadOnlySpan<Interval> Limits => limits;

        public int Constraints => functions(new Complex[limits.Length]).Length - 1;

        public int Equalities => equalities;

        public double Evaluate(
            ReadOnlySpan<double> x,
            Span<double> gradient,
            Span<double> constraints,
            Span<double> jacobian
        )
        {
            Complex[] values = [];
            for (var j = 0; j < x.Length; j++)
            {
                values = functions([.. x.ToArray().Select((value, k) => new Complex(value, k == j ? 1e-30 : 0))]);
                gradient[j] = values[0].Imaginary * 1e30;
                for (var i = 0; i < constraints.Length; i++)
                    (constraints[i], jacobian[i * x.Length + j]) = (values[i + 1].Real, values[i + 1].Imaginary * 1e30);
            }

            return values[0].Real;
        }
    }
}
