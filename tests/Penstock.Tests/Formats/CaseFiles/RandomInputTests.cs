using Penstock.Formats;

namespace Penstock.Tests.Formats.CaseFiles;

public class RandomInputTests
{
    private const string Valid = """
        format: 1
        periods: 2
        demand_mw: 10
        service_level: [0.9, 0.95]
        inflow_correlation: {in_time: 0.5, between_reservoirs: 0.3}
        thermal_units: [{name: Gas, cost: [0, 10], cost_sd: [0, 1]}]
        reservoirs:
          - {name: A, initial_volume: 1, reliability: 0.8, inflow: {distribution: gamma, shape: 2, scale: 3}}
          - {name: B, initial_volume: 1, inflow: {distribution: gev, location: 5, scale: 1, shape: 0.1}}
          - {name: C, initial_volume: 1, inflow: {distribution: log-pearson-3, log_mean: 1, log_sd: 0.5, log_skew: 0.4}}
          - {name: D, initial_volume: 1, inflow: {ensemble: [[1, 2], [3, 4]]}}
          - {name: E, initial_volume: 1, inflow: {ensemble: forecast.csv}}
        """;

    private const string Forecast = "period,dry,wet\n1,2,4\n2,3,9\n";

    [Theory]
    [InlineData("[0.9, 0.95]", "[0.9, 95]", "service_level[2]", "0.95")]
    [InlineData("[0.9, 0.95]", "[0.9]", "service_level", "one value a period")]
    [InlineData("reliability: 0.8", "reliability: 1", "reliability", "strictly between")]
    [InlineData("cost_sd: [0, 1]", "cost_sd: [0, -1]", "cost_sd[2]", "negative")]
    [InlineData("gamma", "gama", "inflow.distribution", "'gamma'")]
    [InlineData("distribution: gamma, ", "", "inflow.distribution", "missing")]
    [InlineData(", scale: 3", "", "inflow.scale", "takes shape and scale")]
    [InlineData("scale: 3", "scale: 3, sd: 1", "inflow.sd", "does not belong")]
    [InlineData("shape: 2", "shape: [2, 0]", "inflow.shape[2]", "at least")]
    [InlineData("shape: 2", "shape: [2, 2, 2]", "inflow.shape", "3 values")]
    [InlineData("shape: 0.1", "shape: 1", "inflow.shape", "infinite")]
    [InlineData("log_skew: 0.4", "log_skew: 2", "inflow.log_skew", "infinite")]
    [InlineData("log_mean: 1", "log_mean: 500", "inflow", "mean beyond")]
    [InlineData("[[1, 2], [3, 4]]", "[]", "inflow.ensemble", "no members")]
    [InlineData("[3, 4]]", "[3]]", "inflow.ensemble[2]", "1 value")]
    [InlineData("[3, 4]]", "[3, 4], 5]", "inflow.ensemble", "matched by number")]
    [InlineData("forecast.csv", "absent.csv", "inflow.ensemble", "no such file")]
    [InlineData("2,3,9", "2,3,wet", "inflow.ensemble[2][2]", "forecast.csv:3")]
    [InlineData("2,3,9", "2,3,9,5", "inflow.ensemble", "without a name")]
    [InlineData("2,3,9", "3,3,9", "inflow.ensemble", "expected period 2")]
    [InlineData("in_time: 0.5", "in_time: 50", "inflow_correlation.in_time", "0 to 1")]
    [InlineData("reservoirs: 0.3", "reservoirs: -0.9", "inflow_correlation.between_reservoirs", "semidefinite")]
    [InlineData("reservoirs: 0.3", "reservoirs: [[1]]", "inflow_correlation.between_reservoirs", "3 rows")]
    public void A_fault_gets_one_error_at_its_field(string old, string replacement, string field, string advice)
    {
        var error = Assert.Single(Read(Valid.Replace(old, replacement), Forecast.Replace(old, replacement)).Errors);
        Assert.Equal(field, error.Field);
        Assert.Contains(advice, error.ToString());
    }

    [Fact]
    public void A_table_beside_the_case_is_an_ensemble_that_travels_with_its_source()
    {
        var read = Read(Valid, Forecast);

        Assert.Equal([3, 6], read.GetCaseOrThrow().Reservoirs[^1].Inflow.ToArray());
        Assert.Equal([3, 6], CaseReader.Parse(read.Source!).GetCaseOrThrow().Reservoirs[^1].Inflow.ToArray());
    }

    private static CaseReadResult Read(string text, string forecast)
    {
        using var files = new Scratch();
        files.Write("forecast.csv", forecast);
        return CaseReader.Read(files.Write("case.yaml", text));
    }
}
