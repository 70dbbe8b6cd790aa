using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Formats.CaseFiles;

/// <summary>Values as people and programs write them, and tables that are not what their key takes.</summary>
public sealed class WrittenValueTests : IDisposable
{
    private const double Inf = double.PositiveInfinity;

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("5min")]
    [InlineData("'5 minutes'")]
    [InlineData("300s")]
    [InlineData("PT5M")]
    [InlineData("1/12")]
    [InlineData("00:05")]
    [InlineData("0.083333")]
    [InlineData("0.0833")]
    public void Twelve_steps_of_five_minutes_are_an_hour(string step)
    {
        var @case = CaseReader
            .Parse(
                $$"""
                format: 1
                periods: 13
                step_h: {{step}}
                demand_mw: [60, 60, 60, 60, 60, 60, 60, 60, 60, 60, 60, 60, 0]
                thermal_units:
                  - {name: Base, min_mw: 30, max_mw: 60, min_up_h: 1, cost: [0, 5], initial: {on: false} }
                  - {name: Peak, max_mw: 60, cost: [0, 50]}
                """
            )
            .GetCaseOrThrow();

        var solution = Scheduler.Solve(@case, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(60 * 5, solution.Costs!.Total, 1e-6);
    }

    [Theory]
    [InlineData("0.166667", 1.0 / 6)]
    [InlineData("0.6666", 2.0 / 3)]
    [InlineData("1h 30min", 1.5)]
    [InlineData("2 days", 48)]
    [InlineData("0.33", 0.33)]
    [InlineData("0.1001", 0.1001)]
    public void Every_length_of_time_is_read_as_a_step_is(string text, double hours) =>
        Assert.Equal(
            hours,
            Read($"thermal_units: [{{name: G, cost: 1, min_down_h: {text}}}]").GetCaseOrThrow().ThermalUnits[0].MinDownH
        );

    [Fact]
    public void A_step_with_too_few_decimals_earns_a_warning() =>
        Assert.Contains(
            "write 5min",
            Assert.Single(Read("step_h: 0.083\nmarkets: [{name: M, price: 1}]").Warnings).Message
        );

    [Theory]
    [InlineData(
        "a.json",
        """{"format": 1, "periods": 2, "thermal_units": [{"name": "NaN", "cost": 1, "min_mw": null, "max_mw": Infinity, "min_up_h": NaN, "bus": NaN, "must_run": 1.0, "available_mw": [Infinity, 4]}]}"""
    )]
    [InlineData(
        "a.yaml",
        "format: 1\nperiods: 2\nthermal_units: [{name: NaN, cost: 1, min_mw: ~, max_mw: .inf, min_up_h: .nan, must_run: yes, available_mw: [.nan, 4]}]"
    )]
    [InlineData("a.yaml", "format: 1\nperiods: 2\nthermal_units: {file: t.csv}")]
    public void Null_leaves_a_key_out_and_an_upper_limit_may_be_infinite(string name, string text)
    {
        files.Write(
            "t.csv",
            "Unnamed: 0,name,cost,min_mw,max_mw,min_up_h,must_run,initial.on,available_mw\n0,NaN,1,nan,inf,<NA>,True,NaN,\"[inf, 4]\""
        );

        var unit = CaseReader.Read(files.Write(name, text)).GetCaseOrThrow().ThermalUnits[0];

        Assert.Equal(
            ("NaN", 0, Inf, 0, true, null),
            (unit.Name, unit.MinMW, unit.MaxMW, unit.MinUpH, unit.MustRun, unit.Initial)
        );
        Assert.Equal([Inf, 4], unit.AvailableMW);
    }

    [Theory]
    [InlineData("thermal_units: [{name: G, cost: 1, min_mw: inf}]", "not finite")]
    [InlineData("thermal_units: [{name: G, cost: 1, max_mw: -inf}]", "not finite")]
    [InlineData("thermal_units: [{name: G, cost: 1, max_mw: 5min}]", "without a unit")]
    [InlineData("thermal_units: [{name: G, cost: 1, min_up_h: soon}]", "such as 5min")]
    [InlineData("thermal_units: [{name: G, cost: null}]", "is missing")]
    [InlineData("reservoirs: [{name: R, initial_volume: 1, inflow: [1, null]}]", "no value")]
    public void Elsewhere_they_are_refused(string keys, string says) =>
        Assert.Contains(says, Assert.Single(Read(keys).Errors).Message);

    [Theory]
    [InlineData("' Low '", "Low")]
    [InlineData("Low", "'Low '")]
    public void A_downstream_with_stray_spaces_matches_its_reservoir(string downstream, string name)
    {
        var reservoirs = Read(
                $"reservoirs: [{{name: Up, initial_volume: 1, downstream: {downstream}}}, {{name: {name}, initial_volume: 1}}]"
            )
            .GetCaseOrThrow()
            .Reservoirs;

        Assert.Equal(reservoirs[1].Name, reservoirs[0].Downstream);
    }

    [Theory]
    [InlineData("time,c\n2026-01-05 00:00,4\n2026-01-05 01:00,5")]
    [InlineData("period,c\n1,4\n2,5")]
    [InlineData("Hour,c\n1,4\n2,5")]
    [InlineData("when,c\n5 Jan,4\n6 Jan,5")]
    public void A_series_is_no_polynomial(string table)
    {
        const string Unit = "thermal_units: [{name: G, cost: {file: t.csv, column: c}}]";

        Assert.Contains("takes coefficients", Assert.Single(Read(Unit, table).Errors).Message);
        Assert.Equal(
            54,
            Read(Unit.Replace("c}", "c, time_column: none}"), table).GetCaseOrThrow().ThermalUnits[0].Cost.PerHour(10)
        );
    }

    [Theory]
    [InlineData("thermal_units: [{name: G, cost: 1, available_mw: {file: t.csv, column: c}}]")]
    [InlineData("thermal_units: [{name: G, cost: 1, outages: {file: t.csv, column: c}}]")]
    [InlineData("thermal_units: [{name: G, cost: {points: {file: t.csv, columns: [name, c]}}}]")]
    [InlineData("thermal_units: {file: t.csv}")]
    [InlineData("future_cost: {cuts: {file: t.csv}}")]
    public void A_table_with_only_a_header_is_reported(string keys)
    {
        var read = Read(keys, "name,c\n");

        Assert.Single(read.Errors.Concat(read.Warnings), problem =>
            problem.Message.Contains("no rows below the header")
        );
    }

    [Theory]
    [InlineData("A,R,2,8,0.9\nA,,3,11,0.8\n,,5,19,0.85", true)]
    [InlineData("A,R,2,8,0.9\nB,R,3,11,0.8\n,,5,19,", true)]
    [InlineData("A,R,2,8,0.9\n,,2,8,0.9", false)]
    [InlineData("A,R,1,8,0.9\n,,1,9,0.9\n,,2,30,0.9", false)]
    [InlineData("A,R,2,8,0.9\nA,,3,11,0.8\nA,,5,19,0.85", false)]
    public void A_nameless_row_of_sums_earns_a_warning(string rows, bool isSuspect) =>
        Assert.Equal(
            isSuspect,
            Read(
                "reservoirs: [{name: R, initial_volume: 1, forebay_m: 9}]\nhydro_plants: {file: t.csv}",
                $"name,reservoir,units.count,units.max_flow,units.efficiency\n{rows}"
            )
                .Warnings.Any(warning => warning.Line == 4 && warning.Message.Contains("row of totals"))
        );

    [Fact]
    public void A_cell_of_a_table_may_choose_rows_and_scale_them()
    {
        files.Write("flows.csv", "period,Site No.,q\n1,007,1\n2,007,2\n1,8,3\n2,8,4");

        var reservoirs = Read(
                "reservoirs: {file: t.csv}",
                "name,initial_volume,inflow.file,inflow.column,inflow.where.Site No.,inflow.scale\nA,1,flows.csv,q,7,\nB,1,flows.csv,q,8,10"
            )
            .GetCaseOrThrow()
            .Reservoirs;

        Assert.Equal(
            [
                [1, 2],
                [30, 40],
            ],
            reservoirs.Select(reservoir => reservoir.Inflow.ToArray())
        );
    }

    private CaseReadResult Read(string keys, string table = "")
    {
        files.Write("t.csv", table);
        return CaseReader.Read(files.Write("a.yaml", $"format: 1\nperiods: 2\n{keys}"));
    }
}
