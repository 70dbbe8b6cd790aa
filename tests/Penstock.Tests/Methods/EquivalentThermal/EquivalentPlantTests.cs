using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Methods.EquivalentThermal;
using Penstock.Physics;

namespace Penstock.Tests.Methods.EquivalentThermal;

public class EquivalentPlantTests
{
    private static readonly EquivalentPlant Paper = EquivalentPlant.Of(
        CaseReader
            .Read(Path.Combine(Repository.Root, "examples", "equivalent-plant.yaml"))
            .GetCaseOrThrow()
            .ThermalUnits
    );

    [Fact]
    public void The_papers_fleet_has_its_seven_pieces()
    {
        // Section 6. The paper worked from unrounded inputs.
        (double FromMW, double C2)[] printed =
        [
            (0, 0.09803),
            (52.6829, 0.0141888),
            (85.9838, 0.00685166),
            (240.983, 0.00509155),
            (348.71, 0.000911324),
            (587.374, 0.000691106),
            (798.63, 0.000660452),
        ];
        Assert.Equal(printed.Length, Paper.Pieces.Length);
        foreach (var ((fromMW, c2), piece) in printed.Zip(Paper.Pieces))
        {
            Assert.Equal(fromMW, piece.FromMW, 1e-4 * fromMW);
            Assert.Equal(c2, piece.Cost.Coefficients[2], 3e-4 * c2);
        }
    }

    [Fact]
    public void The_papers_equivalent_has_a_continuous_value_and_slope()
    {
        foreach (var (left, right) in Paper.Pieces.Zip(Paper.Pieces.Skip(1)))
        {
            Assert.Equal(left.ToMW, right.FromMW);
            Assert.Equal(left.Cost.At(left.ToMW), right.Cost.At(left.ToMW), 1e-9);
            Assert.Equal(left.Cost.SlopeAt(left.ToMW), right.Cost.SlopeAt(left.ToMW), 1e-12);
        }
    }

    // By direct minimisation on the printed units, in an independent program.
    [Theory]
    [InlineData(30, 8048.517)]
    [InlineData(70, 8669.375)]
    [InlineData(150, 10103.509)]
    [InlineData(300, 13026.281)]
    [InlineData(450, 16149.854)]
    [InlineData(700, 21460.682)]
    [InlineData(1000, 27951.446)]
    public void The_papers_costs_are_within_the_reported_error(double loadMW, double cost)
    {
        Assert.Equal(cost, Paper.CostAt(loadMW), 0.02);
        Assert.Equal(cost, Paper.CostAt(loadMW), Paper.MaxError);
    }

    [Fact]
    public void The_papers_fleet_shares_1000_MW_at_equal_marginal_cost()
    {
        Assert.Equal(21.83501, Paper.MarginalCostAt(1000), 1e-5);
        Assert.Equal([106.497, 234.481, 659.022], Paper.Split(1000).Select(mw => Math.Round(mw, 3)));
    }

    [Fact]
    public void Random_fleets_agree_with_direct_minimisation()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var fleet = RandomFleets.Fleet(random, random.Next(1, 7));
            var plant = EquivalentPlant.Of(fleet);
            var top = Math.Min(plant.MaxMW, plant.MinMW + 900);
            foreach (var load in new[] { plant.MinMW, plant.MinMW + random.NextDouble() * (top - plant.MinMW), top })
            {
                var (least, split) = (Minimise(fleet, load), plant.Split(load));
                Assert.Equal(least, plant.CostAt(load), 1e-9 * least);
                Assert.Equal(least, fleet.Zip(split, (unit, mw) => unit.Cost.PerHour(mw)).Sum(), 1e-9 * least);
                Assert.Equal(load, split.Sum(), 1e-9);
                foreach (var (i, unit) in fleet.Index())
                {
                    Assert.InRange(split[i], unit.MinMW, unit.MaxMW + 1e-12);
                    if (plant.Distribution(i).LastOrDefault(piece => piece.FromMW <= load) is { } at)
                        Assert.Equal(split[i], at.PowerMW + at.Share * (load - at.FromMW), 1e-8);
                }
            }
        }
    }

    [Fact]
    public void Tied_linear_units_fill_in_proportion_and_an_upper_limit_makes_a_kink()
    {
        var plant = EquivalentPlant.Of([Unit("A", 100, 0, 10), Unit("B", 300, 0, 10), Unit("C", 50, 0, 30)]);
        Assert.Equal([(0, 400), (400, 450)], plant.Pieces.Select(piece => (piece.FromMW, piece.ToMW)));
        Assert.Equal([50.0, 150, 0], plant.Split(200));
        Assert.Equal([10, 30, 30], new[] { 399.0, 400, 450 }.Select(plant.MarginalCostAt));
        Assert.Equal(0, plant.MaxError);
        Assert.Throws<ArgumentOutOfRangeException>(() => plant.CostAt(451));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-9)]
    public void Polynomials_are_fitted_to_the_tolerance(double tolerance)
    {
        // P⁴ and 8·P⁴ share a load 2:1, so the least cost is (16 + 8)/81 of the load's fourth power.
        var plant = EquivalentPlant.Of([Unit("A", 10, 0, 0, 0, 0, 1), Unit("B", 5, 0, 0, 0, 0, 8)], tolerance);
        Assert.InRange(plant.MaxError, 1e-3 * tolerance * 15_000, 1.001 * tolerance * 15_000);
        for (var load = 0.0; load <= 15; load += 0.125)
            Assert.Equal(24 * Math.Pow(load, 4) / 81, plant.CostAt(load), plant.MaxError);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Any_convex_function_is_fitted(bool hasDerivative)
    {
        // Equal slopes put the first unit 1 MW above the second, so the least cost is 2·exp((load + 1)/2).
        var plant = EquivalentPlant.Of([Exponential("A", 0), Exponential("B", 1)]);
        Assert.InRange(plant.MaxError, 0, 1e-6);
        for (var load = 1.0; load <= 9; load += 0.37)
            Assert.Equal(2 * Math.Exp((load + 1) / 2), plant.CostAt(load), plant.MaxError);

        ConvexUnit Exponential(string name, double shift) =>
            ConvexUnit.FromFunction(
                name,
                0,
                5,
                mw => Math.Exp(mw + shift),
                hasDerivative ? mw => Math.Exp(mw + shift) : null
            );
    }

    [Fact]
    public void A_function_may_have_a_kink()
    {
        var plant = EquivalentPlant.Of([ConvexUnit.FromFunction("A", 0, 10, Cost, mw => mw < Math.PI ? 1 : 3)]);
        Assert.All(new[] { 1, Math.PI, 7 }, load => Assert.Equal(Cost(load), plant.CostAt(load), 1e-7));

        static double Cost(double mw) => Math.Max(mw, 3 * mw - 2 * Math.PI);
    }

    [Fact]
    public void Every_non_convex_unit_is_named_with_the_place()
    {
        ThermalUnit[] fleet =
        [
            Unit("good", 100, 0, 10),
            Unit("kink", 100) with
            {
                Cost = CostCurve.FromPoints((0, 0), (40, 800), (100, 1400)),
            },
            Unit("step", 100) with
            {
                Cost = CostCurve.FromPieces(new CostPiece(0, new(0, 10)), new CostPiece(60, new(50, 10))),
            },
            Unit("cubic", 100, 0, 20, -0.15, 0.001),
            Unit("concave", double.PositiveInfinity, 0, 20, -1e-9),
            Unit("endless", double.PositiveInfinity, 0, 1, 1, 1),
        ];
        var problems = Assert.Throws<UnsupportedCaseException>(() => EquivalentPlant.Of(fleet)).Problems;
        Assert.Equal(fleet.Skip(1).Select(unit => unit.Name), problems.Select(problem => problem.Item));
        string[] places =
        [
            "from 20 to 10 at 40 MW",
            "from 600 to 650 at 60 MW",
            "from 20 to 12.5 between 0 and 50 MW",
            "without end",
            "max_mw",
        ];
        Assert.All(places.Zip(problems), pair => Assert.Contains(pair.First, pair.Second.Message));
    }

    [Fact]
    public void Functions_that_are_not_convex_finite_and_continuous_are_refused()
    {
        Func<double, double>[] costs = [Math.Sin, mw => Math.Log(1 - mw), mw => mw < 2 ? mw : mw + 1];
        Assert.All(costs, cost =>
            Assert.Throws<UnsupportedCaseException>(() =>
                EquivalentPlant.Of([ConvexUnit.FromFunction("A", 0, 5, cost)])
            )
        );
    }

    private static ThermalUnit Unit(string name, double maxMW, params double[] cost) =>
        new()
        {
            Name = name,
            MaxMW = maxMW,
            Cost = CostCurve.FromPolynomial(cost),
        };

    // Moves power between two units at a time, by ternary search on their costs alone, until no pair gains.
    private static double Minimise(ThermalUnit[] fleet, double loadMW)
    {
        var mw = fleet.Select(unit => unit.MinMW).ToArray();
        for (var i = 0; i < mw.Length; i++)
            mw[i] += Math.Min(fleet[i].MaxMW - mw[i], loadMW - mw.Sum());
        for (var before = double.PositiveInfinity; Total() < before - 1e-10; )
        {
            before = Total();
            for (var i = 0; i < mw.Length; i++)
            {
                for (var k = 0; k < i; k++)
                    Trade(i, k);
            }
        }

        return Total();

        double Total() => fleet.Zip(mw, (unit, power) => unit.Cost.PerHour(power)).Sum();

        void Trade(int i, int k)
        {
            var both = mw[i] + mw[k];
            var (low, high) = (
                Math.Max(fleet[i].MinMW, both - fleet[k].MaxMW),
                Math.Min(fleet[i].MaxMW, both - fleet[k].MinMW)
            );
            while (high - low > 1e-11)
            {
                var (a, b) = (low + (high - low) / 3, high - (high - low) / 3);
                (low, high) = Cost(a) < Cost(b) ? (low, b) : (a, high);
            }

            (mw[i], mw[k]) = (low, both - low);

            double Cost(double power) => fleet[i].Cost.PerHour(power) + fleet[k].Cost.PerHour(both - power);
        }
    }
}
