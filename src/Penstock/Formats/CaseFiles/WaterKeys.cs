using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Reservoirs and waterways in a case file.</summary>
internal static class WaterKeys
{
    public static ImmutableArray<Reservoir> ReadReservoirs(Value list)
    {
        var names = list.ItemNames();
        return list.NamedList(item => ReadReservoir(item, names));
    }

    private static Reservoir ReadReservoir(Value item, HashSet<string> names)
    {
        var f = item.Fields(
            "name",
            "min_volume",
            "max_volume",
            "initial_volume",
            "final_volume",
            "min_final_volume",
            "inflow",
            "max_spill",
            "min_release",
            "max_release",
            "downstream",
            "travel_h",
            "past_release",
            "forebay_m",
            "tailrace_m",
            "spill_raises_tailrace",
            "reliability",
            "final_water_value",
            "spill_cost",
            "spillway",
            "release_ramp_up_per_h",
            "release_ramp_down_per_h",
            "past_step_h"
        );
        return new()
        {
            Name = f.Name,
            MinVolume = f.Series("min_volume"),
            MaxVolume = f.LimitSeries("max_volume"),
            InitialVolume = f.Required("initial_volume").Number(),
            FinalVolume = f["final_volume"]?.Number(),
            MinFinalVolume = f["min_final_volume"]?.Number(),
            FinalWaterValue = f.Number("final_water_value"),
            Inflow = f["inflow"] is { IsMap: true } ? 0 : f.Series("inflow"),
            RandomInflow = f["inflow"] is { IsMap: true } random ? InflowKeys.ReadDistribution(random) : null,
            Reliability = f["reliability"]?.Series(),
            MaxSpill = f.LimitSeries("max_spill"),
            SpillCost = f.Series("spill_cost"),
            Spillway = f["spillway"] is { } spillway ? ReadSpillway(spillway) : null,
            MinRelease = f.Series("min_release"),
            MaxRelease = f.LimitSeries("max_release"),
            ReleaseRampUpPerH = f.LimitSeries("release_ramp_up_per_h"),
            ReleaseRampDownPerH = f.LimitSeries("release_ramp_down_per_h"),
            Downstream = ReadDownstream(f["downstream"], names),
            TravelH = f.Hours("travel_h", NumberKind.Delay),
            PastRelease = [.. f["past_release"]?.PastValues() ?? []],
            PastStepH = [.. f["past_step_h"]?.PastValues(NumberKind.Duration) ?? []],
            ForebayM = CurveKeys.ReadLevels(f["forebay_m"], "volume"),
            Tailrace = new(CurveKeys.ReadLevels(f["tailrace_m"], "release")),
            SpillRaisesTailrace = f["spill_raises_tailrace"]?.Flag() ?? true,
        };
    }

    private static Spillway ReadSpillway(Value item)
    {
        var f = item.Fields("to", "travel_h", "past_flow");
        return new()
        {
            To = f["to"]?.OptionalName(),
            TravelH = f.Hours("travel_h", NumberKind.Delay),
            PastFlow = [.. f["past_flow"]?.PastValues() ?? []],
        };
    }

    // Published data has names with stray spaces, on either side of the reference.
    private static string? ReadDownstream(Value? value, HashSet<string> names)
    {
        var name = value?.OptionalName();
        return name is null || names.Contains(name) ? name
            : names.Contains(name.Trim()) ? name.Trim()
            : names.Where(known => known.Trim() == name.Trim()).ToList() is [var only] ? only
            : name;
    }

    public static Waterway ReadWaterway(Value item, string defaultBus)
    {
        var f = item.Fields(
            "name",
            "from",
            "to",
            "min_flow",
            "max_flow",
            "travel_h",
            "past_flow",
            "past_step_h",
            "mw_per_flow",
            "bus"
        );
        return new()
        {
            Name = f.Name,
            From = f.Required("from").Text(),
            To = f["to"]?.OptionalName(),
            MinFlow = f.Series("min_flow"),
            MaxFlow = f.LimitSeries("max_flow"),
            TravelH = f.Hours("travel_h", NumberKind.Delay),
            PastFlow = [.. f["past_flow"]?.PastValues() ?? []],
            PastStepH = [.. f["past_step_h"]?.PastValues(NumberKind.Duration) ?? []],
            MWPerFlow = f.Number("mw_per_flow"),
            Bus = f["bus"]?.Text() ?? defaultBus,
        };
    }
}
