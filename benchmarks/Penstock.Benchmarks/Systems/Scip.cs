using System.Runtime.InteropServices;
using Penstock.Cases;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// SCIP's spatial branch and bound on the exact model: the other way to a proof. Its schedules are taken on trust, not
/// audited.
/// </summary>
internal static partial class Scip
{
    private const string Library = "libscip.so.10.0";
    private const int Okay = 1;

    /// <summary>
    /// Whether <see cref="ExactModel"/> covers the case: polynomials only, and no lines that need watching.
    /// </summary>
    public static bool Takes(Case @case) =>
        File.Exists(Path.Combine(AppContext.BaseDirectory, Library))
        && @case.Losses is null
        && @case.Buses.Length == 1
        && @case.ThermalUnits.All(unit => unit.Cost.Pieces.Length == 1)
        && @case.Reservoirs.All(reservoir =>
            reservoir
                is {
                    ForebayM.Polynomial: not null,
                    Tailrace: { LevelM.Polynomial: not null, HeldBeyondFlow: double.PositiveInfinity }
                }
        )
        && !@case
            .HydroPlants.SelectMany(plant => plant.Units)
            .Any(group => group.Production is Physics.EfficiencyTable);

    public static Outcome Solve(Case @case, double gap, double seconds)
    {
        var (model, file) = (
            new ExactModel(@case),
            Path.Combine(Path.GetTempPath(), Path.GetRandomFileName() + ".pip")
        );
        Require(Create(out var scip));
        Require(IncludeDefaultPlugins(scip));
        SetQuiet(scip, 1);
        File.WriteAllText(file, model.Text());
        var read = ReadProblem(scip, file, "pip");
        File.Delete(file);
        Require(read);
        Require(AddOffset(scip, model.Program.Offset));
        Require(SetReal(scip, "limits/time", seconds));

        // Its relative gap is on the total, which a future cost would swamp.
        Require(SetReal(scip, "limits/gap", @case.FutureCostCuts.IsEmpty ? gap : 0));
        Require(Run(scip));
        if (BestSolution(scip) is not (not 0 and var best))
            return new(null, null);
        double[] columns =
        [
            .. Enumerable.Range(0, model.Program.Columns).Select(j => Value(scip, best, Variable(scip, $"x{j}"))),
        ];
        var cost = model.Program.CostAt(columns);
        return new(cost, (cost - DualBound(scip)) / model.GapScale(columns));
    }

    private static void Require(int code)
    {
        if (code != Okay)
            throw new InvalidOperationException($"SCIP returned {code}.");
    }

    [LibraryImport(Library, EntryPoint = "SCIPcreate")]
    private static partial int Create(out nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPincludeDefaultPlugins")]
    private static partial int IncludeDefaultPlugins(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPsetMessagehdlrQuiet")]
    private static partial void SetQuiet(nint scip, uint quiet);

    [LibraryImport(Library, EntryPoint = "SCIPreadProb", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ReadProblem(nint scip, string file, string extension);

    [LibraryImport(Library, EntryPoint = "SCIPaddOrigObjoffset")]
    private static partial int AddOffset(nint scip, double offset);

    [LibraryImport(Library, EntryPoint = "SCIPsetRealParam", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetReal(nint scip, string name, double value);

    [LibraryImport(Library, EntryPoint = "SCIPsolve")]
    private static partial int Run(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetBestSol")]
    private static partial nint BestSolution(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPfindVar", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Variable(nint scip, string name);

    [LibraryImport(Library, EntryPoint = "SCIPgetSolVal")]
    private static partial double Value(nint scip, nint solution, nint variable);

    [LibraryImport(Library, EntryPoint = "SCIPgetDualbound")]
    private static partial double DualBound(nint scip);
}
