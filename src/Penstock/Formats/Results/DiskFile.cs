namespace Penstock.Formats.Results;

/// <summary>Writes one file through to the disk, so that a full one shows now rather than later.</summary>
internal static class DiskFile
{
    /// <exception cref="IOException">It cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            using var file = File.Create(path);
            write(file);
            file.Flush(flushToDisk: true);
        }
        catch (ArgumentOutOfRangeException fault)
            when (fault.Message.Contains("too large for the file system", StringComparison.Ordinal))
        {
            // This is how the runtime reports EFBIG.
            throw new IOException(
                $"{Path.GetFileName(path)} is larger than the file system or the limit on file size allows.",
                fault
            );
        }
    }

    /// <summary>The file appears whole or not at all. Only a kill leaves the draft behind.</summary>
    /// <inheritdoc cref="Write"/>
    public static void WriteWhole(string path, string draft, bool replaces, Action<Stream> write)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        try
        {
            Write(draft, write);
            File.Move(draft, path, replaces);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }
}
