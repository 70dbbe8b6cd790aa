using Penstock.Formats;

namespace Penstock.Tests.Formats.CaseFiles;

public class OperationKeyTests
{
    [Fact]
    public void Ranges_count_both_ends_and_may_be_open()
    {
        var @case = Read(
                unit: "outages: [{to: 1}, {from: 4, to: 99}], fixed_mw: [{from: 2, to: 2, value: 30}]",
                group: "outages: [{from: 2, count: 1}, {from: 3, to: 3, count: 1}]"
            )
            .GetCaseOrThrow();

        Assert.Equal([1, 0, 0, 1], @case.ThermalUnits[0].Outage);
        Assert.Equal([double.NaN, 30, double.NaN, double.NaN], @case.ThermalUnits[0].FixedMW);
        Assert.Equal([0, 1, 2, 1], @case.HydroPlants[0].Units[0].UnitsOut);
    }

    [Theory]
    [InlineData("outages: [{from: 0, to: 2}]", "outages[1].from", "count from 1")]
    [InlineData("outages: [{from: 3, to: 2}]", "outages[1].to", "before the first period")]
    [InlineData("outages: {from: 2, to: 3}", "outages", "a list of ranges in [ ]")]
    [InlineData("outages: [2, 3]", "outages", "has 2 values for 4 periods")]
    [InlineData("available_mw: [{from: 2}]", "available_mw[1].value", "is missing")]
    [InlineData(
        "available_mw: [{from: 2, value: 30}, {to: 2, value: 40}]",
        "available_mw[2]",
        "overlaps an earlier range in period 2"
    )]
    [InlineData("available_mw: -1", "available_mw", "must not be negative")]
    [InlineData("fixed_on: true, outages: [{from: 3}]", "fixed_on", "period 3, when the unit is out")]
    [InlineData("fixed_mw: 10", "fixed_mw", "below min_mw")]
    [InlineData("fixed_mw: 45, available_mw: [50, 40, 50, 50]", "fixed_mw", "period 2 is above the 40 MW")]
    [InlineData("startup_trajectory: [10, 25]", "startup_trajectory[2]", "above min_mw")]
    [InlineData(
        "startup_trajectory: [5, 10], initial: {on: false, starts_in_h: 0.5}",
        "initial.starts_in_h",
        "within period 1"
    )]
    [InlineData("initial: {on: false, starts_in_h: 1}", "initial.starts_in_h", "longer than the startup_trajectory")]
    public void A_bad_thermal_key_gets_one_error(string keys, string field, string message) =>
        AssertError(Read(unit: keys), field, message);

    [Theory]
    [InlineData("outages: [{units: [3]}]", "", "outages", "no unit 3")]
    [InlineData("", "outages: [{count: 3}]", "units[1].outages[1].count", "from 0 to the group's count")]
    [InlineData("", "fixed_on: 1.5", "units[1].fixed_on", "whole number from 0 to 2")]
    [InlineData("outages: [{from: 2, units: 1}]", "fixed_on: 2", "units[1].fixed_on", "period 2 is more than the 1")]
    [InlineData("fixed_mw: 15", "outages: [0, 0, 1, 0]", "fixed_mw", "period 3 is above the 10 MW")]
    [InlineData("pumps: [Pmup]", "", "pumps[1]", "'Pump'")]
    [InlineData("pumps: [Pump, Pump]", "", "pumps[2]", "already a pump")]
    [InlineData("pumps: [{waterway: Pump, min_flow: 6}]", "", "pumps[1].min_flow", "could never run")]
    public void A_bad_hydro_key_gets_one_error(string plant, string group, string field, string message) =>
        AssertError(Read(plant: plant, group: group), field, message);

    [Theory]
    [InlineData("markets: [{name: M}]", "price", "is missing")]
    [InlineData("markets: [{name: M, price: [1, 2]}]", "price", "has 2 values")]
    [InlineData("markets: [{name: M, buy_price: 5, sell_price: [1, 2, 6, 4]}]", "sell_price", "in period 3")]
    [InlineData("markets: [{name: M, price: 5}]\nservice_level: 0.9", "max_buy_mw", "service level")]
    [InlineData("markets: [{name: M, price: 5, bus: X}]", "bus", "no bus is named")]
    [InlineData("output_groups: [{name: G, members: [T, X], max_mw: 5}]", "members[2]", "is named 'X'")]
    [InlineData("output_groups: [{name: G, members: [T, T], max_mw: 5}]", "members[2]", "twice")]
    [InlineData("output_groups: [{name: G, members: [T], min_mw: 6, max_mw: 5}]", "min_mw", "above max_mw")]
    public void A_bad_market_or_group_gets_one_error(string top, string field, string message) =>
        AssertError(Read(top), field, message);

    [Fact]
    public void Two_markets_without_limits_are_refused()
    {
        var errors = Read("markets: [{name: M, buy_price: 5}, {name: N, sell_price: 6}]").Errors;

        Assert.Equal([("M", "max_buy_mw"), ("N", "max_sell_mw")], errors.Select(error => (error.Item, error.Field)));
    }

    private static void AssertError(CaseReadResult read, string field, string message)
    {
        var error = Assert.Single(read.Errors);
        Assert.Equal(field, error.Field);
        Assert.Contains(message, error.Message);
    }

    private static CaseReadResult Read(string top = "", string unit = "", string plant = "", string group = "") =>
        CaseReader.Parse(
            $$"""
            format: 1
            periods: 4
            demand_mw: 30
            {{top}}
            thermal_units: [{name: T, min_mw: 20, max_mw: 50, cost: 1, {{unit}}}]
            reservoirs: [{name: U, initial_volume: 1}, {name: L, initial_volume: 1}]
            waterways: [{name: Pump, from: L, to: U, max_flow: 5, mw_per_flow: 1}]
            hydro_plants: [{name: H, reservoir: U, units: [{count: 2, max_mw: 10, discharge: [0, 1], {{group}}}], {{plant}}}]
            """
        );
}
