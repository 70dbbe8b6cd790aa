using System.Runtime.InteropServices;
using Penstock.Methods;
using Penstock.Solvers;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods;

public class ModelExportTests
{
    // The lake's 500 m3 above its floor give 0.05 MWh, and each saves 50 − 0.002 × 10,000. The line takes 0.03 MW of
    // coal,
    // which is below the unit's least power in the second hour.
    private const string Yaml = """
        periods: 2
        units: {volume: m3, flow: m3/h}
        buses: [{name: North}, {name: South, demand_mw: [0.1, 0.005]}]
        lines: [{name: Tie, from: North, to: South, reactance_pu: 0.1, limit_mw: 0.03}]
        thermal_units:
          - {name: Old coal, bus: North, min_mw: 0.02, max_mw: 0.2, cost: [0, 20], startup_cost: 0.1, initial: {on: false}}
          - {name: Gas, bus: South, max_mw: 0.2, cost: [0, 50]}
        reservoirs: [{name: Lake, initial_volume: 9000, min_volume: 8500, final_water_value: 0.002}]
        hydro_plants: [{name: Mill, bus: South, reservoir: Lake, units: [{max_mw: 0.06, discharge: [0, 10000]}]}]
        """;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int ReadModel(nint highs, [MarshalAs(UnmanagedType.LPUTF8Str)] string file);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int ColumnByName(nint highs, [MarshalAs(UnmanagedType.LPUTF8Str)] string name, out int column);

    [Fact]
    public void Another_reader_finds_the_optimum_in_the_cases_own_units()
    {
        using var scratch = new Scratch();
        using (var text = File.CreateText(scratch["model.mps"]))
            ModelExport.WriteMps(Parse(Yaml), text, TestContext.Current.CancellationToken);

        using var highs = new Highs(TestContext.Current.CancellationToken);
        Assert.Equal(0, Function<ReadModel>("Highs_readModel")(highs.Handle, scratch["model.mps"]));
        highs.Set("mip_rel_gap", 0.0);
        Assert.Equal(HighsApi.ModelOptimal, highs.Run());
        Assert.Equal(
            0.1 + 0.03 * 20 + 0.025 * 50 - 8500 * 0.002,
            highs.DoubleInfo("objective_function_value")!.Value,
            1e-5
        );

        var (columns, _) = highs.Solution(1000, 1000, 1);
        double Value(string name) =>
            Function<ColumnByName>("Highs_getColByName")(highs.Handle, name, out var column) == 0
                ? columns[column]
                : double.NaN;
        Assert.Equal(1, Value("thermal_units.on[Old_coal,1]"), 1e-6);
        Assert.Equal(0.03, Value("lines.flow_mw[Tie,1]"), 1e-6);
        Assert.Equal(8500, Value("reservoirs.volume[Lake,2]"), 1e-3);
        Assert.Contains(" demand_mw[South,2]\n", File.ReadAllText(scratch["model.mps"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_plain_contradiction_is_refused() =>
        Assert.Throws<UnsupportedCaseException>(() =>
            ModelExport.WriteMps(
                Parse("periods: 1\nreservoirs: [{name: L, initial_volume: 1, min_final_volume: 2}]"),
                TextWriter.Null,
                TestContext.Current.CancellationToken
            )
        );

    private static T Function<T>(string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(
            NativeLibrary.GetExport(HighsLibrary.Resolve(HighsLibrary.Name), name)
        );
}
