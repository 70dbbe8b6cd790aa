using System.Globalization;
using Penstock.Formats;

namespace Penstock.Tests.Methods;

/// <summary>
/// A synthetic case that every method takes, and for each feature of the format a change that makes it matter there.
/// </summary>
internal static class Features
{
    private const string Plain = """
        format: 1
        periods: 4
        units: {volume: m3, flow: m3/h}
        demand_mw: [110, 200, 270, 150]
        thermal_units:
          - {name: A, must_run: true, min_mw: 20, max_mw: 200, cost: [100, 10, 0.06]}
          - {name: B, must_run: true, min_mw: 10, max_mw: 150, cost: [400, 18, 0.05]}
        reservoirs:
          - {name: R, initial_volume: 300, min_final_volume: 230, inflow: 20}
        hydro_plants:
          - {name: H, reservoir: R, units: [{count: 2, must_run: true, max_mw: 50, discharge: [2, 1, 0.004]}]}
        """;

    private const string Lower =
        "{name: S, initial_volume: 20}], hydro_plants: [{name: K, reservoir: S, units: [{must_run: true, "
        + "max_mw: 30, discharge: [0, 2, 0.01]}]}]";
    private const string Apart =
        "demand_mw: ~, thermal_units: [{name: A, bus: N}, {name: B, bus: S}], hydro_plants: [{name: H, bus: S}]";
    private const string Buses =
        Apart + ", buses: [{name: N, demand_mw: 20}, {name: S, demand_mw: [90, 180, 250, 130]}]";
    private const string Valued = "future_cost: {cuts: [{constant: 9000, slopes: {R: -25, S: -8}}]}";
    private const string Head =
        "units: {volume: 1e4m3, flow: m3/s}, reservoirs: [{name: R, forebay_m: [100, 0.1], tailrace_m: [20, 0.02]}], "
        + "hydro_plants: [{name: H, units: [{discharge: ~, max_flow: 50, efficiency: [0.8, 0.006, 0, 0, -1e-4, 0]}]}]";

    private const string Flood = "reservoirs: [{name: R, inflow: 160, max_volume: 300}]";
    private const string Stops = "thermal_units: [{name: B, must_run: false}]";
    private const string WasOff = "thermal_units: [{name: B, must_run: false, initial: {on: false, hours: 3}}]";
    private const string WasOn =
        "thermal_units: [{name: B, must_run: false, initial: {on: true, hours: 1, power_mw: 40}}]";
    private const string HydroStops = "hydro_plants: [{name: H, units: [{must_run: false}]}]";
    private const string Pump =
        "reservoirs: [{name: S, initial_volume: 200}], waterways: [{name: P, from: S, to: R, max_flow: 30, "
        + "mw_per_flow: 0.6}]";

    public static Feature[] All { get; } =
    [
        new("step_h", "step_h: [1, 2, 0.5, 1]"),
        new(
            "batteries",
            "batteries: [{name: Cell, max_charge_mw: 30, max_discharge_mw: 30, max_energy_mwh: 60, "
                + "charge_efficiency: 0.9}]"
        ),
        new(
            "constraints",
            "constraints: [{name: Energy, terms: [{item: A, quantity: power_mw}], over: horizon, max: 300}]"
        ),
        new("service_level", "service_level: 0.9, demand_sd_mw: 10"),
        new("shortage_cost", "shortage_cost: 35, demand_mw: [470, 200, 150, 110]"),
        new("shortage_cost", "shortage_cost: 15"),
        new("reserve_mw", "reserve_mw: 170", Stops),
        new("reserve_mw", "thermal_units: [{name: A, reserve_mw: 110}]"),
        new("reserve_mw", "hydro_plants: [{name: H, reserve_mw: 55}]"),
        new(
            "reserve_within_ramps",
            "thermal_units: [{name: A, reserve_within_ramps: true}]",
            "thermal_units: [{name: A, ramp_up_mw_per_h: 25, reserve_mw: 20}]"
        ),
        new("buses", "lines: [{name: L, limit_mw: 70}]", Buses + ", lines: [{name: L, from: N, to: S}]"),
        new(
            "buses",
            "lines: [{name: L, reactance_pu: 0.1}, {name: M, reactance_pu: 0.3}]",
            Buses + ", lines: [{name: L, from: N, to: S, limit_mw: 50}, {name: M, from: N, to: S}]"
        ),
        new("losses", "losses: {sources: [A, H], b: [[4e-4, 1e-4], [1e-4, 6e-4]]}"),
        new(
            "ac_network",
            Apart
                + ", ac_network: {branches: [{name: L, from: N, to: S, resistance_pu: 0.04, reactance_pu: 0.1}]}, "
                + "buses: [{name: N, demand_mw: 20, voltage_pu: 1, reference: true}, {name: S, demand_mw: [90, "
                + "180, 250, 130], voltage_pu: 1}]"
        ),
        new("renewables", "renewables: [{name: W, available_mw: [30, 10, 0, 20]}]"),
        new("markets", "markets: [{name: X, price: [12, 30, 15, 25], max_buy_mw: 30, max_sell_mw: 30}]"),
        new("output_groups", "output_groups: [{name: G, members: [A, H], max_mw: 170}]"),
        new("soft_limits", "soft_limits: [{name: S, limit: min_final_volume, penalty: 5}]"),
        new(
            "fuel_contracts",
            "fuel_contracts: [{name: F, price: 1, take_or_pay: 2500}], thermal_units: [{name: B, fuel: "
                + "{contract: F, per_hour: [10, 8, 0.01]}}]"
        ),
        new("future_cost", "future_cost: {cuts: [{constant: 9000, slopes: {R: -25}}]}"),
        new(
            "count_water_on_its_way",
            "count_water_on_its_way: true",
            Valued + ", reservoirs: [{name: R, downstream: S, travel_h: 2}, " + Lower
        ),
        new("must_run", Stops),
        new(
            "cost",
            "thermal_units: [{name: A, cost: {pieces: [{from_mw: 0, cost: [100, 10, 0.06]}, {from_mw: 80, "
                + "cost: [-220, 14, 0.06]}]}}]"
        ),
        new("startup_cost", "thermal_units: [{name: B, startup_cost: 150}]", WasOff),
        new("cold_starts", "thermal_units: [{name: B, cold_starts: [{after_h: 4, cost: 150}]}]", WasOff),
        new("shutdown_cost", "thermal_units: [{name: B, shutdown_cost: 150}]", WasOn),
        new("min_up_h", "thermal_units: [{name: B, min_up_h: 3}]", WasOn),
        new("min_down_h", "thermal_units: [{name: B, min_down_h: 6}]", WasOff),
        new("startup_mw", "thermal_units: [{name: B, startup_mw: 15}]", WasOff),
        new("shutdown_mw", "thermal_units: [{name: B, shutdown_mw: 15}]", WasOn),
        new("ramp_up_mw_per_h", "thermal_units: [{name: A, ramp_up_mw_per_h: 5}]"),
        new("ramp_down_mw_per_h", "thermal_units: [{name: A, ramp_down_mw_per_h: 2}]"),
        new(
            "ramps_when_switching",
            "thermal_units: [{name: B, ramps_when_switching: true}]",
            "thermal_units: [{name: B, ramp_up_mw_per_h: 5, ramp_down_mw_per_h: 5}]",
            WasOff
        ),
        new("startup_trajectory", "thermal_units: [{name: B, startup_trajectory: [8]}]", WasOff),
        new("shutdown_trajectory", "thermal_units: [{name: B, shutdown_trajectory: [8]}]", WasOn),
        new("outages", "thermal_units: [{name: B, outages: [{from: 2, to: 2}]}]"),
        new("outages", "hydro_plants: [{name: H, outages: [{from: 3, to: 3}]}]"),
        new("available_mw", "thermal_units: [{name: A, available_mw: [{from: 3, value: 80}]}]"),
        new("available_mw", "hydro_plants: [{name: H, available_mw: [{from: 3, value: 30}]}]"),
        new("fixed_on", "thermal_units: [{name: B, fixed_on: [{from: 1, to: 1, value: true}]}]", Stops),
        new("fixed_on", "hydro_plants: [{name: H, units: [{fixed_on: [{from: 3, to: 3, value: 0}]}]}]", HydroStops),
        new("fixed_mw", "thermal_units: [{name: B, fixed_mw: [{from: 2, to: 2, value: 80}]}]"),
        new("fixed_mw", "hydro_plants: [{name: H, fixed_mw: [{from: 1, to: 1, value: 40}]}]"),
        new("must_run", HydroStops),
        new("running_cost", "hydro_plants: [{name: H, units: [{running_cost: 20}]}]"),
        new("forbidden_mw", "hydro_plants: [{name: H, units: [{forbidden_mw: [[12, 49]]}]}]"),
        new("max_mw", "hydro_plants: [{name: H, max_mw: 45}]"),
        new("efficiency", Head),
        new("points", "reservoirs: [{name: R, forebay_m: {points: [[0, 100], [260, 140], [900, 150]]}}]", Head),
        new("points", "reservoirs: [{name: R, tailrace_m: {points: [[0, 20], [30, 30], [100, 32]]}}]", Head),
        new(
            "points",
            "hydro_plants: [{name: H, units: [{efficiency: {points: [[0, 0.6], [30, 0.8], [50, 0.7]]}}]}]",
            Head
        ),
        new(
            "production",
            "hydro_plants: [{name: H, units: [{discharge: ~, max_flow: 60, production: [0, 0, 0.6, 0.001, 0, "
                + "-0.002]}]}]"
        ),
        new("final_volume", "reservoirs: [{name: R, min_final_volume: ~, final_volume: 250, max_spill: 0}]"),
        new("min_volume", "reservoirs: [{name: R, min_volume: [0, 0, 270, 0]}]"),
        new(
            "reliability",
            "reservoirs: [{name: R, reliability: 0.8}]",
            "reservoirs: [{name: R, inflow: {ensemble: [10, 20, 30]}}]"
        ),
        new("min_release", "reservoirs: [{name: R, min_release: 30}]"),
        new("max_release", "reservoirs: [{name: R, max_release: 45}]"),
        new("release_ramp_up_per_h", "reservoirs: [{name: R, release_ramp_up_per_h: 10}]"),
        new("release_ramp_down_per_h", "reservoirs: [{name: R, release_ramp_down_per_h: 10}]"),
        new("spill_cost", "reservoirs: [{name: R, spill_cost: 2}]", Flood),
        new("final_water_value", "reservoirs: [{name: R, final_water_value: 25}]"),
        new("downstream", "reservoirs: [{name: R, downstream: S}, " + Lower),
        new("travel_h", "reservoirs: [{name: R, travel_h: 1.5}]", "reservoirs: [{name: R, downstream: S}, " + Lower),
        new("spillway", "reservoirs: [{name: R, spillway: {to: S}}]", "reservoirs: [" + Lower, Flood),
        new("waterways", Pump),
        new("pumps", "hydro_plants: [{name: H, pumps: [P]}]", Pump, HydroStops),
    ];

    /// <summary>The plain case with these changes, if they fit together.</summary>
    public static CaseReadResult With(IEnumerable<string> changes) =>
        Overlay.Read([Plain, .. changes.Select(change => $"{{{change}}}")]);

    /// <summary>Other costs, water and limits for the plain case's items.</summary>
    public static string Shaken(Random random)
    {
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        return string.Create(
            CultureInfo.InvariantCulture,
            $$"""
            thermal_units: [{name: A, max_mw: {{Between(150, 250)}}}, {name: B, cost: [{{Between(0, 600)}}, {{Between(
                8,
                25
            )}}, {{Between(0.01, 0.1)}}]}],
            reservoirs: [{name: R, initial_volume: {{Between(250, 300)}}, inflow: {{Between(15, 60)}}}]
            """
        );
    }
}

/// <param name="Key">Its key in a case file.</param>
/// <param name="Change">What adds it.</param>
/// <param name="Setting">The changes without which it would not matter.</param>
internal sealed record Feature(string Key, string Change, params string[] Setting)
{
    public string[] Changes => [.. Setting, Change];
}
