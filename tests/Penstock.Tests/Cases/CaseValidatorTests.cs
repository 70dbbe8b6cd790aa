using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Cases;

public class CaseValidatorTests
{
    private static readonly ThermalUnit Unit = new()
    {
        Name = "T",
        MinMW = 10,
        Cost = CostCurve.FromPolynomial(0, 1),
    };
    private static readonly Case Valid = new()
    {
        Periods = 2,
        Buses = [new() { DemandMW = [20, 30] }],
        ThermalUnits = [Unit],
    };

    [Fact]
    public void Defaults_are_valid()
    {
        var report = CaseValidator.Validate(Valid with { ThermalUnits = [Unit with { Initial = new(On: true) }] });

        Assert.True(report.IsValid);
        Assert.Empty(report.Warnings);
    }

    [Fact]
    public void A_case_built_in_code_gets_every_error_at_once()
    {
        var report = CaseValidator.Validate(
            Valid with
            {
                StepH = [1, double.NaN],
                Buses = [new() { Name = "North", DemandMW = [1, 2, 3] }],
                ThermalUnits = [Unit with { MaxMW = 5, StartupCost = double.PositiveInfinity }],
            }
        );

        Assert.Equal(
            [
                "step_h[2]: NaN is not a finite number.",
                "buses 'North', demand_mw: has 3 values for 2 periods. Give one value a period, or one number for all.",
                "thermal_units 'T', bus: is missing. Name the bus: North.",
                "thermal_units 'T', min_mw: 10 is above max_mw, 5. Lower the one or raise the other.",
                "thermal_units 'T', startup_cost: Infinity is not a finite number.",
            ],
            report.Errors.Select(error => error.ToString())
        );
    }

    [Fact]
    public void A_case_needs_a_bus() =>
        Assert.Contains(CaseValidator.Validate(Valid with { Buses = [] }).Errors, error => error.Field == "buses");

    [Fact]
    public void Too_many_rows_are_refused()
    {
        var @case = Valid with
        {
            Periods = 10_000,
            Buses = [.. Enumerable.Range(0, 2001).Select(b => new Bus { Name = $"B{b}" })],
            ThermalUnits = [],
        };

        Assert.Equal("periods", Assert.Single(CaseValidator.Validate(@case).Errors).Field);
    }

    [Fact]
    public void Many_held_tailraces_share_one_warning()
    {
        var names = Enumerable.Range(1, 12).Select(r => $"R{r}").ToList();
        var @case = Valid with
        {
            Reservoirs =
            [
                .. names.Select(name => new Reservoir
                {
                    Name = name,
                    InitialVolume = 1,
                    ForebayM = new(200),
                    Tailrace = new(new(100, 0.02, -1e-5)),
                }),
            ],
            HydroPlants =
            [
                .. names.Select(name => new HydroPlant
                {
                    Name = name,
                    Reservoir = name,
                    Units = [new() { Production = new HillCurve(new(0.9)) }],
                }),
            ],
        };

        Assert.EndsWith("'R3' at 1000 m3/s and 9 more.", Assert.Single(CaseValidator.Validate(@case).Warnings).Message);
    }
}
