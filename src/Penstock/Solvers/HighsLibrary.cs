using System.Runtime.InteropServices;

namespace Penstock.Solvers;

/// <summary>
/// Finds and loads the HiGHS that came with Penstock. The system's is never taken, since its indices may have another
/// width.
/// </summary>
internal static class HighsLibrary
{
    public const string Name = "highs";

    private static readonly string[] Platforms = ["linux-x64", "linux-arm64", "osx-x64", "osx-arm64", "win-x64"];
    private static readonly Lazy<nint> Handle = new(Load);

    /// <exception cref="DllNotFoundException">HiGHS cannot be loaded.</exception>
    public static unsafe string Version =>
        Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)NativeLibrary.GetExport(Handle.Value, "Highs_version"))())!;

    // Not RuntimeInformation.RuntimeIdentifier, which names the distribution in a runtime that the distribution built.
    private static string Platform =>
        $"{(OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    // The names carry a version, which the runtime's own probing does not try.
    private static string FileName =>
        OperatingSystem.IsWindows() ? "highs.dll"
        : OperatingSystem.IsMacOS() ? "libhighs.1.dylib"
        : "libhighs.so.1";

    private static string Needs =>
        OperatingSystem.IsWindows() ? "the Microsoft Visual C++ Redistributable"
        : OperatingSystem.IsMacOS() ? "macOS's own libc++"
        : "glibc and libstdc++";

    /// <exception cref="DllNotFoundException">HiGHS cannot be loaded.</exception>
    public static nint Resolve(string name) => name == Name ? Handle.Value : 0;

    private static nint Load()
    {
        var packaged = Path.Combine("runtimes", Platform, "native");
        var path = Folders(packaged).Select(folder => Path.Combine(folder, FileName)).FirstOrDefault(File.Exists)
            ?? throw new DllNotFoundException(
                Platforms.Contains(Platform)
                    ? $"The solver HiGHS is missing: there is no {Path.Combine(AppContext.BaseDirectory, packaged, FileName)}. Install Penstock again, or build it for {Platform}."
                    : $"The solver HiGHS comes for {string.Join(", ", Platforms)}, and this is {Platform}. Run Penstock on one of those, or put a build of {FileName} in {AppContext.BaseDirectory}."
            );
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
        {
            // The system's reason is the last line.
            throw new DllNotFoundException(
                $"The solver HiGHS at {path} cannot be loaded. It needs {Needs}; if nothing is lacking, install Penstock again. "
                    + $"The system says: {fault.Message.Trim().Split('\n')[^1]}"
            );
        }
    }

    // Beside the program, where the host found packages' native files, and beside a Penstock.dll that another program
    // has loaded.
    private static IEnumerable<string> Folders(string packaged)
    {
        yield return Path.Combine(AppContext.BaseDirectory, packaged);
        yield return AppContext.BaseDirectory;
        foreach (
            var folder in (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "").Split(
                Path.PathSeparator,
                StringSplitOptions.RemoveEmptyEntries
            )
        )
            yield return folder;
        if (Path.GetDirectoryName(typeof(HighsLibrary).Assembly.Location) is not { Length: > 0 } own)
            yield break;
        yield return Path.Combine(own, packaged);
        yield return Path.Combine(own, "..", "..", packaged);
        yield return own;
    }
}
