using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests;

/// <summary>
/// A case with one item of every kind, and a schedule derived by hand. Its four periods last 6, 6, 12 and 12 hours, so
/// the first three make a day.
/// </summary>
/// <remarks>
/// The battery stores 0.8 of a charge and delivers 0.5 of what it takes out. From 10 MWh it gains 6 × 0.8 × 10 = 48,
/// stands, loses 12 × 2 / 0.5 = 48, and gains 12 × 0.8 × 1.25 = 12. Its 24 MWh discharged cost 3 each.
/// All power is made at A, and what B does not buy flows there: T + H + W + discharge − charge − pump − sold.
/// </remarks>
internal static class Depot
{
    public static Scratch Files(string constraints = "", string softLimits = "")
    {
        var files = new Scratch();
        files.Write(
            "case.json",
            $$"""
            {"format": 1, "periods": 4, "step_h": [6, 6, 12, 12], "units": {"volume": "m3", "flow": "m3/h"},
             "shortage_cost": 100,
             "buses": [{"name": "A"}, {"name": "B", "demand_mw": [20, 10, 40, 30]}],
             "lines": [{"name": "AB", "from": "A", "to": "B"}],
             "markets": [{"name": "M", "bus": "B", "price": 0, "max_buy_mw": 50, "max_sell_mw": 50}],
             "renewables": [{"name": "W", "bus": "A", "available_mw": [5, 6, 7, 8]}],
             "thermal_units": [{"name": "T", "bus": "A", "max_mw": 60, "cost": 0, "initial": {"on": false} }],
             "reservoirs": [{"name": "H", "initial_volume": 200, "inflow": [1, 2, 3, 4]}],
             "waterways": [{"name": "C", "from": "H"}],
             "hydro_plants": [{"name": "H", "bus": "A", "reservoir": "H",
               "units": [{"count": 2, "initially_on": 1, "max_mw": 9, "discharge": [0, 0.5]}]}],
             "batteries": [{"name": "Cell", "bus": "A", "max_charge_mw": 10, "max_discharge_mw": 5,
               "max_energy_mwh": 60, "initial_energy_mwh": 10,
               "charge_efficiency": 0.8, "discharge_efficiency": 0.5, "cost_per_mwh": 3}],
             "constraints": [{{constraints}}], "soft_limits": [{{softLimits}}]}
            """
        );
        Table("thermal", "unit,on,power_mw", "T,1,20", "T,0,0", "T,1,30", "T,1,10");
        Table(
            "hydro",
            "plant,unit,on,flow,power_mw",
            ["H,1,1,2,4", "H,1,0,0,0", "H,1,1,1,2", "H,1,0,0,0", "H,2,1,1,2", "H,2,1,3,6", "H,2,0,0,0", "H,2,1,4,8"]
        );
        Table("reservoirs", "reservoir,volume,spill", "H,182,1", "H,170,0", "H,170,2", "H,170,0");
        Table("waterways", "waterway,flow", "C,0", "C,1", "C,0", "C,0");
        Table("renewables", "unit,power_mw", "W,4", "W,6", "W,1", "W,0.25");
        Table(
            "batteries",
            "battery,charge_mw,discharge_mw,energy_mwh",
            "Cell,10,0,58",
            "Cell,0,0,58",
            "Cell,0,2,10",
            "Cell,1.25,0,22"
        );
        Table("lines", "line,flow_mw", "AB,20", "AB,12", "AB,35", "AB,17");
        Table("markets", "market,bought_mw,sold_mw", "M,0,0", "M,0,2", "M,5,0", "M,12,0");
        Table("buses", "bus,shortage_mw", "A,0", "A,0", "A,0", "A,0", "B,0", "B,0", "B,0", "B,1");
        return files;

        void Table(string name, string header, params string[] rows) =>
            files.Write(
                $"{name}.csv",
                $"period,{header}\n{string.Concat(rows.Select((row, k) => $"{k % 4 + 1},{row}\n"))}"
            );
    }

    /// <summary>A constraint named K on one result, with further keys.</summary>
    public static string On(string item, string quantity, string keys) =>
        $$"""{"name": "K", "terms": [{"item": "{{item}}", "quantity": "{{quantity}}"}], {{keys}}}""";

    public static void Write(string folder, Case @case, Schedule schedule) =>
        ResultFolder.Write(
            folder,
            @case,
            new()
            {
                Status = SolveStatus.Feasible,
                Stop = StopReason.Stalled,
                Method = "auto",
                Schedule = schedule,
                Costs = Audit.Check(@case, schedule).Costs,
            }
        );
}
