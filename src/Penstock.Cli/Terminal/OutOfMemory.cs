using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Penstock.Cli.Terminal;

/// <summary>
/// Ends the process with a plain message when memory runs out, on whichever thread and in the solver too. By then
/// nothing can be allocated or compiled, so the words and the code that writes them are made ready at the start.
/// Results are replaced by one rename, so ending at any moment leaves the earlier ones whole.
/// </summary>
internal static partial class OutOfMemory
{
    private const string Message =
        "there is not enough memory. Earlier results are as they were. "
        + "Allow the process more memory, use fewer --threads, or make the case smaller.";

    private const string Json = $$"""
        {
          "status": "out_of_memory",
          "errors": [{"file": null, "line": null, "sheet": null, "cell": null, "component": null, "item": null, "field": null, "message": "{{Message}}"}],
          "warnings": []
        }

        """;

    private static readonly byte[] ErrorLine = Encoding.UTF8.GetBytes($"error: {Message}{Environment.NewLine}");
    private static readonly Lock Ending = new();
    private static byte[] answer = [];
    private static int standardOutput;
    private static bool isRehearsal;

    public static void Guard(bool isJson)
    {
        NativeHeap.SaveAddressSpaceIfLimited();
        answer = isJson ? Encoding.UTF8.GetBytes(Json) : [];

        // A copy, since NativeOutput may point the original at the null device.
        standardOutput = OperatingSystem.IsWindows() ? 1 : Posix.Dup(1);

        // One run that writes nothing has the code compiled.
        Action exit = Exit;
        isRehearsal = true;
        exit();
        ExitIfCauseOf(null);
        isRehearsal = false;
        AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
            ExitIfCauseOf(unhandled.ExceptionObject as Exception);
        NativeHeap.OnBadAlloc(exit);
    }

    // Under a limit on address space the lack takes many forms: an assembly that is "not found", a library that cannot
    // be loaded, a thread that does not start. So any fault counts once there is no room left.
    public static void ExitIfCauseOf(Exception? fault)
    {
        if (IsCauseOf(fault) || !NativeHeap.HasRoom())
            Exit();
    }

    private static bool IsCauseOf(Exception? fault) =>
        fault is AggregateException several
            ? several.InnerExceptions.Any(IsCauseOf)
            : fault is OutOfMemoryException || (fault is not null && IsCauseOf(fault.InnerException));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Exit()
    {
        // A second thread that runs out waits here for the end.
        lock (Ending)
        {
            if (OperatingSystem.IsWindows())
            {
                if (!isRehearsal)
                    ExitOnWindows();
                return;
            }

            // The console's own streams may have to start a thread.
            _ = Posix.Write(2, ErrorLine, isRehearsal ? 0 : ErrorLine.Length);
            _ = Posix.Write(standardOutput, answer, isRehearsal ? 0 : answer.Length);

            // An orderly exit would run the solver's destructors under the threads that still use it.
            if (isRehearsal)
                Marshal.Prelink(((Action<int>)Posix.Exit).Method);
            else
                Posix.Exit((int)ExitStatus.OutOfMemory);
        }
    }

    private static void ExitOnWindows()
    {
        Console.OpenStandardError().Write(ErrorLine);
        Console.OpenStandardOutput().Write(answer);
        Environment.Exit((int)ExitStatus.OutOfMemory);
    }

    private static partial class Posix
    {
        [LibraryImport("libc", EntryPoint = "dup")]
        public static partial int Dup(int descriptor);

        [LibraryImport("libc", EntryPoint = "write")]
        public static partial nint Write(int descriptor, byte[] bytes, nint count);

        [LibraryImport("libc", EntryPoint = "_exit")]
        public static partial void Exit(int status);
    }
}
