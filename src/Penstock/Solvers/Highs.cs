using System.Runtime.InteropServices;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Penstock.Solvers;

/// <summary>One silent, single-threaded HiGHS instance that holds a program and stops when cancelled.</summary>
internal sealed unsafe class Highs : IDisposable
{
    // HiGHS takes a cost or a limit of this size for infinity.
    private const double Infinite = 1e20;

    private readonly GCHandle self;
    private readonly CancellationToken cancellation;

    public Highs(CancellationToken cancellation)
    {
        Handle = HighsApi.Create();
        (self, this.cancellation) = (GCHandle.Alloc(this), cancellation);
        Set("output_flag", false);
        Set("threads", 1);
        Set("small_matrix_value", 1e-12);
        Require(HighsApi.SetCallback(Handle, &Interrupt, GCHandle.ToIntPtr(self)), "set its callback");
        foreach (var kind in (int[])[HighsApi.SimplexInterrupt, HighsApi.IpmInterrupt, HighsApi.MipInterrupt])
            Require(HighsApi.StartCallback(Handle, kind), "start its callback");
    }

    public nint Handle { get; }

    /// <summary>A branch-and-cut search stops after this many simplex iterations.</summary>
    public long MaxMipIterations { get; set; } = long.MaxValue;

    public static void Require(int status, string what)
    {
        if (status == HighsApi.Error)
            throw new InvalidOperationException($"HiGHS could not {what}.");
    }

    public void Set(string option, bool value) =>
        Require(HighsApi.SetBoolOption(Handle, option, value ? 1 : 0), $"set {option}");

    public void Set(string option, int value) => Require(HighsApi.SetIntOption(Handle, option, value), $"set {option}");

    public void Set(string option, double value) =>
        Require(HighsApi.SetDoubleOption(Handle, option, value), $"set {option}");

    public void Set(string option, string value) =>
        Require(HighsApi.SetStringOption(Handle, option, value), $"set {option}");

    public int IntInfo(string name) => HighsApi.GetIntInfo(Handle, name, out var value) == 0 ? value : 0;

    public double? DoubleInfo(string name) => HighsApi.GetDoubleInfo(Handle, name, out var value) == 0 ? value : null;

    /// <summary>False if HiGHS refuses the numbers, as it does entries from 1e15, or would misread them.</summary>
    public bool Load(
        LinearProgram program,
        ReadOnlySpan<double> columnLow,
        ReadOnlySpan<double> columnHigh,
        int[]? integrality
    ) =>
        AreCoefficients(Costs(program))
        && AreLimits(columnLow, columnHigh)
        && AreLimits(AsSpan(program.RowLow), AsSpan(program.RowHigh))
        && AreCoefficients(AsSpan(program.EntryWeight))
        && HighsApi.PassMip(
            Handle,
            program.Columns,
            program.Rows,
            program.EntryColumn.Count,
            HighsApi.RowWise,
            HighsApi.Minimise,
            0,
            Costs(program),
            columnLow,
            columnHigh,
            AsSpan(program.RowLow),
            AsSpan(program.RowHigh),
            AsSpan(program.RowStart),
            AsSpan(program.EntryColumn),
            AsSpan(program.EntryWeight),
            integrality
        ) != HighsApi.Error;

    /// <summary>Like <see cref="Load"/>, without any rows.</summary>
    public bool LoadColumns(LinearProgram program) =>
        AreCoefficients(Costs(program))
        && AreLimits(AsSpan(program.ColumnLow), AsSpan(program.ColumnHigh))
        && HighsApi.PassMip(
            Handle,
            program.Columns,
            0,
            0,
            HighsApi.RowWise,
            HighsApi.Minimise,
            0,
            Costs(program),
            AsSpan(program.ColumnLow),
            AsSpan(program.ColumnHigh),
            [],
            [],
            [],
            [],
            [],
            null
        ) != HighsApi.Error;

    /// <summary>Like <see cref="Load"/>, for more rows.</summary>
    public bool AddRows(double[] low, double[] high, int[] starts, List<int> columns, List<double> weights) =>
        AreLimits(low, high)
        && AreCoefficients(AsSpan(weights))
        && HighsApi.AddRows(Handle, low.Length, low, high, columns.Count, starts, AsSpan(columns), AsSpan(weights))
            != HighsApi.Error;

    /// <summary>Solves, and returns the model status, which also tells of a failed run.</summary>
    public int Run()
    {
        _ = HighsApi.Run(Handle);
        var status = HighsApi.GetModelStatus(Handle);
        return status == HighsApi.ModelMemoryLimit
            ? throw new InsufficientMemoryException("HiGHS ran out of memory.")
            : status;
    }

    /// <summary>The duals are in money.</summary>
    public (double[] Columns, double[] Duals) Solution(int columnCount, int rowCount, double moneyUnit)
    {
        var columns = new double[columnCount];
        var duals = new double[rowCount];
        Require(HighsApi.GetSolution(Handle, columns, null, null, duals), "return its solution");
        foreach (ref var dual in duals.AsSpan())
            dual *= moneyUnit;
        return (columns, duals);
    }

    public void Dispose()
    {
        HighsApi.Destroy(Handle);
        self.Free();
    }

    private static ReadOnlySpan<double> Costs(LinearProgram program) =>
        AsSpan(program.Cost.ConvertAll(cost => cost / program.MoneyUnit));

    // HiGHS does not look for NaN, and would hold a column with an infinite cost at a limit. Either could make a
    // verdict false.
    private static bool AreCoefficients(ReadOnlySpan<double> numbers)
    {
        foreach (var number in numbers)
        {
            if (!(Math.Abs(number) < Infinite))
                return false;
        }

        return true;
    }

    private static bool AreLimits(ReadOnlySpan<double> low, ReadOnlySpan<double> high) =>
        !low.Contains(double.NaN) && !high.Contains(double.NaN);

    [UnmanagedCallersOnly]
    private static void Interrupt(int kind, byte* message, void* dataOut, int* interrupt, nint user)
    {
        if (interrupt == null || GCHandle.FromIntPtr(user).Target is not Highs highs)
            return;
        var iterations =
            kind == HighsApi.MipInterrupt ? (long*)HighsApi.GetCallbackItem(dataOut, "mip_total_lp_iterations") : null;
        *interrupt =
            highs.cancellation.IsCancellationRequested || (iterations != null && *iterations > highs.MaxMipIterations)
                ? 1
                : 0;
    }
}
