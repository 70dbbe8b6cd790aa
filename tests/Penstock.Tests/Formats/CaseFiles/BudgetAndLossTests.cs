using Penstock.Formats;
using Penstock.Schedules;

namespace Penstock.Tests.Formats.CaseFiles;

public class BudgetAndLossTests
{
    private const string Head = "format: 1\nperiods: 1\nthermal_units: [{name: T, cost: [0, 10]}]\n";
    private const string Plant =
        "hydro_plants: [{name: H, water_budget: {volume: 0.5, spill: 0.14}, units: [{count: 2, discharge: [0, 2]}]}]\n";

    [Fact]
    public void A_budget_is_a_reservoir_that_must_be_emptied_through_the_turbines()
    {
        var @case = CaseReader.Parse(Head + Plant).GetCaseOrThrow();
        var reservoir = Assert.Single(@case.Reservoirs);
        Assert.Equal(
            ("H", "H", 0.36, 0, 0),
            (
                @case.HydroPlants[0].Reservoir,
                reservoir.Name,
                reservoir.InitialVolume,
                reservoir.FinalVolume,
                reservoir.MaxSpill[0]
            )
        );
    }

    // At 100 MW thermal and 50 MW hydro: 1 + 2 × 0.25 + 0.5 from B, 1 − 1 from B0, and 3 from B00.
    [Theory]
    [InlineData("{b: [[1e-4, 5e-5], [5e-5, 2e-4]], b0: [0.01, -0.02], b00: 3}")]
    [InlineData("{sources: [H, T], base_mva: 100, b: [[0.02, 0.005], [0.005, 0.01]], b0: [-0.02, 0.01], b00: 0.03}")]
    [InlineData("{sources: [H], b: [[2e-3]]}")]
    public void The_audit_asks_supply_to_cover_the_losses(string losses)
    {
        var unit = new HydroUnitDispatch([true], [50], [25]);
        var schedule = new Schedule
        {
            ThermalUnits = [new("T", [true], [100])],
            HydroPlants = [new("H", [unit, unit])],
            Reservoirs = [new("H", [0], [0])],
            Buses = [new("system", [0])],
        };
        Assert.Empty(Check(demandMW: 145).Violations);
        var violation = Assert.Single(Check(demandMW: 150).Violations);
        Assert.Equal(("power_balance", 5), (violation.Rule, Math.Round(violation.Size, 9)));

        AuditReport Check(int demandMW) =>
            Audit.Check(
                CaseReader.Parse($"{Head}{Plant}demand_mw: {demandMW}\nlosses: {losses}").GetCaseOrThrow(),
                schedule
            );
    }

    [Theory]
    [InlineData("water_budget: {spill: 1}", "water_budget.volume", "is missing")]
    [InlineData("water_budget: {volume: -1}", "water_budget.volume", "must be from 0")]
    [InlineData("water_budget: {volume: lots}", "water_budget.volume", "not a number")]
    [InlineData("water_budget: {volume: 5, spill: 6}", "water_budget.spill", "from 0 to the volume, 5")]
    [InlineData("water_budget: {volume: 5}, reservoir: R", "reservoir", "cannot stand beside water_budget")]
    [InlineData("max_mw: 5", "reservoir", "or give it a water_budget")]
    public void A_bad_budget_gets_one_error(string keys, string field, string message) =>
        OneError($"hydro_plants: [{{name: H, {keys}, units: [{{discharge: [0, 2]}}]}}]", field, message);

    [Theory]
    [InlineData(
        "hydro_plants: [{name: H, water_budget: {volume: 5}, units: [{max_flow: 9, efficiency: 0.9}]}]",
        "water_budget",
        "needs a discharge curve"
    )]
    [InlineData(Plant + "reservoirs: [{name: H, initial_volume: 1}]", "water_budget", "already one named 'H'")]
    [InlineData(
        Plant + "losses: {b: [[1e-4]]}",
        "losses.b",
        "has 1 row for 2 sources. Give one for each of 'T' and 'H'"
    )]
    [InlineData(Plant + "losses: {b: [[1e-4, 0], [0]]}", "losses.b[2]", "has 1 value for 2 sources")]
    [InlineData(Plant + "losses: {b: [[1e-4, 0], [1e-5, 1e-4]]}", "losses.b[2][1]", "symmetric")]
    [InlineData(Plant + "losses: {b: [[1e-4, 3e-4], [3e-4, 1e-4]]}", "losses.b", "eigenvalue -0.0002")]
    [InlineData(Plant + "losses: {sources: [T, T], b: [[1e-4, 0], [0, 1e-4]]}", "losses.sources[2]", "listed twice")]
    [InlineData("losses: {sources: [G], b: [[1e-4]]}", "losses.sources[1]", "is named 'G'")]
    [InlineData(
        "losses: {b: [[1e-4]]}\nrenewables: [{name: T, available_mw: 1}]",
        "losses.sources[1]",
        "different kinds"
    )]
    [InlineData("losses: {b: [[1e-4]], b0: [0, 0]}", "losses.b0", "has 2 values for 1 source")]
    [InlineData("losses: {b: [[1e-4]], base_mva: 0}", "losses.base_mva", "above zero")]
    [InlineData("losses: {b00: 1}", "losses.b", "is missing")]
    public void A_bad_case_gets_one_error(string yaml, string field, string message) => OneError(yaml, field, message);

    private static void OneError(string yaml, string field, string message)
    {
        var error = Assert.Single(CaseReader.Parse(Head + yaml).Errors);
        Assert.Equal(field, error.Field);
        Assert.Contains(message, error.Message);
    }
}
