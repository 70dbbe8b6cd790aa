using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Methods;
using Penstock.Methods.Certified.Fleet;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Methods.FixedHead;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods;

/// <summary>
/// No method or shortcut has a word about batteries, so to each of them a battery is an unknown feature.
/// </summary>
public class SupportTests
{
    private static readonly ImmutableArray<Battery> Unknown =
    [
        new()
        {
            Name = "B",
            MaxEnergyMWh = 50,
            InitialEnergyMWh = 50,
        },
    ];

    // Large enough for every shortcut, and plain enough for every method.
    private static Case Fleet =>
        Parse(
            $"""
            periods: 20
            demand_mw: 300
            thermal_units: [{string.Join(
                ", ",
                Enumerable.Range(1, 21).Select(k => $"{{name: G{k}, must_run: true, max_mw: 40, cost: [0, {k}, 0.1]}}")
            )}]
            """
        );

    public static TheoryData<SolveMethod> Papers => [.. Enum.GetValues<SolveMethod>().Except([SolveMethod.Auto])];

    [Theory]
    [MemberData(nameof(Papers))]
    public void A_papers_method_refuses_an_unknown_feature_by_name(SolveMethod method)
    {
        Assert.Empty(Scope.Objections(Fleet, method));
        var fault = Assert.Throws<UnsupportedCaseException>(() =>
            Scheduler.Solve(
                Fleet with
                {
                    Batteries = Unknown,
                },
                new() { Method = method },
                cancellation: TestContext.Current.CancellationToken
            )
        );
        Assert.Equal("batteries", Assert.Single(fault.Problems).Field);
    }

    [Fact]
    public void The_shortcuts_for_a_fleet_leave_it_to_the_general_method()
    {
        bool[] Shortcuts(Case @case) =>
            [
                FleetSearch.Suits(new Problem(new(@case))),
                CoarseFleet.Known.Covers(@case),
                NewtonMethod.RunIfItPays(new(@case), 0.005, new(null), TestContext.Current.CancellationToken)
                    is not null,
            ];
        Assert.Equal([true, true, true], Shortcuts(Fleet));
        Assert.Equal([false, false, false], Shortcuts(Fleet with { Batteries = Unknown }));
    }

    // The units give 90 of the 100 MW, and the battery can give the rest.
    [Fact]
    public void The_closed_form_check_does_not_call_it_infeasible()
    {
        var @case = Parse(
            """
            periods: 1
            units: {volume: m3, flow: m3/h}
            demand_mw: 100
            thermal_units: [{name: G, must_run: true, max_mw: 60, cost: [0, 10, 0.1]}]
            hydro_plants: [{name: H, water_budget: {volume: 30}, units: [{must_run: true, max_mw: 30, discharge: [0, 0.7, 0.01]}]}]
            """
        );
        Assert.NotNull(Feasibility.Refute(@case));
        Assert.Null(Feasibility.Refute(@case with { Batteries = Unknown }));
    }

    [Fact]
    public void A_new_property_of_an_item_is_found_where_it_is_used()
    {
        var support = new Support(
            new() { [typeof(Plant)] = [nameof(Plant.Units)], [typeof(Unit)] = [nameof(Unit.Name)] }
        );
        Plant plant = new([new("plain"), new("alike") { CostFactor = [1, 1] }, new("dear") { CostFactor = [1, 2] }]);
        var found = Assert.Single(support.Unknown(plant, Place.Root)).Place.Problem("");
        Assert.Equal(("units", "dear", "cost_factor"), (found.Component, found.Item, found.Field));
    }

    private sealed record Plant(ImmutableArray<Unit> Units);

    private sealed record Unit(string Name)
    {
        public Series CostFactor { get; init; } = 1;
    }
}
