using Penstock.Formats;

namespace Penstock.Tests.Formats.CaseFiles;

/// <summary>Each mistake, made in a valid case, gives exactly one message, at the right place.</summary>
public class BadCaseTests
{
    private const string Valid = """
        format: 1
        periods: 2
        step_h: 1
        units: {volume: hm3, flow: m3/s}
        shortage_cost: 900
        buses:
          - {name: North, demand_mw: [50, 60]}
          - {name: South}
        lines:
          - {name: Tie, from: North, to: South, limit_mw: 70, reactance_pu: 0.1}
        thermal_units:
          - name: Coal
            bus: North
            min_mw: 10
            max_mw: 100
            cost: [5, 20]
            startup_cost: 30
            min_up_h: 3
            initial: {on: true, hours: 4, power_mw: 40}
        reservoirs:
          - {name: Upper, min_volume: 1, max_volume: 9, initial_volume: 5, downstream: Lower, travel_h: 1, forebay_m: 80}
          - {name: Lower, initial_volume: 2, max_volume: 4, final_volume: 3}
        hydro_plants:
          - name: Dam
            reservoir: Upper
            bus: South
            units:
              - {count: 2, min_mw: 5, max_mw: 30, efficiency: 0.9}
        waterways:
          - {name: Pump, from: Lower, to: Upper, mw_per_flow: 1, bus: South}
        future_cost: {cuts: [{constant: 10, slopes: {Upper: -1}}]}
        """;

    [Theory]
    [InlineData("format: 1", "format: 2", 1, null, "format", "reads format 1")]
    [InlineData("format: 1", "name: x", 1, null, "format", "is missing")]
    [InlineData("periods: 2", "periods: 0", 2, null, "periods", "from 1 to 10000")]
    [InlineData("periods: 2", "periods: 2000000000", 2, null, "periods", "from 1 to 10000")]
    [InlineData("periods: 2", "periods: 1e12", 2, null, "periods", "too large")]
    [InlineData("periods: 2", "periods: 2.5", 2, null, "periods", "not a whole number")]
    [InlineData("step_h: 1", "step_h: [1, 0]", 3, null, "step_h[2]", "above zero")]
    [InlineData("step_h: 1", "step_h:", 3, null, "step_h", "no value")]
    [InlineData("step_h: 1", "demand_mw: 5", 3, null, "demand_mw", "beside buses")]
    [InlineData("step_h: 1", "service_level: 95", 3, null, "service_level", "0.95")]
    [InlineData("step_h: 1", "periods: 2", 3, null, "periods", "duplicate key, first given on line 2")]
    [InlineData("step_h: 1", "colour: red", 3, null, "colour", "unknown key. Choose from format,")]
    [InlineData("hm3", "Hm3", 4, null, "units.volume", "Did you mean 'hm3'?")]
    [InlineData("m3/s", "m³/s", 4, null, "units.flow", "Did you mean 'm3/s'?")]
    [InlineData("900", "-1", 5, null, "shortage_cost", "negative")]
    [InlineData("[50, 60]", "[50, 60, 70]", 7, "North", "demand_mw", "3 values for 2 periods")]
    [InlineData("[50, 60]", "[50,\n      .nan]", 8, "North", "demand_mw[2]", "not a number")]
    [InlineData("[50, 60]", "[1,050]", 7, "North", "demand_mw[2]", "thousands")]
    [InlineData("[50, 60]", "[50, 1e30]", 7, "North", "demand_mw[2]", "too large")]
    [InlineData("demand_mw:", "demand:", 7, "North", "demand", "Did you mean 'demand_mw', ")]
    [InlineData("{name: South}", "{name: South}\n  - {name: South}", 9, "South", "name", "duplicate")]
    [InlineData("{name: South}", "{name: South}\n  - 7", 9, "#3", null, "expected keys with values")]
    [InlineData("name: Tie, ", "", 10, "#1", "name", "is missing")]
    [InlineData("name: Tie", "name: \"a\\tb\"", 10, "a\tb", "name", "control character")]
    [InlineData("to: South", "to: North", 10, "Tie", "to", "two buses")]
    [InlineData("limit_mw: 70", "limit_mw: -70", 10, "Tie", "limit_mw", "negative")]
    [InlineData("0.1}", "0}", 10, "Tie", "reactance_pu", "zero")]
    [InlineData(
        "0.1}",
        "0.1}\n  - {name: Capacitor, from: North, to: South, reactance_pu: -0.1}",
        11,
        "Capacitor",
        "reactance_pu",
        "cancel"
    )]
    [InlineData("0.1}", "1,5}", 10, "Tie", "5", "decimal point")]
    [InlineData("bus: North", "bus: Nroth", 13, "Coal", "bus", "Did you mean 'North'?")]
    [InlineData("bus: North", "must_run: no", 12, "Coal", "bus", "North or South")]
    [InlineData("min_mw: 10", "min_mw: 200", 14, "Coal", "min_mw", "above max_mw")]
    [InlineData("min_mw: 10", "min_mw: .inf", 14, "Coal", "min_mw", "leave the key out")]
    [InlineData("max_mw: 100", "max_mw: 1e999", 15, "Coal", "max_mw", "not finite")]
    [InlineData("max_mw: 100", "max_mw: 100 MW", 15, "Coal", "max_mw", "without a unit")]
    [InlineData("max_mw: 100", "max_mw: 99,5", 15, "Coal", "max_mw", "decimal point")]
    [InlineData("max_mw: 100", "max_mw: '100'", 15, "Coal", "max_mw", "without quotes")]
    [InlineData("cost: [5, 20]", "cots: [5, 20]", 16, "Coal", "cots", "Did you mean 'cost'?")]
    [InlineData("cost: [5, 20]", "must_run: no", 12, "Coal", "cost", "is missing")]
    [InlineData("[5, 20]", "[]", 16, "Coal", "cost", "empty list")]
    [InlineData("[5, 20]", "{points: [[20, 1], [10, 2]]}", 16, "Coal", "cost.points", "rising")]
    [InlineData("[5, 20]", "{points: [[10, 1], [20]]}", 16, "Coal", "cost.points[2]", "[MW, cost per hour]")]
    [InlineData("[5, 20]", "{pieces: [{from_mw: 0, cost: [x]}]}", 16, "Coal", "cost.pieces[1].cost[1]", "not a number")]
    [InlineData("[5, 20]", "{}", 16, "Coal", "cost", "points or pieces")]
    [InlineData("startup_cost: 30", "startup_cost: -30", 17, "Coal", "startup_cost", "negative")]
    [InlineData("min_up_h: 3", "min_up_h: -3", 18, "Coal", "min_up_h", "negative")]
    [InlineData("on: true", "on: maybe", 19, "Coal", "initial.on", "true or false")]
    [InlineData("on: true", "on: false", 19, "Coal", "initial.power_mw", "is off")]
    [InlineData("power_mw: 40", "power_mw: 101", 19, "Coal", "initial.power_mw", "above max_mw")]
    [InlineData("power_mw: 40", "power_mw: 0", 19, "Coal", "initial.power_mw", "below min_mw")]
    [InlineData("reservoirs:", "resevoirs:", 20, null, "resevoirs", "Did you mean 'reservoirs'?")]
    [InlineData("name: Upper", "nmae: Upper", 21, "Upper", "nmae", "Did you mean 'name'?")]
    [InlineData("min_volume: 1", "min_volume: [1, 10]", 21, "Upper", "min_volume", "in period 2")]
    [InlineData("initial_volume: 5", "initial_volume: 10", 21, "Upper", "initial_volume", "above max_volume")]
    [InlineData("initial_volume: 5", "initial_volume: 0.5", 21, "Upper", "initial_volume", "below min_volume")]
    [InlineData("downstream: Lower", "downstream: Lowr", 21, "Upper", "downstream", "Did you mean 'Lower'?")]
    [InlineData("downstream: Lower", "downstream: Upper", 21, "Upper", "downstream", "Upper -> Upper")]
    [InlineData("downstream: Lower", "downstream: ", 21, "Upper", "downstream", "null for none")]
    [InlineData("travel_h: 1", "travel_h: -1", 21, "Upper", "travel_h", "negative")]
    [InlineData(", forebay_m: 80", "", 21, "Upper", "forebay_m", "needs a head")]
    [InlineData("final_volume: 3", "downstream: Upper", 22, "Lower", "downstream", "Upper -> Lower -> Upper")]
    [InlineData("final_volume: 3", "final_volume: 5", 22, "Lower", "final_volume", "above max_volume")]
    [InlineData("final_volume: 3", "min_final_volume: 5", 22, "Lower", "min_final_volume", "above max_volume")]
    [InlineData(
        "final_volume: 3",
        "final_volume: 3, min_final_volume: 2",
        22,
        "Lower",
        "min_final_volume",
        "beside final_volume"
    )]
    [InlineData("count: 2", "count: 1000000000", 28, "Dam", "units[1].count", "from 1 to 1000")]
    [InlineData("count: 2", "count: 2, initially_on: 3", 28, "Dam", "units[1].initially_on", "from 0 to count")]
    [InlineData("count: 2", "forbidden_mw: [[20, 10]]", 28, "Dam", "units[1].forbidden_mw[1]", "reversed")]
    [InlineData("count: 2", "forbidden_mw: [[15, 31], [4, 16]]", 28, "Dam", "units[1].forbidden_mw", "whole range")]
    [InlineData("efficiency: 0.9", "efficiency: 90", 28, "Dam", "units[1].efficiency", "0.92")]
    [InlineData("efficiency: 0.9", "efficiency: [0.9, 0]", 28, "Dam", "units[1].efficiency", "six coefficients")]
    [InlineData("efficiency: 0.9", "max_flow: 9", 28, "Dam", "units[1].efficiency", "one production model")]
    [InlineData(
        "efficiency: 0.9",
        "efficiency: 0.9, discharge: [0, 1]",
        28,
        "Dam",
        "units[1].discharge",
        "exactly one"
    )]
    [InlineData(
        "efficiency: 0.9",
        "discharge: [0, 1], head_loss: 1",
        28,
        "Dam",
        "units[1].head_loss",
        "belongs with efficiency"
    )]
    [InlineData("1, bus: South}", "1}", 30, "Pump", "bus", "is missing")]
    [InlineData("to: Upper", "to: Lower", 30, "Pump", "to", "another reservoir")]
    [InlineData("{Upper: -1}", "{upper: -1}", 31, null, "future_cost.cuts[1].slopes.upper", "Did you mean 'Upper'?")]
    public void A_mistake_gives_one_error(
        string old,
        string mistake,
        int line,
        string? item,
        string? field,
        string says
    )
    {
        var read = Read(old, mistake);

        Assert.Null(read.Case);
        var error = Assert.Single(read.Errors);
        Assert.Equal(("day.yaml", (int?)line, item, field), (error.File, error.Line, error.Item, error.Field));
        Assert.Contains(says, error.Message);
    }

    [Theory]
    [InlineData("[50, 60]", "[-50, 6e1]")]
    [InlineData("[5, 20]", "[-5, -20, -0.1]")]
    [InlineData("[5, 20]", "7")]
    [InlineData("downstream: Lower", "downstream: ' Lower'")]
    [InlineData("max_mw: 100", "max_mw: .inf")]
    [InlineData("max_mw: 100", "must_run: yes")]
    [InlineData("min_mw: 5, max_mw: 30", "min_mw: 30, max_mw: 30")]
    [InlineData("count: 2", "forbidden_mw: [[5, 20], [10, 30]]")]
    [InlineData(", power_mw: 40", "")]
    [InlineData("limit_mw: 70", "limit_mw: [70, 0], reverse_limit_mw: [0, 5]")]
    [InlineData("0.1}", "-0.1}")]
    [InlineData("final_volume: 3", "inflow: -4, max_spill: [0, 1], min_release: [0, 1], downstream: null")]
    [InlineData("forebay_m: 80", "tailrace_m: -80")]
    [InlineData(", mw_per_flow: 1, bus: South", "")]
    [InlineData(
        "waterways:",
        "  - {name: Twin, reservoir: Upper, bus: North, units: [{discharge: [0, 1]}]}\nwaterways:"
    )]
    public void What_has_a_meaning_is_accepted_in_silence(string old, string edited)
    {
        var read = Read(old, edited);

        Assert.Empty(read.Errors);
        Assert.Empty(read.Warnings);
        Assert.NotNull(read.Case);
    }

    [Theory]
    [InlineData(
        "forebay_m: 80",
        "forebay_m: 80, tailrace_m: [10, 0.02, -1e-5]",
        "tailrace_m",
        "turns over at 1000 m3/s"
    )]
    [InlineData("max_mw: 30, efficiency: 0.9}", "efficiency: 0.9}\n    reserve_mw: 5", "reserve_mw", "is void")]
    [InlineData("min_volume: 1", "min_volume: [6, 7]", "initial_volume", "by the end of period 1")]
    [InlineData("{name: South}", "{name: South, demand_sd_mw: 3}", "demand_sd_mw", "without service_level")]
    [InlineData("min_up_h: 3", "startup_mw: 3", "startup_mw", "never start")]
    [InlineData(", power_mw: 40}", "}\n    ramp_up_mw_per_h: 20", "initial.power_mw", "from 0 MW")]
    [InlineData("downstream: Lower, ", "", "travel_h", "without downstream")]
    [InlineData("mw_per_flow: 1", "mw_per_flow: -1", "mw_per_flow", "generates")]
    [InlineData("name: Tie", "name: =1+1", "name", "formula")]
    [InlineData("[50, 60]", "0", "demand_mw", "no demand")]
    public void What_is_doubtful_gives_one_warning(string old, string edited, string field, string says)
    {
        var read = Read(old, edited);

        Assert.NotNull(read.Case);
        var warning = Assert.Single(read.Warnings);
        Assert.Equal(field, warning.Field);
        Assert.Contains(says, warning.Message);
    }

    [Fact]
    public void A_tailrace_that_turns_over_out_of_reach_gives_no_warning() =>
        Assert.Empty(Read("forebay_m: 80", "forebay_m: 80, tailrace_m: [10, 0.02, -1e-5], max_release: 999").Warnings);

    [Fact]
    public void Errors_of_form_and_of_meaning_come_together_in_the_order_of_the_file()
    {
        var text = Valid
            .Replace("efficiency", "eficiency")
            .Replace("[50, 60]", "[x]")
            .Replace("min_mw: 10", "min_mw: 200")
            .Replace("final_volume: 3", "downstream: Upper");

        Assert.Equal(
            [
                (7, "buses", "demand_mw[1]"),
                (7, "buses", "demand_mw"),
                (14, "thermal_units", "min_mw"),
                (22, "reservoirs", "downstream"),
                (28, "hydro_plants", "units[1].eficiency"),
            ],
            CaseReader.Parse(text).Errors.Select(error => (error.Line!.Value, error.Component!, error.Field!))
        );
    }

    [Theory]
    [InlineData("case.yaml")]
    [InlineData("case.json")]
    public void A_mangled_file_gives_a_case_or_errors_and_never_an_exception(string name)
    {
        using var files = Scratch.EveryRule();
        var valid = name == "case.json" ? files.Read(name) : Valid;
        string[] scraps =
        [
            "",
            "[",
            "]",
            "{",
            "}",
            ":",
            ",",
            "\n",
            "\t",
            "\"",
            "'",
            "- ",
            "&a ",
            "*a",
            "<<: ",
            "!",
            "|",
            "? ",
            "-",
            "0",
            "1e400",
            "null",
            "NaN",
            "\\u",
            "\\ud800",
            "---\n",
            "%",
        ];
        var random = new Random(1);

        for (var round = 0; round < 2000; round++)
        {
            var text = valid;
            for (var edit = 0; edit <= round % 3; edit++)
            {
                var at = random.Next(text.Length - 10);
                text = text.Remove(at, random.Next(10)).Insert(at, scraps[random.Next(scraps.Length)]);
            }

            var read = CaseReader.Parse(text, name);
            Assert.True(read.Case is null != read.Errors.IsEmpty, text);
        }
    }

    private static CaseReadResult Read(string old, string edited)
    {
        Assert.Equal(2, Valid.Split(old).Length);
        return CaseReader.Parse(Valid.Replace(old, edited), "day.yaml");
    }
}
