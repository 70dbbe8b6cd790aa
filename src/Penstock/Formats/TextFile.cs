using System.Text;
using Penstock.Cases;

namespace Penstock.Formats;

/// <summary>The one place where a file's bytes become text.</summary>
internal static class TextFile
{
    /// <summary>How long a pipe may take to end. One that nothing writes to never does.</summary>
    private const int PipeSeconds = 5;

    /// <summary>The code page of Windows in western Europe and the Americas.</summary>
    public static Encoding Western => CodePage("windows-1252")!;

    /// <summary>The encoding of a name such as windows-1250, cp1250 or latin1; null if there is none.</summary>
    public static Encoding? CodePage(string name)
    {
        var provider = CodePagesEncodingProvider.Instance;
        if (int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var number))
            return number is > 0 and <= ushort.MaxValue ? provider.GetEncoding(number) : null;
        try
        {
            return provider.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <exception cref="MalformedFileException">The file is absent, unreadable, too large or not text.</exception>
    public static string Read(string path, int mostMegabytes, Encoding? fallback = null) =>
        Decode(ReadBytes(path, mostMegabytes), _ => fallback);

    /// <summary>
    /// Reads UTF-8, UTF-16 or UTF-32. A code page cannot be told from the bytes, so the caller names it, given the
    /// first line that needs it.
    /// </summary>
    /// <exception cref="MalformedFileException">The bytes are not such text.</exception>
    public static string Decode(byte[] bytes, Func<int, Encoding?> codePage)
    {
        Encoding encoding = bytes switch
        {
            // Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding (YAML 1.2, section
            // 5.2).
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(
                bigEndian: false,
                byteOrderMark: false,
                throwOnInvalidCharacters: true
            ),
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(
                bigEndian: false,
                byteOrderMark: false,
                throwOnInvalidBytes: true
            ),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(
                bigEndian: true,
                byteOrderMark: false,
                throwOnInvalidBytes: true
            ),
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true),
        };
        try
        {
            var text = encoding.GetString(bytes).TrimStart('\uFEFF');
            return text.Contains('\0') ? throw new MalformedFileException("this is not a text file.") : text;
        }
        catch (DecoderFallbackException fault)
        {
            var line = 1 + bytes.AsSpan(0, Math.Clamp(fault.Index, 0, bytes.Length)).Count((byte)'\n');
            if (encoding is UTF8Encoding && bytes.Contains((byte)0))
                throw new MalformedFileException("this is not a text file.");
            return
                encoding is UTF8Encoding
                && bytes is not [0xEF, 0xBB, 0xBF, ..]
                && codePage(line) is { } named and not (UTF8Encoding or UnicodeEncoding or UTF32Encoding)
                ? named.GetString(bytes)
                : throw new MalformedFileException(
                    $"the text is not valid {encoding.WebName.ToUpperInvariant()}. Save the file as UTF-8.",
                    line
                );
        }
    }

    /// <summary>
    /// The same, taking an unnamed code page for <see cref="Western"/>. Only letters can then be wrong, so this is a
    /// warning that shows one word as it was read.
    /// </summary>
    public static string Decode(byte[] bytes, Func<Encoding?> codePage, Action<int, string> warn)
    {
        var guessedAt = 0;
        var text = Decode(bytes, line =>
        {
            if (codePage() is { } named)
                return named;
            guessedAt = line;

            // Mostly valid UTF-8 has a stray byte, and is in no code page.
            var letters = Encoding.UTF8.GetString(bytes);
            return letters.Count(letter => letter > '\x7F') >= 2 * letters.Count('\uFFFD') ? null : Western;
        });
        if (guessedAt == 0)
            return text;
        var at = text.AsSpan().IndexOfAnyExceptInRange('\0', '\x7F');
        var word =
            string.Concat(text[..at].Reverse().TakeWhile(char.IsLetter).Reverse())
            + text[at]
            + string.Concat(text[(at + 1)..].TakeWhile(char.IsLetter));
        warn(
            guessedAt,
            $"the text is not UTF-8, so it was read as windows-1252, which gives {Words.Quote(word)}. Confirm "
                + "or correct that with encoding: windows-1252 in the case, or save the file as UTF-8."
        );
        return text;
    }

    /// <exception cref="MalformedFileException">The file is absent, unreadable or too large.</exception>
    public static byte[] ReadBytes(string path, int mostMegabytes)
    {
        if (Directory.Exists(path))
            throw new MalformedFileException("this is a folder. Name a file.");
        if (HasLength(path))
            return ReadToEnd(path, mostMegabytes);

        // Opening a pipe cannot be cancelled, so that is left to a thread that does not keep the program alive.
        var reading = Task.Factory.StartNew(
            () => ReadToEnd(path, mostMegabytes),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return Task.WaitAny([reading], TimeSpan.FromSeconds(PipeSeconds)) == 0
            ? reading.GetAwaiter().GetResult()
            : throw new MalformedFileException(
                $"this is a pipe or a device, and it has not ended within {PipeSeconds} s. Name a regular file."
            );
    }

    /// <summary>Whether it is a regular file that is not empty. A pipe or a device has no length.</summary>
    /// <exception cref="MalformedFileException">The path cannot be followed.</exception>
    public static bool HasLength(string path) =>
        Guarded(() => new FileInfo(RealPath.Of(path)) is { Exists: true, Length: > 0 });

    /// <exception cref="MalformedFileException">The file system has refused.</exception>
    public static T Guarded<T>(Func<T> use)
    {
        try
        {
            return use();
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new MalformedFileException("there is no such file.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new MalformedFileException($"the file cannot be read: {fault.Message}");
        }
    }

    public static MalformedFileException TooLarge(int mostMegabytes) =>
        new($"the file is larger than {mostMegabytes} MB, the most that can be read.");

    private static byte[] ReadToEnd(string path, int mostMegabytes) =>
        Guarded(() =>
        {
            // On Windows a spreadsheet holds the file that it shows open for writing.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var bytes = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0; )
            {
                bytes.Write(block, 0, count);
                if (bytes.Length > (long)mostMegabytes * FileLimits.Megabyte)
                    throw TooLarge(mostMegabytes);
            }

            return bytes.ToArray();
        });
}
