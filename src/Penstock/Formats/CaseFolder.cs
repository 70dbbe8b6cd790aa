using System.Text;

namespace Penstock.Formats;

/// <summary>The one way from a case to the disk: its own file, and each file that it names.</summary>
/// <param name="confinement">See <see cref="CaseReadOptions.ConfineTo"/>.</param>
internal sealed class CaseFolder(string? confinement)
{
    private static readonly StringComparison Names = OperatingSystem.IsWindows()
        ? StringComparison.OrdinalIgnoreCase
        : StringComparison.Ordinal;

    /// <summary>The case's own file. The user may name one elsewhere, but one in the folder may not lead out.</summary>
    /// <exception cref="MalformedFileException">It cannot be read, or may not be.</exception>
    public byte[] ReadCase(string path)
    {
        if (confinement is not null && !Directory.Exists(confinement))
            throw new MalformedFileException($"the case is to be confined to '{confinement}', but that is no folder.");
        if (confinement is not null && TextFile.Guarded(() => PassesThroughFolder(path)))
            path = Confined(path);
        return TextFile.ReadBytes(path, FileLimits.Megabytes);
    }

    /// <summary>A file that the case names.</summary>
    /// <inheritdoc cref="ReadCase"/>
    public byte[] ReadNamed(string path)
    {
        // The check comes first, so that no message tells what exists outside the folder.
        path = Confined(TextFile.Guarded(() => Find(Confined(path))));
        if (File.Exists(path) && !TextFile.HasLength(path))
            throw new MalformedFileException("the file is empty, or is a pipe or a device. Name a regular file.");
        return TextFile.ReadBytes(path, FileLimits.Megabytes);
    }

    private static bool IsWithin(string path, string folder) =>
        path.Equals(folder, Names)
        || path.StartsWith(
            Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar,
            Names
        );

    // On Windows another root may be another machine, which must not even be asked about its links.
    private static string? RealIfWithin(string path, string folder) =>
        string.Equals(Path.GetPathRoot(Path.GetFullPath(path)), Path.GetPathRoot(folder), Names)
        && RealPath.Of(path) is var real
        && IsWithin(real, folder)
            ? real
            : null;

    // A file's name, too, may have its accents stored either way.
    private static string Find(string path)
    {
        if (Ascii.IsValid(path) || Path.Exists(path) || Path.GetDirectoryName(path) is not { } parent)
            return path;
        var folder = parent == "" ? "." : Find(parent);
        var name = Accents.Compose(Path.GetFileName(path));
        var entries = Directory.Exists(folder)
            ? Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions())
            : [];
        return entries.FirstOrDefault(entry => Accents.Compose(Path.GetFileName(entry)) == name) ?? path;
    }

    private bool PassesThroughFolder(string path)
    {
        var folder = RealPath.Of(confinement!);
        for (
            var parent = Path.GetDirectoryName(Path.GetFullPath(path));
            parent is not null;
            parent = Path.GetDirectoryName(parent)
        )
        {
            if (IsWithin(RealPath.Of(parent), folder))
                return true;
        }

        return false;
    }

    // The path that was checked is the one that is opened.
    private string Confined(string path)
    {
        if (confinement is null)
            return path;
        return TextFile.Guarded(() => RealIfWithin(path, RealPath.Of(confinement)))
            ?? throw new MalformedFileException(
                "the file is outside the folder to which the case is confined. Copy it into that folder."
            );
    }
}
