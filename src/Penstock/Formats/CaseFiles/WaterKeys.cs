using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Reservoirs, waterways and the value of water in a case file.</summary>
internal static class WaterKeys
{
    private static readonly Kind<double> Slope = Kind.Number with
    {
        Forms = [Form.Number, Form.Null],
        Read = value => value.IsMissing ? 0 : value.Number(),
    };

    private static readonly Kind<Tailrace> Tailrace = CurveKeys
        .Levels(over: "release")
        .As(levels => new Tailrace(levels), tailrace => tailrace.LevelM);

    private static readonly Section<Spillway> Spillway = new Section<Spillway>()
        .Key("to", s => s.To, Kind.OptionalName, "", "The reservoir that receives the spill. Absent: it leaves")
        .Key("travel_h", s => s.TravelH, Kind.Delay, "h", "How long the spill takes to get there")
        .Key("past_flow", s => s.PastFlow, Kind.PastValues, "flow", "The spilled part of past_release");

    private static readonly Section<FutureCostCut> Cut = new Section<FutureCostCut>(() =>
        new(0, new Dictionary<string, double>())
    )
        .Key("constant", c => c.Constant, Kind.Number.Required(), "", "The cut's value with empty reservoirs")
        .Key("slopes", c => c.Slopes, Kind.ByName(Slope), "per volume", "A cost for each reservoir that it names");

    private static readonly Section Future = new(
        new Key("cuts", Kind.List(Cut), "", "The future cost is the largest of these")
    );

    public static Kind<ImmutableArray<FutureCostCut>> FutureCost { get; } =
        new(
            [new Form.Map(Future)],
            value => value.Fields(Future).Get<ImmutableArray<FutureCostCut>?>("cuts") ?? [],
            (cuts, @case) => new JsonObject { ["cuts"] = Kind.List(Cut).Write(cuts, @case) }
        );

    public static Section<WaterUnits> Units { get; } =
        new Section<WaterUnits>(() => new())
            .Key("volume", u => u.Volume, Among(WaterUnits.VolumeNames), "", "The unit of volume. Default hm3")
            .Key("flow", u => u.Flow, Among(WaterUnits.FlowNames), "", "The unit of flow. Default m3/s");

    public static Section<Reservoir> Reservoir { get; } =
        new Section<Reservoir>()
            .Name(r => r.Name)
            .Key("min_volume", r => r.MinVolume, Kind.Series, "volume", "The least at the end of each period")
            .Key("max_volume", r => r.MaxVolume, Kind.LimitSeries, "volume", "The most at the end of each period")
            .Key("initial_volume", r => r.InitialVolume, Kind.Number.Required(), "volume", "Before period 1")
            .Key("final_volume", r => r.FinalVolume, Kind.Number, "volume", "The exact volume at the end")
            .Key("min_final_volume", r => r.MinFinalVolume, Kind.Number, "volume", "The least volume at the end")
            .Key("final_water_value", r => r.FinalWaterValue, Kind.Number, "per volume", "The worth of water left")
            .Key("inflow", InflowKeys.Inflow, "flow", "Its own inflow, or a distribution or an ensemble of it")
            .Key("reliability", r => r.Reliability, Kind.Series, "", "The probability that the least volumes hold")
            .Key("max_spill", r => r.MaxSpill, Kind.LimitSeries, "flow", "The most spill")
            .Key("spill_cost", r => r.SpillCost, Kind.Series, "per volume", "The cost of spill")
            .Key("min_release", r => r.MinRelease, Kind.Series, "flow", "The least turbined plus spilled flow")
            .Key("max_release", r => r.MaxRelease, Kind.LimitSeries, "flow", "The most turbined plus spilled flow")
            .Key("release_ramp_up_per_h", r => r.ReleaseRampUpPerH, Kind.LimitSeries, "flow/h", "The fastest rise")
            .Key("release_ramp_down_per_h", r => r.ReleaseRampDownPerH, Kind.LimitSeries, "flow/h", "The fastest fall")
            .Key("downstream", r => r.Downstream, Kind.OptionalName, "", "The reservoir that receives the release")
            .Key("travel_h", r => r.TravelH, Kind.Delay, "h", "How long the release takes to get there")
            .Key("past_release", r => r.PastRelease, Kind.PastValues, "flow", "Before period 1, latest last")
            .Key("past_step_h", r => r.PastStepH, Kind.PastHours, "h", "The lengths of the steps of past_release")
            .Key("spillway", r => r.Spillway, Kind.Map(Spillway), "", "The way of the spill, if it has its own")
            .Key("forebay_m", r => r.ForebayM, CurveKeys.Levels(over: "volume"), "m", "The level above the dam")
            .Key("tailrace_m", r => r.Tailrace, Tailrace, "m", "The level below the dam, over the release")
            .Key("spill_raises_tailrace", r => r.SpillRaisesTailrace, Kind.Flag, "", "Default true")
            .Reading(ReadInflow)
            .Writing(WriteInflow);

    public static Section<Waterway> Waterway { get; } =
        new Section<Waterway>()
            .Name(w => w.Name)
            .Key("from", w => w.From, Kind.Text.Required(), "", "The reservoir that it draws from")
            .Key("to", w => w.To, Kind.OptionalName, "", "The reservoir that it fills. Absent: the water leaves")
            .Key("min_flow", w => w.MinFlow, Kind.Series, "flow", "The least flow")
            .Key("max_flow", w => w.MaxFlow, Kind.LimitSeries, "flow", "The most flow")
            .Key("travel_h", w => w.TravelH, Kind.Delay, "h", "How long the water takes")
            .Key("past_flow", w => w.PastFlow, Kind.PastValues, "flow", "The flow before period 1, latest last")
            .Key("past_step_h", w => w.PastStepH, Kind.PastHours, "h", "The lengths of the steps of past_flow")
            .Key("mw_per_flow", w => w.MWPerFlow, Kind.Number, "MW per flow", "What a pump draws from its bus")
            .Bus(w => w.Bus);

    /// <summary>Published data has names with stray spaces, on either side of the reference.</summary>
    public static IEnumerable<Reservoir> WithDownstreamsMatched(
        IEnumerable<Reservoir> reservoirs,
        HashSet<string> names
    )
    {
        var byTrimmed = names.ToLookup(name => name.Trim());
        return reservoirs.Select(reservoir =>
            reservoir.Downstream is { } name && !names.Contains(name) && byTrimmed[name.Trim()].ToList() is [var only]
                ? reservoir with
                {
                    Downstream = only,
                }
                : reservoir
        );
    }

    // The validator checks the word, as it does in a case built in code.
    private static Kind<string> Among(IEnumerable<string> words) =>
        Kind.Text with
        {
            Forms = [new Form.OneOf([.. words])],
        };

    private static Reservoir ReadInflow(Fields f, Reservoir reservoir) =>
        f["inflow"] is { } value && InflowKeys.Inflow.Read(value) is var (known, random)
            ? reservoir with
            {
                Inflow = known,
                RandomInflow = random,
            }
            : reservoir;

    private static void WriteInflow(Reservoir reservoir, JsonObject map, Case @case)
    {
        if (reservoir.RandomInflow is not null || !reservoir.Inflow.IsAll(0))
            map["inflow"] = InflowKeys.Inflow.Write((reservoir.Inflow, reservoir.RandomInflow), @case);
    }
}
