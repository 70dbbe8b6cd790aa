using Penstock.Formats;
using Penstock.Physics;

namespace Penstock.Tests.Formats.Tables;

public sealed class ComponentTableTests : IDisposable
{
    private const string Units = "name,min_mw,max_mw,cost\nCoal,10,50,\"[1, 2]\"\nGas,5,20,3\n";

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("name,max_mw,cost,initial.on,initial.hours\nCoal,50,\"[100, 2.5]\",yes,4\n")]
    [InlineData(
        "Fleet\n\nName;Max (MW);Cost[1];Cost[2];Cost[3];Initial.On;Initial.Hours;# who;Notes\nCoal;50;100;2,5;;WAHR;4;me;old\n"
    )]
    [InlineData("name;max_mw;cost;initial\nCoal;50;\"[100; 2,5]\";\"{on: true, hours: 4}\"\n")]
    [InlineData("name\tmax_mw\tcost.points\tinitial\nCoal\t50\t[[0, 100], [40, 200]]\t{on: 1, hours: 4}\n")]
    [InlineData(
        "name,max_mw,cost.points.file,cost.points.columns,initial.on,initial.hours\nCoal,50,curve.csv,\"[MW, cost]\",1,4\n"
    )]
    [InlineData(
        "name,max_mw,cost.pieces.from_mw,cost.pieces.cost,initial.on,initial.hours\nCoal,50,0,7,1,4\n,,10,\"[100, 2.5]\",,\n"
    )]
    public void Nested_keys_are_columns(string table)
    {
        files.Write("curve.csv", "cost;mw\n100;0\n200;40\n");

        var unit = Assert.Single(Read("thermal_units: {file: t.csv}", table).GetCaseOrThrow().ThermalUnits);

        Assert.Equal(
            ("Coal", 50, 150, true, 4),
            (unit.Name, unit.MaxMW, unit.Cost.PerHour(20), unit.Initial!.On, unit.Initial.Hours)
        );
    }

    [Fact]
    public void The_rows_of_a_plant_are_its_groups()
    {
        var plants = Read(
                "reservoirs: [{name: S\u00E3o, initial_volume: 1}]\nhydro_plants: {file: t.csv}",
                """
                name,reservoir,max_mw,units.count,units.max_mw,units.discharge[1],units.discharge[2]
                A,Sa~o,90,2,30,0,1
                ,,,1,40,0,2
                B,Sa~o,,3,10,0,1
                A,Sa~o,90,4,5,0,3
                """.Replace('~', '\u0303')
            )
            .GetCaseOrThrow()
            .HydroPlants;

        Assert.Equal([("A", 90), ("B", double.PositiveInfinity)], plants.Select(plant => (plant.Name, plant.MaxMW)));
        Assert.Equal(
            [(2, 30, 1), (1, 40, 2), (4, 5, 3)],
            plants[0]
                .Units.Select(group =>
                    (group.Count, group.MaxMW, ((DischargeCurve)group.Production).Flow.Coefficients[1])
                )
                .ToArray<(int, double, double)>()
        );
    }

    [Fact]
    public void A_cell_may_name_a_series()
    {
        files.Write("in.csv", "a,b\n1,3\n2,4\n");

        var reservoirs = Read(
                "reservoirs: {file: t.csv}",
                "name;initial_volume;inflow;inflow.file;inflow.column;downstream\n1;1;;in.csv;a;2\n2;1;{file: in.csv, column: b};;;\n3;1;7;;;\n"
            )
            .GetCaseOrThrow()
            .Reservoirs;

        Assert.Equal(
            [
                [1, 2],
                [3, 4],
                [7],
            ],
            reservoirs.Select(reservoir => reservoir.Inflow.ToArray())
        );
        Assert.Equal("2", reservoirs[0].Downstream);
    }

    [Theory]
    [InlineData("2", "2", "4", "")]
    [InlineData("2026-04-13 01:00", "2026-04-13 02:00", "2026-04-13 03:59", "2026-05-01")]
    [InlineData("2026-04-13 01:20", "2026-04-13 01:40", "2026-04-13T03:00Z", "")]
    public void Outages_are_rows_of_periods_or_of_dates(string from, string to, string again, string until)
    {
        files.Write(
            "t.csv",
            $"name,max_mw,cost,outages.from,outages.to\nA,9,1,{from},{to}\nA,,,{again},{until}\nB,9,1,2026-01-01,2026-04-13\nB,,,2026-04-13 05:00,\n"
        );

        var units = CaseReader
            .Read(
                files.Write("a.yaml", "format: 1\nstart: 2026-04-13T00:00Z\nperiods: 5\nthermal_units: {file: t.csv}")
            )
            .GetCaseOrThrow()
            .ThermalUnits;

        Assert.Equal(
            [
                [0, 1, 0, 1, 1],
                [0, 0, 0, 0, 0],
            ],
            units.Select(unit => unit.Outage.ToArray())
        );
    }

    // Read as a period, 13 April 2026 would lie beyond the horizon, and the unit would run.
    [Theory]
    [InlineData("46125,46126")]
    [InlineData("46125.25,46125.5")]
    public void An_outage_whose_dates_have_lost_their_format_is_refused(string range) =>
        Assert.Contains(
            "Format the cell as a date",
            Assert
                .Single(
                    Read(
                        "start: 2026-04-13T00:00Z\nthermal_units: {file: t.csv}",
                        $"name,max_mw,cost,outages.from,outages.to\nA,9,1,{range}\n"
                    ).Errors
                )
                .Message
        );

    [Theory]
    [InlineData(",MW,€")]
    [InlineData(",[MW],[EUR]")]
    [InlineData("-,-,$/start")]
    public void A_row_of_units_may_name_a_currency(string units)
    {
        var unit = Assert.Single(
            Read("thermal_units: {file: t.csv}", $"name,max_mw,startup_cost,cost\n{units},\nA,9,70,1\n")
                .GetCaseOrThrow()
                .ThermalUnits
        );

        Assert.Equal(("A", 9, 70), (unit.Name, unit.MaxMW, unit.StartupCost));
    }

    [Fact]
    public void Cuts_keep_the_names_in_their_headings()
    {
        var cuts = Read(
                "reservoirs: [{name: St. Anne, initial_volume: 1}]\nfuture_cost: {cuts: {file: t.csv}}",
                "Cuts\nconstant,slopes.St. Anne\n10,-2\n8,-1\n"
            )
            .GetCaseOrThrow()
            .FutureCostCuts;

        Assert.Equal(
            [(10, -2), (8, -1)],
            cuts.Select(cut => (cut.Constant, cut.Slopes["St. Anne"])).ToArray<(double, double)>()
        );
    }

    [Theory]
    [InlineData("max_mw", "max_wm", "C1", "Coal", "max_wm", "Did you mean 'max_mw'")]
    [InlineData("Gas,5", "Gas,25", "B3", "Gas", "min_mw", "above max_mw")]
    [InlineData("20,3", "20,", "A3", "Gas", "cost", "missing")]
    [InlineData("20,3", "20,\"100,25\"", "D3", "Gas", "cost", "[ ] around a list")]
    [InlineData("[1, 2]", "[1, x]", "D2", "Coal", "cost[2]", "not a number")]
    [InlineData("[1, 2]", "[1, [2]", "D2", "Coal", "cost", "not a list")]
    [InlineData("3\n", "3\nGas,5,20,3\n", "A4", "Gas", "name", "duplicate")]
    [InlineData("Gas,5,20,3", "Gas,5,20,3,4", "E3", null, "thermal_units", "without a name")]
    [InlineData("name", "unit", null, null, "thermal_units", "no column 'name'")]
    public void A_fault_gets_one_error_with_its_cell_item_and_field(
        string old,
        string mistake,
        string? cell,
        string? item,
        string field,
        string message
    )
    {
        var error = Assert.Single(Read("thermal_units: {file: t.csv}", Units.Replace(old, mistake)).Errors);

        Assert.Equal((files["t.csv"], cell, item, field), (error.File, error.Cell, error.Item, error.Field));
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("name;cost\nA;[100,5]\n", "ambiguous")]
    [InlineData("name;cost[0];cost[1]\nA;1;2\n", "counts from 1")]
    [InlineData("name;cost[1];cost[2];cost[3]\nA;1;;2\n", "position 2 is blank")]
    [InlineData("name;cost;cost[1]\nA;1;2\n", "another form")]
    [InlineData("name;cost;Cost\nA;1;1\n", "also given in cell B2")]
    public void What_could_be_misread_is_refused(string table, string message) =>
        Assert.Contains(message, Assert.Single(Read("thermal_units: {file: t.csv}", table).Errors).Message);

    private CaseReadResult Read(string lists, string table)
    {
        files.Write("t.csv", table);
        return CaseReader.Read(files.Write("a.yaml", $"format: 1\nperiods: 2\n{lists}"));
    }
}
