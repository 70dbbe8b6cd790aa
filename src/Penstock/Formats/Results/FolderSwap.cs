namespace Penstock.Formats.Results;

/// <summary>Replaces a set of files in a folder as one, and touches nothing else there.</summary>
/// <remarks>
/// No file system swaps several files at once. So the new ones are written to a staging folder and flushed, and one
/// rename then marks that folder ready. Before the rename the old files are untouched; after it, whoever opens the
/// folder next completes the move. The seal, the file that describes the others, is absent while they are mixed.
/// </remarks>
internal sealed class FolderSwap : IDisposable
{
    private const string ReadyName = ".penstock-ready";

    private readonly string folder;
    private readonly string seal;
    private readonly IDisposable turn;

    /// <summary>Waits for any other writer, then finishes or discards what a killed one left.</summary>
    public FolderSwap(string folder, string seal)
    {
        (this.folder, this.seal) = (folder, seal);
        Directory.CreateDirectory(folder);
        turn = FolderLock.Take(folder);
        try
        {
            MoveIn();
            Discard();
            Directory.CreateDirectory(Staging);
        }
        catch
        {
            turn.Dispose();
            throw;
        }
    }

    private string Staging => Path.Combine(folder, ".penstock-staging");

    private string Ready => Path.Combine(folder, ReadyName);

    /// <summary>Where the current version of a file is, even after a kill in mid-swap.</summary>
    public static string CurrentPath(string folder, string name) =>
        Path.Combine(folder, ReadyName, name) is var ready && File.Exists(ready) ? ready : Path.Combine(folder, name);

    public void Stage(string name, Action<TextWriter> write) => StageBytes(name, file =>
        {
            using var text = new StreamWriter(file, leaveOpen: true);
            write(text);
        });

    public void StageBytes(string name, Action<Stream> write)
    {
        var path = Staged(name);
        DiskFile.Write(path, write);
        try
        {
            // The system's own stamp may move only every few milliseconds, and FolderVersion tells runs apart by it.
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Some shared drives keep their own times.
        }
    }

    /// <summary>An empty staged file stands for a removal.</summary>
    public void StageRemoval(string name) => File.WriteAllBytes(Staged(name), []);

    public void Commit()
    {
        Directory.Move(Staging, Ready);
        MoveIn();
    }

    public void Dispose()
    {
        using (turn)
            Discard();
    }

    // A name may lead through folders.
    private string Staged(string name)
    {
        var path = Path.Combine(Staging, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private void Discard()
    {
        if (Directory.Exists(Staging))
            Directory.Delete(Staging, recursive: true);
    }

    // Safe to repeat from any point.
    private void MoveIn()
    {
        if (!Directory.Exists(Ready))
            return;
        if (File.Exists(Path.Combine(Ready, seal)))
            File.Delete(Path.Combine(folder, seal));
        Move(new(Ready), folder);
    }

    private void Move(DirectoryInfo from, string to)
    {
        foreach (var inner in from.GetDirectories())
        {
            var target = Directory.CreateDirectory(Path.Combine(to, inner.Name));
            Move(inner, target.FullName);
            if (!target.EnumerateFileSystemInfos().Any())
                target.Delete();
        }

        foreach (var file in from.GetFiles().OrderBy(file => file.Name == seal))
        {
            var target = Path.Combine(to, file.Name);
            if (file.Length > 0)
            {
                file.MoveTo(target, overwrite: true);
            }
            else
            {
                File.Delete(target);
                file.Delete();
            }
        }

        from.Delete();
    }
}
