namespace Penstock.Formats.Results;

/// <summary>
/// Which run a folder holds: the place, length and time of each file of a schedule. If it is the same before and after
/// a reading, no file changed in between, so all that was read is of one run. A reader thus needs no right to write.
/// </summary>
internal sealed record FolderVersion(string Places, string Stamps)
{
    // After so many readings that a writer spoilt, the reader takes a turn among the writers, so that it cannot starve.
    private const int MostUnlockedReadings = 2;

    public static FolderVersion Of(string folder)
    {
        string[] names = [.. ResultTable.All.Select(table => table.File), ReportFile.Start.Name, SummaryFile.Name];
        var paths = Array.ConvertAll(names, name => FolderSwap.CurrentPath(folder, name));
        return new(string.Join('\n', paths), string.Join('\n', paths.Select(Stamp)));
    }

    /// <summary>Whether it is the same run, although a swap that was under way may since have been completed.</summary>
    public bool HasSameFiles(FolderVersion other) => Stamps == other.Stamps;

    /// <summary>Repeats a reading until it has seen a single run.</summary>
    public static T ReadOneRun<T>(string folder, Func<FolderVersion, T> read)
    {
        for (var readings = 0; ; readings++)
        {
            using var turn = readings < MostUnlockedReadings ? null : TurnIfWritable(folder);
            var before = Of(folder);
            var result = read(before);
            if (Of(folder) == before)
                return result;
        }
    }

    // An empty file stands for a removal. What keeps a file from being looked at is left for the reading to report.
    private static string Stamp(string path) =>
        File.Exists(path) && new FileInfo(path) is { Exists: true, Length: > 0 } file
            ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}"
            : "";

    private static IDisposable? TurnIfWritable(string folder)
    {
        try
        {
            return FolderLock.Take(folder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
