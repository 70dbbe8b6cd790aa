namespace Penstock.Formats.Results;

/// <summary>
/// The turn to write to a folder. The system holds the lock for its owner's process, so a killed writer leaves none.
/// </summary>
internal static class FolderLock
{
    private const string Name = ".penstock-lock";

    private static readonly TimeSpan PollingInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>Waits for as long as another holds it.</summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    /// <exception cref="UnauthorizedAccessException">Permission is lacking.</exception>
    public static IDisposable Take(string folder)
    {
        while (true)
        {
            if (TryTake(folder) is { } turn)
                return turn;
            Thread.Sleep(PollingInterval);
        }
    }

    /// <summary>Whether <see cref="Take"/> would have to wait now.</summary>
    /// <inheritdoc cref="Take"/>
    public static bool IsHeld(string folder)
    {
        if (!File.Exists(Path.Combine(folder, Name)))
            return false;
        using var turn = TryTake(folder);
        return turn is null;
    }

    private static FileStream? TryTake(string folder)
    {
        try
        {
            return new(
                Path.Combine(folder, Name),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                bufferSize: 0,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException fault) when (IsSharingViolation(fault))
        {
            return null;
        }

        // Windows' ERROR_SHARING_VIOLATION, and EWOULDBLOCK on Linux and on macOS.
        static bool IsSharingViolation(IOException fault) => fault.HResult is unchecked((int)0x80070020) or 11 or 35;
    }
}
