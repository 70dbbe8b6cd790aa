namespace Penstock.Formats;

/// <summary>Paths with every symbolic link followed, in their folders too.</summary>
internal static class RealPath
{
    /// <summary>As on Linux. More are taken for a loop.</summary>
    private const int MostLinks = 40;

    /// <summary>The absolute path of the file that .NET would open. It need not exist.</summary>
    /// <exception cref="IOException">The links form a loop.</exception>
    public static string Of(string path)
    {
        var (real, links) = ("", 0);
        var steps = new Stack<string>();
        Follow(Path.GetFullPath(path));
        while (steps.TryPop(out var step))
        {
            if (step == "..")
                real = Path.GetDirectoryName(real) ?? real;
            else if (new FileInfo(Path.Join(real, step)).LinkTarget is not { } target)
                real = Path.Join(real, step);
            else if (++links > MostLinks)
                throw new IOException("its symbolic links form a loop.");
            else
                Follow(target);
        }

        return real;

        void Follow(string target)
        {
            var root = Path.GetPathRoot(target) ?? "";
            if (root != "")
                real = root;
            var names = target[root.Length..].Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar);
            foreach (var name in Enumerable.Reverse(names).Where(name => name is not ("" or ".")))
                steps.Push(name);
        }
    }
}
