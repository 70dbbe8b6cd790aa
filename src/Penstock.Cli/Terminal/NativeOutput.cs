using System.Runtime.InteropServices;

namespace Penstock.Cli.Terminal;

/// <summary>The C runtime's standard output, where HiGHS prints debug lines even with its log off.</summary>
internal static partial class NativeOutput
{
    private const int StandardOutput = 1;
    private const int WriteOnly = 1;
    private const int WindowsOutputHandle = -11;

    /// <summary>
    /// Points it at the null device for good, since a solver's thread may outlive the run, and returns
    /// a stream to the real standard output. If a call fails, both stay as they were.
    /// </summary>
    public static Stream Mute()
    {
        if (OperatingSystem.IsWindows())
        {
            // _dup2 closes the old handle and makes the null device the process's, so the console is given a copy.
            if (
                Windows.Dup(StandardOutput) is >= 0 and var copy
                && Windows.Dup2(Windows.Open("NUL", WriteOnly), StandardOutput) == 0
            )
                _ = Windows.SetStdHandle(WindowsOutputHandle, Windows.HandleOf(copy));
            return Console.OpenStandardOutput();
        }

        // Here the console's stream holds a duplicate of the descriptor.
        var real = Console.OpenStandardOutput();
        _ = Posix.Dup2(Posix.Open("/dev/null", WriteOnly), StandardOutput);
        return real;
    }

    private static partial class Posix
    {
        [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
        public static partial int Open(string path, int flags);

        [LibraryImport("libc", EntryPoint = "dup2")]
        public static partial int Dup2(int from, int to);
    }

    private static partial class Windows
    {
        [LibraryImport("ucrtbase", EntryPoint = "_open", StringMarshalling = StringMarshalling.Utf8)]
        public static partial int Open(string path, int flags);

        [LibraryImport("ucrtbase", EntryPoint = "_dup")]
        public static partial int Dup(int descriptor);

        [LibraryImport("ucrtbase", EntryPoint = "_dup2")]
        public static partial int Dup2(int from, int to);

        [LibraryImport("ucrtbase", EntryPoint = "_get_osfhandle")]
        public static partial nint HandleOf(int descriptor);

        [LibraryImport("kernel32")]
        public static partial int SetStdHandle(int which, nint handle);
    }
}
