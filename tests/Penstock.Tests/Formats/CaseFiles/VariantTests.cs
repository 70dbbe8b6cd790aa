using Penstock.Formats;
using Penstock.Reports;

namespace Penstock.Tests.Formats.CaseFiles;

/// <summary><c>extends</c>. The base and its tables are in one folder, and the variants in another.</summary>
public sealed class VariantTests : IDisposable
{
    private readonly Scratch files = new();

    public VariantTests()
    {
        files.Write(
            "system/base.yaml",
            """
            format: 1
            name: Base
            start: 2026-01-05T00:00Z
            end: 2026-01-05T02:00Z
            markets: [{name: Spot, price: {file: prices.csv, column: EUR, scale: 2, offset: 1}, max_sell_mw: 50}]
            thermal_units: {file: units.csv}
            reservoirs:
              - {name: Upper, initial_volume: 4, max_volume: 9, min_final_volume: 3, inflow: [5, 7]}
              - {name: Lower, initial_volume: 2}
            """
        );
        files.Write("system/prices.csv", "EUR\n10\n20");
        files.Write("system/limits.csv", "MW\n30\n35");
        files.Write(
            "system/units.csv",
            "name,max_mw,cost[1],cost[2],available_mw.file,available_mw.column\nCoal,40,0,20,limits.csv,MW\nGas,10,0,50,,"
        );
    }

    public void Dispose() => files.Dispose();

    [Fact]
    public void Keys_replace_keys_and_items_merge_by_name()
    {
        var @case = Read(
                """
                name: Wet
                reservoirs:
                  - {name: Pond, initial_volume: 1}
                  - {name: Upper, inflow: 20, min_final_volume: null}
                thermal_units: [{name: Coal, min_mw: 5}, {name: Gas, remove: true}]
                """
            )
            .GetCaseOrThrow();

        var (upper, coal) = (@case.Reservoirs[0], Assert.Single(@case.ThermalUnits));
        Assert.Equal(("Wet", 2), (@case.Name, @case.Periods));
        Assert.Equal(["Upper", "Lower", "Pond"], @case.Reservoirs.Select(reservoir => reservoir.Name));
        Assert.Equal(
            (4, 9, 20, null),
            (upper.InitialVolume, upper.MaxVolume[0], upper.Inflow[1], upper.MinFinalVolume)
        );
        Assert.Equal((5, 40), (coal.MinMW, coal.MaxMW));
        Assert.Equal([30.0, 35], coal.AvailableMW);
    }

    [Fact]
    public void Each_file_is_found_beside_the_case_that_names_it_also_on_another_machine()
    {
        files.Write("studies/prices.csv", "EUR\n70\n80");

        var read = Read("markets: [{name: Spot, buy_price: {file: prices.csv, column: EUR}}]");

        foreach (var @case in new[] { read.GetCaseOrThrow(), CaseReader.Parse(read.Source!).GetCaseOrThrow() })
        {
            Assert.Equal([21.0, 41], @case.Markets[0].SellPrice!);
            Assert.Equal([70.0, 80], @case.Markets[0].BuyPrice!);
        }
    }

    [Fact]
    public void Scale_and_offset_alone_convert_the_numbers_of_the_base_along_a_chain()
    {
        Read("markets: [{name: Spot, price: {scale: 10, offset: 5}}]\nreservoirs: [{name: Upper, inflow: {scale: 2}}]");
        var path = files.Write(
            "last.yaml",
            "extends: studies/variant.yaml\nreservoirs: [{name: Upper, inflow: {offset: 1}}]"
        );

        var @case = CaseReader.Read(path).GetCaseOrThrow();

        Assert.Equal([215.0, 415], @case.Markets[0].SellPrice!);
        Assert.Equal([11.0, 15], @case.Reservoirs[0].Inflow);
    }

    [Fact]
    public void A_workbook_can_be_extended_and_an_end_replaces_its_periods()
    {
        using (var file = File.Create(files["river.xlsx"]))
            StarterWorkbook.Write(file, "producer");
        var path = files.Write(
            "short.yaml",
            "extends: river.xlsx\nend: 2026-06-01 02:00\nreservoirs: "
                + "[{name: Lower lake, inflow: 8}]\nmarkets: [{name: Day-ahead, price: {scale: 2}}]"
        );

        var @case = CaseReader.Read(path).GetCaseOrThrow();

        Assert.Equal([142.0, 132], @case.Markets[0].SellPrice!);
        Assert.Equal((8, 1.5), (@case.Reservoirs[1].Inflow[0], @case.Reservoirs[1].InitialVolume));
    }

    [Fact]
    public void An_error_names_the_file_and_the_line_that_have_it()
    {
        files.Edit("system/base.yaml", "initial_volume: 2", "initial_volume: much");

        var errors = Read("reservoirs:\n  - {name: Lower, max_spill: -1}").Errors;

        Assert.Equal(
            [("variant.yaml", 3, "max_spill"), ("base.yaml", 9, "initial_volume")],
            errors.Select(error => (Path.GetFileName(error.File), error.Line, error.Field))
        );
    }

    [Fact]
    public void A_loop_is_named()
    {
        files.Edit("system/base.yaml", "name: Base", "extends: ../studies/variant.yaml");

        var error = Assert.Single(Read("").Errors);

        Assert.Equal(("base.yaml", 2, "extends"), (Path.GetFileName(error.File), error.Line, error.Field));
        Assert.Contains("loop: variant.yaml extends base.yaml extends variant.yaml", error.Message);
    }

    [Theory]
    [InlineData("thermal_units: [{name: Gass, remove: true}]", "no such item to remove. Did you mean 'Gas'?")]
    [InlineData("thermal_units: [{name: Gas, remove: soon}]", "remove takes true or false")]
    [InlineData("reservoirs: [{name: Lower, inflow: 1}, {name: Lower, initial_volume: 1}]", "duplicate")]
    [InlineData("markets: [{name: Spot, price: {scale: big}}]", "take a number each")]
    [InlineData("name: {scale: 2}", "not a number")]
    public void A_change_that_cannot_be_made_is_refused(string change, string says) =>
        Assert.Contains(Read(change).Errors, error => error.Message.Contains(says));

    [Fact]
    public void A_slip_in_a_name_earns_a_warning() =>
        Assert.Contains(Read("reservoirs: [{name: Uper, initial_volume: 1}]").Warnings, warning =>
            warning.Message.Contains("To change 'Upper', use that name")
        );

    [Fact]
    public void A_base_is_not_read_from_outside_the_confinement_or_if_it_is_missing()
    {
        Read("");

        var confined = CaseReader.Read(files["studies/variant.yaml"], new() { ConfineTo = files["studies"] });
        var missing = CaseReader.Read(files.Write("lost.yaml", "name: Lost\nextends: gone.yaml"));

        Assert.Contains("outside the folder", Assert.Single(confined.Errors).Message);
        Assert.Matches(@"lost\.yaml:2: extends: .*gone\.yaml", Assert.Single(missing.Errors).ToString());
    }

    [Fact]
    public void The_schema_asks_of_a_variant_only_its_names()
    {
        const string Changes = "reservoirs: [{name: R, inflow: {scale: 2}}, {name: S, remove: true}]";

        Assert.Empty(SchemaTests.Faults($"extends: base.yaml\n{Changes}"));
        Assert.NotEmpty(SchemaTests.Faults($"format: 1\nperiods: 1\n{Changes}"));
    }

    private CaseReadResult Read(string changes) =>
        CaseReader.Read(files.Write("studies/variant.yaml", $"extends: ../system/base.yaml\n{changes}"));
}
