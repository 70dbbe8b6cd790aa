using System.Numerics;
using System.Text.Json.Nodes;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Buses and lines in a case file.</summary>
internal static class NetworkKeys
{
    // These give back a magnitude and an angle as they were written, after their way through a complex number.
    private const int MagnitudeDecimals = 13;
    private const int AngleDecimals = 11;

    public static Section<Bus> Bus { get; } =
        new Section<Bus>()
            .Name(b => b.Name)
            .Key("demand_mw", b => b.DemandMW, Kind.Series, "MW", "The demand, or its mean. It may be negative")
            .Key("demand_sd_mw", b => b.DemandSdMW, Kind.Series, "MW", "The demand's standard deviation")
            .Key("service_level", b => b.ServiceLevel, Kind.Series, "", "Replaces the top level's at this bus")
            .Key("demand_mvar", b => b.DemandMVAr, Kind.Series, "MVAr", "The reactive demand")
            .Key("voltage_pu", b => b.VoltagePu, Kind.Number, "pu", "The voltage that it holds. Absent: a load bus")
            .Key("reference", b => b.IsReference, Kind.Flag, "", "Whether it is the AC network's reference bus")
            .Key("min_mvar", b => b.MinMVAr, Kind.LowerLimit, "MVAr", "The least reactive power at that voltage")
            .Key("max_mvar", b => b.MaxMVAr, Kind.UpperLimit, "MVAr", "The most reactive power at that voltage")
            .Key("shunt_mw", b => b.ShuntMW, Kind.Number, "MW", "What a shunt draws at 1 pu")
            .Key("shunt_mvar", b => b.ShuntMVAr, Kind.Number, "MVAr", "What a shunt gives at 1 pu")
            .Key("start_voltage_pu", Kind.Number, "pu", "The voltage from which the load flow starts. Default 1")
            .Key("start_angle_deg", Kind.Number, "degrees", "The angle from which the load flow starts")
            .Reading(ReadStartVoltage)
            .Writing(WriteStartVoltage);

    public static Section<Line> Line { get; } =
        new Section<Line>()
            .Name(l => l.Name)
            .Key("from", l => l.From, Kind.Text.Required(), "", "The bus that a positive flow leaves")
            .Key("to", l => l.To, Kind.Text.Required(), "", "The bus that it reaches")
            .Key("limit_mw", l => l.LimitMW, Kind.LimitSeries, "MW", "The most positive flow")
            .Key(
                "reverse_limit_mw",
                l => l.ReverseLimitMW,
                Kind.LimitSeries,
                "MW",
                "The most flow back. Default: limit_mw"
            )
            .Key("reactance_pu", l => l.ReactancePu, Kind.Number, "pu", "Absent: a controllable exchange");

    private static Bus ReadStartVoltage(Fields f, Bus bus)
    {
        var magnitude = f.Get<double?>("start_voltage_pu") ?? 1;
        var angle = double.DegreesToRadians(f.Get<double>("start_angle_deg"));
        if (magnitude <= 0)
            f["start_voltage_pu"]!.Refuse($"{Words.Number(magnitude)} must be above zero.");
        return bus with { StartVoltagePu = Complex.FromPolarCoordinates(magnitude, angle) };
    }

    private static void WriteStartVoltage(Bus bus, JsonObject map, Case _)
    {
        var magnitude = Math.Round(bus.StartVoltagePu.Magnitude, MagnitudeDecimals);
        var angle = Math.Round(double.RadiansToDegrees(bus.StartVoltagePu.Phase), AngleDecimals);
        map["start_voltage_pu"] = magnitude == 1 ? null : magnitude;
        map["start_angle_deg"] = angle == 0 ? null : angle;
    }
}
