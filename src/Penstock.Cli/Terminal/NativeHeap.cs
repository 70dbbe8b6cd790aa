using System.Runtime.InteropServices;

namespace Penstock.Cli.Terminal;

/// <summary>The memory of the C and C++ runtimes, which the solver uses.</summary>
internal static unsafe partial class NativeHeap
{
    private static Action? onBadAlloc;
    private static delegate* unmanaged<void> earlierHandler;
    private static delegate* unmanaged<nint*> currentExceptionType;

    /// <summary>
    /// HiGHS's C API lets <c>std::bad_alloc</c> escape. On Linux and macOS no managed code can catch that: the C++
    /// runtime calls <c>std::terminate</c>, which aborts. This runs first. The names are the Itanium C++ ABI's.
    /// </summary>
    public static void OnBadAlloc(Action exit)
    {
        if (
            OperatingSystem.IsWindows()
            || !NativeLibrary.TryLoad(OperatingSystem.IsMacOS() ? "libc++abi.dylib" : "libstdc++.so.6", out var runtime)
            || !NativeLibrary.TryGetExport(runtime, "_ZSt13set_terminatePFvvE", out var setTerminate)
            || !NativeLibrary.TryGetExport(runtime, "__cxa_current_exception_type", out var exceptionType)
        )
            return;
        onBadAlloc = exit;
        currentExceptionType = (delegate* unmanaged<nint*>)exceptionType;

        // With no exception in flight this does nothing, but has the handler compiled while there is memory for that.
        delegate* unmanaged<void> handler = &Terminate;
        handler();
        earlierHandler = ((delegate* unmanaged<delegate* unmanaged<void>, delegate* unmanaged<void>>)setTerminate)(
            handler
        );
    }

    /// <summary>
    /// glibc reserves 64 MB of address space for each thread's own arena. Under <c>ulimit -v</c> that would use up the
    /// limit long before the memory is needed, so new threads then share the arenas that there are.
    /// </summary>
    public static void SaveAddressSpaceIfLimited()
    {
        const int AddressSpaceLimit = 9; // RLIMIT_AS
        const int MostArenas = -8; // M_ARENA_MAX
        var limits = stackalloc nuint[2];
        if (
            OperatingSystem.IsLinux()
            && GetLimits(AddressSpaceLimit, limits) == 0
            && limits[0] != nuint.MaxValue
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out var setOption)
        )
            _ = ((delegate* unmanaged<int, int, int>)setOption)(MostArenas, 1);
    }

    /// <summary>Whether a block can still be had that is larger than any assembly, library or thread needs.</summary>
    public static bool HasRoom()
    {
        const int ProbeBytes = 64 << 20;
        try
        {
            NativeMemory.Free(NativeMemory.Alloc(ProbeBytes));
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    [UnmanagedCallersOnly]
    private static void Terminate()
    {
        // A std::type_info holds its table of virtual functions, and then its mangled name.
        var type = currentExceptionType();
        var name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(type is null ? null : (byte*)type[1]);
        if (name.SequenceEqual("St9bad_alloc"u8))
            onBadAlloc?.Invoke();
        if (earlierHandler is not null)
            earlierHandler();
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimits(int resource, nuint* limits);
}
