namespace Penstock.Tests.Formats;

public class SharedCaseTests
{
    // Counted with Python's json module.
    [Theory]
    [InlineData("brazil-11", 48, 329, 161)]
    [InlineData("brazil-4", 48, 329, 161)]
    [InlineData("brazil-south-11", 48, 18, 30)]
    [InlineData("brazil-south-4", 48, 18, 30)]
    [InlineData("cascade4", 24, 1, 4)]
    [InlineData("equivalent-3", 7, 3, 0)]
    [InlineData("fixed-head-1", 24, 1, 1)]
    [InlineData("fixed-head-2", 24, 1, 2)]
    [InlineData("fixed-head-3", 24, 2, 2)]
    [InlineData("fixed-head-3-as-printed", 24, 2, 2)]
    [InlineData("ieee118", 24, 40, 15)]
    [InlineData("ieee118-grid", 24, 40, 15)]
    [InlineData("service-level", 24, 3, 3)]
    [InlineData("three-areas", 48, 120, 45)]
    public void A_real_case_loads(string name, int periods, int thermalUnits, int reservoirs)
    {
        var @case = Repository.SharedCase(name);

        Assert.Equal(
            (name, periods, thermalUnits, reservoirs),
            (@case.Name, @case.Periods, @case.ThermalUnits.Length, @case.Reservoirs.Length)
        );
    }
}
