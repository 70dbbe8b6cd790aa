using Penstock.Cases;
using Penstock.Formats;

namespace Penstock.Tests.Bidding;

/// <summary>A producer whose turbine makes 1 MWh of each m³, at up to 10 MW.</summary>
internal static class Lake
{
    public static string Text(int periods, string lake, string market = "price: 0", string unit = "min_mw: 0") =>
        $$"""
            format: 1
            periods: {{periods}}
            units: {volume: m3, flow: m3/h}
            markets: [{name: Spot, {{market}}}]
            reservoirs: [{name: Lake, {{lake}}}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 10, discharge: [0, 1], {{unit}}}]}]

            """;

    public static Case Case(int periods, string lake, string market = "price: 0", string unit = "min_mw: 0") =>
        CaseReader.Parse(Text(periods, lake, market, unit)).GetCaseOrThrow();
}
