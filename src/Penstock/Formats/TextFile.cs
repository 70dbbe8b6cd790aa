using System.Text;

namespace Penstock.Formats;

/// <summary>The one place where a file's bytes become text.</summary>
internal static class TextFile
{
    private const int Megabyte = 1 << 20;

    /// <summary>Reads UTF-8, UTF-16 or UTF-32. A code page cannot be told from the bytes, so it is refused, unless the caller names one to fall back on.</summary>
    /// <exception cref="MalformedFileException">The file is absent, unreadable, too large or not such text.</exception>
    public static string Read(string path, int mostMegabytes, Encoding? fallback = null)
    {
        var bytes = ReadBytes(path, mostMegabytes);
        Encoding encoding = bytes switch
        {
            // Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding (YAML 1.2, section 5.2).
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: false, throwOnInvalidBytes: true),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: false, throwOnInvalidBytes: true),
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true),
        };
        try
        {
            var text = encoding.GetString(bytes).TrimStart('\uFEFF');
            return text.Contains('\0') ? throw new MalformedFileException("this is not a text file.") : text;
        }
        catch (DecoderFallbackException fault)
        {
            if (fallback is not null && !bytes.Contains((byte)0)) return fallback.GetString(bytes);
            var line = 1 + bytes.AsSpan(0, Math.Clamp(fault.Index, 0, bytes.Length)).Count((byte)'\n');
            throw new MalformedFileException($"the text is not valid {encoding.WebName.ToUpperInvariant()}. Save the file as UTF-8.", line);
        }
    }

    private static byte[] ReadBytes(string path, int mostMegabytes)
    {
        if (Directory.Exists(path)) throw new MalformedFileException("this is a folder. Name a file.");
        try
        {
            // In blocks, since a pipe has no length to ask for.
            using var file = File.OpenRead(path);
            using var bytes = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                bytes.Write(block, 0, count);
                if (bytes.Length > (long)mostMegabytes * Megabyte) throw new MalformedFileException($"the file is larger than {mostMegabytes} MB, the most that can be read.");
            }

            return bytes.ToArray();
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
}
