using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Physics;

public class PhysicsTests
{
    // Periods of 1, 2 and 0.5 h release 10, 20 and 40. Before them the flow was 4 in the last hour, and 2 earlier.
    [Theory]
    [InlineData(0, 10, 20, 40)]
    [InlineData(0.25, 0.25 * 4 + 0.75 * 10, (0.25 * 10 + 1.75 * 20) / 2, (20 + 40) / 2)]
    [InlineData(1, 4, (10 + 20) / 2, 20)]
    [InlineData(1.5, (2 + 4) / 2, (0.5 * 4 + 10 + 0.5 * 20) / 2, 20)]
    [InlineData(3.25, 2, (1.25 * 2 + 0.75 * 4) / 2, (4 + 10) / 2)]
    [InlineData(100, 2, 2, 2)]
    public void An_arrival_is_the_shifted_flow_averaged_over_the_period(
        double travelH,
        double first,
        double second,
        double third
    )
    {
        var delay = new RiverDelay([1, 2, 0.5], travelH, new([2, 4], [1]));

        Assert.Equal(
            [first, second, third],
            Enumerable.Range(0, 3).Select(t => Math.Round(delay.Arrival(t, [10, 20, 40]), 12))
        );
    }

    [Fact]
    public void Without_a_past_nothing_is_on_its_way() =>
        Assert.Equal(5, new RiverDelay([1, 1], 1.5, new([], [])).Arrival(1, [10, 20]), 1e-12);

    // 100 + 0.02 q − 0.00001 q² peaks at q = 1000, at 110 m.
    [Theory]
    [InlineData(500, 107.5)]
    [InlineData(1000, 110)]
    [InlineData(5000, 110)]
    public void A_tailrace_is_held_beyond_its_first_maximum(double flow, double level) =>
        Assert.Equal(level, new Tailrace(new(100, 0.02, -1e-5)).LevelAt(flow), 1e-9);

    [Fact]
    public void A_dip_before_the_maximum_does_not_hold_a_tailrace()
    {
        // The slope −(q − 1)(q − 3) has its minimum at 1 and its maximum at 3.
        Assert.Equal(3, new Tailrace(new(0, -3, 2, -1.0 / 3)).HeldBeyondFlow, 1e-9);
        Assert.Equal(double.PositiveInfinity, new Tailrace(new(0, -3, 2)).HeldBeyondFlow);
    }

    [Fact]
    public void A_polynomial_cost_starts_with_its_constant() =>
        Assert.Equal(100 + 400 + 200, CostCurve.FromPolynomial(100, 20, 0.5).PerHour(20));

    [Theory]
    [InlineData(5, 50)]
    [InlineData(15, 150)]
    [InlineData(30, 400)]
    [InlineData(50, 800)]
    public void Cost_points_are_joined_and_continued_by_straight_lines(double mw, double cost) =>
        Assert.Equal(cost, CostCurve.FromPoints((10, 100), (20, 200), (40, 600)).PerHour(mw), 1e-9);

    [Theory]
    [InlineData(5, 10)]
    [InlineData(49, 98)]
    [InlineData(50, 1050)]
    public void A_cost_piece_holds_from_its_start(double mw, double cost) =>
        Assert.Equal(
            cost,
            CostCurve.FromPieces(new CostPiece(10, new(0, 2)), new CostPiece(50, new(1000, 1))).PerHour(mw)
        );

    [Fact]
    public void A_hill_curve_takes_its_coefficients_in_order()
    {
        // h = 51 − 0.01 × 10² = 50; η = 0.1 + 0.2 + 0.5 + 0.05 − 0.01 − 0.025 = 0.815; P = 0.00981 × 0.815 × 50 × 10.
        var (head, efficiency, power) = new HillCurve(new(0.1, 0.02, 0.01, 1e-4, -1e-4, -1e-5), HeadLoss: 0.01).At(
            10.0,
            51.0
        );

        Assert.Equal([50, 0.815, 3.997575], new[] { head, efficiency, power }.Select(value => Math.Round(value, 12)));
    }

    // A foot is 0.3048 m, and an acre 43,560 square feet.
    [Theory]
    [InlineData("hm3", "m3/s", 0.0036, 1)]
    [InlineData("m3", "m3/h", 1, 1.0 / 3600)]
    [InlineData("1e4m3", "hm3/h", 100, 1e6 / 3600)]
    [InlineData("Mft3", "cfs", 0.0036, 0.3048 * 0.3048 * 0.3048)]
    [InlineData("acre-ft", "cfs", 3600.0 / 43560, 0.3048 * 0.3048 * 0.3048)]
    [InlineData("m3", "acre-ft/h", 1233.48183754752, 1233.48183754752 / 3600)]
    public void Units_convert(string volume, string flow, double volumePerFlowHour, double m3PerS)
    {
        var units = new WaterUnits(volume, flow);

        Assert.Equal(1, units.VolumePerFlowHour / volumePerFlowHour, 1e-12);
        Assert.Equal(1, units.FlowInM3PerS / m3PerS, 1e-12);
    }
}
