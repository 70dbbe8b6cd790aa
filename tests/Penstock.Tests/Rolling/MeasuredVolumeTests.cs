using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Rolling;
using Penstock.Tests.Cli;

namespace Penstock.Tests.Rolling;

/// <summary>
/// Monday's plan runs the turbine at 10 m³/h for its one hour and empties the battery. It leaves 80 m³ in the lake,
/// 10 m³ on their way, and the turbine on. Tuesday states 85 m³ and 3 MWh.
/// </summary>
public sealed class MeasuredVolumeTests : IDisposable
{
    private const string Monday = """
        format: 1
        periods: 1
        units: {volume: m3, flow: m3/h}
        markets: [{name: Spot, price: 60}]
        reservoirs:
          - {name: Lake, initial_volume: 90, final_water_value: 40, downstream: Pond, travel_h: 1, past_release: 2}
          - {name: Pond, initial_volume: 5, final_water_value: 1}
        hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 10, discharge: [0, 1], initially_on: 0}]}]
        batteries: [{name: Cell, initial_energy_mwh: 4, max_energy_mwh: 9, max_charge_mw: 9, max_discharge_mw: 9}]
        """;

    private static readonly string Tuesday = Monday
        .Replace("volume: 90", "volume: 85")
        .Replace("energy_mwh: 4", "energy_mwh: 3");

    private readonly Scratch files = new();

    public MeasuredVolumeTests()
    {
        var monday = Read(Monday);
        ResultFolder.Write(
            files["monday"],
            monday,
            Scheduler.Solve(monday, cancellation: TestContext.Current.CancellationToken)
        );
    }

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData(new string[0], 85, 5, 3)]
    [InlineData(new[] { "Lake" }, 85, 7, 0)]
    public void Stated_volumes_are_kept_while_the_units_and_the_water_on_its_way_are_carried(
        string[] measured,
        double lake,
        double pond,
        double cell
    )
    {
        var rolled = Rolled().KeepingVolumes(measured).Case!;

        double[] found =
        [
            .. rolled.Reservoirs.Select(x => x.InitialVolume),
            rolled.Batteries[0].InitialEnergyMWh,
            rolled.Reservoirs[0].PastRelease[^1],
        ];
        Assert.Equal([lake, pond, cell, 10], found, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(1, rolled.HydroPlants[0].Units[0].InitiallyOn);
    }

    [Fact]
    public void A_name_that_is_no_reservoir_is_refused() =>
        Assert.Contains("Did you mean 'Lake'?", Assert.Single(Rolled().KeepingVolumes("Lakes").Errors).Message);

    [Fact]
    public async Task The_command_says_what_it_has_replaced()
    {
        var run = await PenstockProcess.Run(
            "solve",
            files.Write("tuesday.yaml", Tuesday),
            "--from",
            files["monday"],
            "--out",
            files["tuesday"],
            "--no-report"
        );

        Assert.Contains("'Lake', initial_volume: the stated 85 m3 is replaced by 80 m3", run.Error);
        Assert.Contains("the stated 3 MWh is replaced by 0 MWh", files.Read("tuesday/summary.json"));
        Assert.Contains("The stated initially_on of 'Dam' is replaced", run.Error);
        Assert.Contains("The stated past_release of 'Lake' is replaced", run.Error);
    }

    private static Case Read(string text) => CaseReader.Parse(text).GetCaseOrThrow();

    private RolledCase Rolled() => ResultFolder.Continue(files["monday"], Read(Tuesday));
}
