using Penstock.Cases;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// An instance of the IEEE PES unit commitment library, pglib-uc, read as a case with the same model.
/// </summary>
internal static class PglibKeys
{
    public static bool Describes(MapNode root) =>
        root.Entries.Any(entry => entry.Key is "time_periods" or "thermal_generators")
        && root.Entries.All(entry => entry.Key != "format");

    public static Case ReadCase(Value root, string name)
    {
        var f = root.Fields("time_periods", "demand", "reserves", "thermal_generators", "renewable_generators");
        return new()
        {
            Name = name,
            Periods = f.Required("time_periods").Integer(),
            Buses = [new() { DemandMW = f.Required("demand").Series() }],
            ReserveMW = f["reserves"]?.Series() ?? 0,
            ThermalUnits = f.Required("thermal_generators").ItemsByName("thermal_units", ReadUnit),
            Renewables = f["renewable_generators"]?.ItemsByName("renewables", ReadRenewable) ?? [],
        };
    }

    private static ThermalUnit ReadUnit(string name, Value item)
    {
        var f = item.Fields(
            "name",
            "must_run",
            "power_output_minimum",
            "power_output_maximum",
            "ramp_up_limit",
            "ramp_down_limit",
            "ramp_startup_limit",
            "ramp_shutdown_limit",
            "time_up_minimum",
            "time_down_minimum",
            "power_output_t0",
            "unit_on_t0",
            "time_up_t0",
            "time_down_t0",
            "startup",
            "piecewise_production"
        );
        double Number(string key) => f.Required(key).Number();
        var on = f.Required("unit_on_t0").Flag();
        var starts = f.Required("startup").List(start => Pair(start, "lag", "cost"));
        var curve = f.Required("piecewise_production");
        var points = curve.List(point => Pair(point, "mw", "cost"));
        return new()
        {
            Name = name,
            MustRun = f["must_run"]?.Flag() ?? false,
            MinMW = Number("power_output_minimum"),
            MaxMW = Number("power_output_maximum"),
            Cost = CostKeys.FromPoints(curve, points),
            StartupCost = starts.IsEmpty ? 0 : starts[0].Second,
            ColdStarts = [.. starts.Skip(1).Select(start => new ColdStart(start.First, start.Second))],
            MinUpH = Number("time_up_minimum"),
            MinDownH = Number("time_down_minimum"),
            RampUpMWPerH = Number("ramp_up_limit"),
            RampDownMWPerH = Number("ramp_down_limit"),
            StartupMW = Number("ramp_startup_limit"),
            ShutdownMW = Number("ramp_shutdown_limit"),
            RampsWhenSwitching = true,
            ReserveWithinRamps = true,
            Initial = new(on, Number(on ? "time_up_t0" : "time_down_t0"), on ? Number("power_output_t0") : 0),
        };
    }

    private static Renewable ReadRenewable(string name, Value item)
    {
        var f = item.Fields("name", "power_output_minimum", "power_output_maximum");
        return new()
        {
            Name = name,
            MinMW = f["power_output_minimum"]?.Series() ?? 0,
            AvailableMW = f.Required("power_output_maximum").Series(),
        };
    }

    private static (double First, double Second) Pair(Value item, string first, string second)
    {
        var f = item.Fields(first, second);
        return (f.Required(first).Number(), f.Required(second).Number());
    }
}
