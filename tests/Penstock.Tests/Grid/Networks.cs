using Penstock.Cases;
using Penstock.Formats;
using Penstock.Formats.Matpower;
using Penstock.Grid;

namespace Penstock.Tests.Grid;

/// <summary>
/// Networks for the tests: a synthetic pair of buses, the example, and MATPOWER's own where they lie beside the
/// checkout.
/// </summary>
internal static class Networks
{
    /// <summary>Bus 7 draws 100 MW at unity power factor over 0.02 + j·0.1 pu.</summary>
    public const string TwoBuses = """
        function mpc = two
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
          1 3 0 0 0 0 1 1 0 10 1 1.1 0.9;
          7 1 100 0 0 0 1 1 0 10 1 1.1 0.9;
        ];
        mpc.gen = [
          1 0 0 Inf -Inf 1 100 1 250 10;
        ];
        mpc.branch = [
          1 7 0.02 0.1 0 200 0 0 0 0 1;
        ];
        mpc.gencost = [
          2 0 0 3 0.01 20 100 0 0;
        ];

        """;

    public static Case Example =>
        CaseReader.Read(Path.Combine(Repository.Root, "examples", "take-or-pay-16.yaml")).GetCaseOrThrow();

    /// <summary>
    /// The loss on that branch [MW] when this much arrives at unity power factor: r·P²/u, where u = |V|² is the larger
    /// root of u² − (1 − 2·r·P)·u + (r² + x²)·P² = 0.
    /// </summary>
    public static double TwoBusLossMW(double arrivingMW)
    {
        var (p, b) = (arrivingMW / 100, 1 - 0.04 * arrivingMW / 100);
        return 100 * 0.02 * p * p / ((b + Math.Sqrt(b * b - 4 * 0.0104 * p * p)) / 2);
    }

    public static MatpowerFile Parse(string text) => new("two.m", () => text);

    /// <summary>Skips the test if the file is not there.</summary>
    public static string SharedPath(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Repository.Root, "..", "shared", "data", "matpower", name + ".m"));
        Assert.SkipUnless(File.Exists(path), $"../shared/data/matpower/{name}.m is not beside the checkout.");
        return path;
    }

    public static PowerFlow Solve(MatpowerFile file, bool reactiveLimits = false)
    {
        Assert.Empty(file.Errors);
        return new LoadFlow(file.Buses(1), file.Network with { ReactiveLimits = reactiveLimits }).Solve(
            0,
            file.GenerationMW
        );
    }
}
