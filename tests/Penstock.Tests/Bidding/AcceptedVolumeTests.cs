using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Bidding;

/// <summary>
/// Water is worth 40 a MWh, and the price is 30, 60 and 60. Left alone, the plant sells 0, 10 and 10 MW.
/// </summary>
public sealed class AcceptedVolumeTests : IDisposable
{
    private const string FromFile = "accepted_mw: {file: accepted.csv, column: MW}";

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("time,MW\n2026-01-05 00:00,4\n2026-01-05 01:00,7", "", new[] { 4.0, 7, 10 }, 0)]
    [InlineData("period,MW\n2,7", "", new[] { 0.0, 7, 10 }, 0)]
    [InlineData("period,MW\n1,4\n2,12\n3,7", ", imbalance_cost: 15", new[] { 4.0, 10, 10 }, 15 * (2 + 3))]
    public void They_bind_the_periods_that_their_table_has(string table, string keys, double[] soldMW, double penalty)
    {
        var solution = Scheduler.Solve(
            Read(table, FromFile + keys).GetCaseOrThrow(),
            new() { Gap = 1e-6 },
            null,
            TestContext.Current.CancellationToken
        );

        Assert.Equal(soldMW, solution.Schedule!.Markets[0].SoldMW, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(penalty, solution.Costs!.Penalty, 1e-3);
    }

    // Selling loses 20 a MWh, so a penalty of 1 would be paid gladly. The unit's own limit is missed by 10 MW.
    [Fact]
    public void A_soft_limit_for_all_constraints_does_not_reach_them() =>
        Methods.SmallCases.Costing(
            60 * (50 - 30) + 10 * 1,
            """
            periods: 1
            thermal_units: [{name: Gas, max_mw: 100, cost: [0, 50]}]
            markets: [{name: Exchange, sell_price: 30, accepted_mw: 60}]
            constraints: [{name: Own, terms: [{item: Gas, quantity: power_mw}], min: 70}]
            soft_limits: [{name: Any, limit: min, penalty: 1}]
            """
        );

    [Theory]
    [InlineData("time,MW\n2026-01-04 00:00,4\n2026-01-04 01:00,7", FromFile, "before the case's end")]
    [InlineData(
        "time,MW\n2026-01-05 00:00,4\n2026-01-05 00:30,7\n2026-01-05 01:00,7",
        FromFile,
        "before the case's end"
    )]
    [InlineData("period,MW\n4,7", FromFile, "only 3 periods")]
    [InlineData("period,MW\n1,7", $"{FromFile}, imbalance_cost: -1", "must not be negative")]
    [InlineData("", "imbalance_cost: 1", "no effect without accepted_mw")]
    public void Those_of_another_day_or_of_half_a_period_are_refused(string table, string keys, string says) =>
        Assert.Contains(says, Assert.Single(Read(table, keys).Errors).Message);

    private CaseReadResult Read(string table, string keys)
    {
        files.Write("accepted.csv", table);
        var text = Lake.Text(3, "initial_volume: 90, final_water_value: 40", $"price: [30, 60, 60], {keys}");
        return CaseReader.Read(files.Write("case.yaml", text + "start: 2026-01-05T00:00Z"));
    }
}
