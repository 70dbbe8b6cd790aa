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
            TravelH = f.Number("travel_h"),
            PastRelease = [.. f["past_release"]?.Numbers() ?? []],
            PastStepH = [.. f["past_step_h"]?.Numbers() ?? []],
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
            TravelH = f.Number("travel_h"),
            PastFlow = [.. f["past_flow"]?.Numbers() ?? []],
        };
    }

    // Names match to the letter. Published cases hold a downstream with a stray space, and their
    // reference costs let that water leave. Such a case must open, and mean what it does elsewhere.
    private static string? ReadDownstream(Value? value, HashSet<string> names)
    {
        var name = value?.OptionalName();
        if (name is null || names.Contains(name) || !names.Contains(name.Trim()))
            return name;
        value!.Warn(
            $"{Words.Quote(name)} has a stray space and names no reservoir, so the release leaves the system. Did you mean {Words.Quote(name.Trim())}?"
        );
        return null;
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
            TravelH = f.Number("travel_h"),
            PastFlow = [.. f["past_flow"]?.Numbers() ?? []],
            PastStepH = [.. f["past_step_h"]?.Numbers() ?? []],
            MWPerFlow = f.Number("mw_per_flow"),
            Bus = f["bus"]?.Text() ?? defaultBus,
        };
    }
}
