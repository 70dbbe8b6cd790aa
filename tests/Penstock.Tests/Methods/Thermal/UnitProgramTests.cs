using Penstock.Cases;
using Penstock.Methods.Thermal;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Tests.Methods.Thermal;

public class UnitProgramTests
{
    private const int Periods = 5;

    // Limits, ramps and the cost's corners are whole, and ramps limit differences, so some cheapest schedule is in
    // whole MW.
    [Fact]
    public void Equals_brute_force_under_prices_for_power_and_reserve()
    {
        var (grid, cost, feasible) = (
            new double[] { 2, 3, 5, 6 },
            CostCurve.FromPoints((0, 6), (3, 15), (5, 27), (7, 45)),
            0
        );
        for (var seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            var unit = RandomUnits.Draw(random, Periods, cost);
            if (seed % 2 == 1)
                unit = unit.Disturbed(random, Periods);
            double[] steps = [.. Enumerable.Range(0, Periods).Select(_ => random.Pick(1.0, 1, 2))];
            var prices = Array.ConvertAll(steps, hours =>
                (Power: hours * (14 * random.NextDouble() - 2), Reserve: random.Pick(0, 6) * random.NextDouble())
            );
            var program = new UnitProgram(new FuelCurve(unit, unit.MaxMW), grid, steps);
            foreach (var (t, (power, reserve)) in prices.Index())
            {
                (program.ReachPrice[t], program.FixedOn[t]) = (
                    reserve,
                    random.Next(10) == 0 ? random.Pick(true, false) : null
                );
                for (var k = 0; k < grid.Length; k++)
                    program.PeriodCosts[t][k] = steps[t] * cost.PerHour(grid[k]) + (reserve - power) * grid[k];
            }

            var indexedCase = new IndexedCase(
                new()
                {
                    Periods = Periods,
                    StepH = [.. steps],
                    Buses = [new()],
                    ThermalUnits = [unit],
                }
            );
            (double Value, double[] HeadroomMW) Audited(double[] powers)
            {
                var ledger = new Ledger(indexedCase);
                ThermalRules.Check(
                    ledger,
                    new Schedule { ThermalUnits = [new("T", [.. powers.Select(power => power > 0)], [.. powers])] }
                );
                var value =
                    ledger.FuelCost
                    + ledger.SwitchingCost
                    - prices.Select((price, t) => price.Power * powers[t] + price.Reserve * ledger.HeadroomMW[t]).Sum();
                return (ledger.Violations.Count == 0 ? value : double.PositiveInfinity, ledger.HeadroomMW);
            }

            var cheapest = program
                .FixedOn.Aggregate(new[] { Array.Empty<double>() }.AsEnumerable(), (heads, held) =>
                    heads.SelectMany(head =>
                        new[] { 0, 2, 3, 4, 5, 6 }
                            .Where(power => held is null || held == power > 0)
                            .Select(power => (double[])[.. head, power])
                    )
                )
                .Min(powers => Audited(powers).Value);
            Assert.Equal(cheapest, program.Solve(), 1e-6);
            if (double.IsInfinity(cheapest))
                continue;
            feasible++;
            var (own, headroom) = Audited(program.PowerMW);
            Assert.Equal(cheapest, own, 1e-6);
            Assert.Equal(headroom, program.ReachMW.Zip(program.PowerMW, (reach, power) => reach - power), (a, b) =>
                Math.Abs(a - b) < 1e-6
            );
        }

        Assert.True(feasible > 50);
    }
}
