using System.Runtime.InteropServices;

namespace Penstock.Solvers;

/// <summary>The part of HiGHS's C API (highs_c_api.h, 32-bit indices) that we call.</summary>
internal static unsafe partial class HighsApi
{
    public const int Error = -1;
    public const int RowWise = 2;
    public const int Minimise = 1;
    public const int SolutionNone = 0;
    public const int SolutionFeasible = 2;
    public const int BasisLower = 0;
    public const int BasisBasic = 1;

    public const int ModelOptimal = 7;
    public const int ModelInfeasible = 8;
    public const int ModelObjectiveBound = 11;
    public const int ModelSolutionLimit = 16;
    public const int ModelInterrupt = 17;
    public const int ModelMemoryLimit = 18;

    public const int SimplexInterrupt = 1;
    public const int IpmInterrupt = 2;
    public const int MipInterrupt = 6;

    private const string Library = HighsLibrary.Name;

    static HighsApi() =>
        NativeLibrary.SetDllImportResolver(typeof(HighsApi).Assembly, (name, _, _) => HighsLibrary.Resolve(name));

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_passMip")]
    public static partial int PassMip(
        nint highs,
        int columns,
        int rows,
        int entries,
        int format,
        int sense,
        double offset,
        ReadOnlySpan<double> cost,
        ReadOnlySpan<double> columnLow,
        ReadOnlySpan<double> columnHigh,
        ReadOnlySpan<double> rowLow,
        ReadOnlySpan<double> rowHigh,
        ReadOnlySpan<int> start,
        ReadOnlySpan<int> index,
        ReadOnlySpan<double> value,
        int[]? integrality
    );

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        nint highs,
        int rows,
        ReadOnlySpan<double> low,
        ReadOnlySpan<double> high,
        int entries,
        ReadOnlySpan<int> start,
        ReadOnlySpan<int> index,
        ReadOnlySpan<double> value
    );

    [LibraryImport(Library, EntryPoint = "Highs_addCol")]
    public static partial int AddColumn(
        nint highs,
        double cost,
        double low,
        double high,
        int entries,
        ReadOnlySpan<int> index,
        ReadOnlySpan<double> value
    );

    [LibraryImport(Library, EntryPoint = "Highs_changeColBounds")]
    public static partial int ChangeColumnBounds(nint highs, int column, double low, double high);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowBounds")]
    public static partial int ChangeRowBounds(nint highs, int row, double low, double high);

    // A column by its index, and the logical variable of row i, which is minus its activity, as −(i + 1).
    [LibraryImport(Library, EntryPoint = "Highs_getBasicVariables")]
    public static partial int GetBasicVariables(nint highs, Span<int> variables);

    [LibraryImport(Library, EntryPoint = "Highs_getBasisSolve")]
    public static partial int GetBasisSolve(
        nint highs,
        ReadOnlySpan<double> right,
        Span<double> solution,
        out int entries,
        Span<int> places
    );

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial int ClearSolver(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial int GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        nint highs,
        Span<double> columns,
        double* columnDuals,
        double* rows,
        Span<double> rowDuals
    );

    [LibraryImport(Library, EntryPoint = "Highs_setSolution")]
    public static partial int SetSolution(
        nint highs,
        ReadOnlySpan<double> columns,
        double* rows,
        double* columnDuals,
        double* rowDuals
    );

    [LibraryImport(Library, EntryPoint = "Highs_getBasis")]
    public static partial int GetBasis(nint highs, Span<int> columns, Span<int> rows);

    [LibraryImport(Library, EntryPoint = "Highs_setBasis")]
    public static partial int SetBasis(nint highs, ReadOnlySpan<int> columns, ReadOnlySpan<int> rows);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetBoolOption(nint highs, string name, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetIntOption(nint highs, string name, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetDoubleOption(nint highs, string name, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetStringOption(nint highs, string name, string value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetIntInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetDoubleInfo(nint highs, string name, out double value);

    // The callback gets its kind, a message, data out, data in (whose first field is the interrupt flag) and the user's
    // pointer.
    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial int SetCallback(
        nint highs,
        delegate* unmanaged<int, byte*, void*, int*, nint, void> callback,
        nint user
    );

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial int StartCallback(nint highs, int kind);

    [LibraryImport(Library, EntryPoint = "Highs_getCallbackDataOutItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void* GetCallbackItem(void* dataOut, string name);
}
