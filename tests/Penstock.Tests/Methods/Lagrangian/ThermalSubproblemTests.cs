using Penstock.Cases;
using Penstock.Methods.Lagrangian;
using Penstock.Methods.Thermal;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Tests.Methods.Thermal;

namespace Penstock.Tests.Methods.Lagrangian;

/// <summary>The dynamic program against every schedule in whole MW, each judged and priced by the audit.</summary>
public class ThermalSubproblemTests
{
    private const int Periods = 4;

    // Limits, ramps and the cost's corners are whole, and ramps limit differences, so some cheapest schedule is in
    // whole MW.
    [Fact]
    public void Equals_brute_force_on_a_convex_piecewise_linear_cost()
    {
        var feasible = 0;
        for (var seed = 0; seed < 120; seed++)
        {
            var (bound, own, cheapest) = Compare(seed, CostCurve.FromPoints((0, 6), (3, 15), (5, 27), (7, 45)));
            Assert.Equal(cheapest, bound, 1e-6);
            Assert.Equal(cheapest, own, 1e-6);
            feasible += double.IsFinite(cheapest) ? 1 : 0;
        }

        Assert.InRange(feasible, 90, 119);
    }

    // Rounding a power costs at most the parabola's sag over 1 MW, 0.5/4 an hour, for at most 8 hours.
    [Fact]
    public void Is_a_close_bound_on_a_quadratic_cost()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var (bound, own, cheapest) = Compare(seed, CostCurve.FromPolynomial(5, 2, 0.5));
            Assert.InRange(bound, cheapest - 1.01, cheapest);
            Assert.InRange(own, bound, bound + 0.01);
        }
    }

    [Fact]
    public void Is_a_bound_on_a_cost_that_is_neither_convex_nor_continuous()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var (bound, _, cheapest) = Compare(
                seed,
                CostCurve.FromPieces(new(0, new(4, 8, -0.6)), new(4, new(12, 1, 0.4)))
            );
            Assert.True(bound <= cheapest, $"Seed {seed}: {bound} is above {cheapest}.");
        }
    }

    // The program's minimum, the audited value of its own schedule, and the least such value by brute force. Each is
    // infinite if there is none.
    private static (double Bound, double Own, double Cheapest) Compare(int seed, CostCurve cost)
    {
        var random = new Random(seed);
        var (any, unit) = (double.PositiveInfinity, RandomUnits.Draw(random, Periods, cost));
        double[] steps = [.. Enumerable.Range(0, Periods).Select(_ => random.Pick(1.0, 1, 2))];
        AugmentedTerm[] terms =
        [
            .. steps.Select(hours => new AugmentedTerm(-hours * 13 * random.NextDouble())),
            .. steps.Select(_ => new AugmentedTerm(6 * random.NextDouble() - 3)),
        ];

        // With a service level and no demand, any supply is allowed.
        var indexedCase = new IndexedCase(
            new()
            {
                Periods = Periods,
                StepH = [.. steps],
                ServiceLevel = 0.5,
                Buses = [new()],
                ThermalUnits = [unit],
            }
        );
        double Value(double[] powers)
        {
            var report = Audit.Check(
                indexedCase,
                new()
                {
                    ThermalUnits = [new("T", [.. powers.Select(power => power > 0)], [.. powers])],
                    Buses = [new("system", [.. new double[Periods]])],
                }
            );
            return report.Passed
                ? report.Costs.Total
                    + powers
                        .Select((power, t) => terms[t].Price * power + (power > 0 ? terms[Periods + t].Price : 0))
                        .Sum()
                : any;
        }

        var cheapest = steps
            .Aggregate(new[] { Array.Empty<double>() }.AsEnumerable(), (heads, _) =>
                heads.SelectMany(head => new[] { 0, 2, 3, 4, 5, 6 }.Select(power => (double[])[.. head, power]))
            )
            .Min(Value);
        var program = new ThermalSubproblem(
            new FuelCurve(unit, unit.MaxMW),
            steps,
            new DuplicatedVariable[terms.Length]
        );
        terms.CopyTo(program.Terms, 0);
        return program.Solve()
            ? (program.Certify(0, TestContext.Current.CancellationToken), Value(program.PowerMW), cheapest)
            : (any, any, cheapest);
    }
}
