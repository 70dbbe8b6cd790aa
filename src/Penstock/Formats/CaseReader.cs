using System.Collections.Immutable;
using System.Text;
using System.Text.RegularExpressions;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>
/// Reads and validates a case in YAML, JSON or an xlsx workbook, or a pglib-uc instance. Bad input comes back as
/// errors, never as an exception.
/// </summary>
public static partial class CaseReader
{
    /// <summary>Reads a file, and the tables that it names, wherever they are.</summary>
    public static CaseReadResult Read(string path) => Read(path, new CaseReadOptions());

    /// <summary>Reads a file, and the tables that it names.</summary>
    public static CaseReadResult Read(string path, CaseReadOptions options)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(options);
        var folder = Path.GetDirectoryName(path) ?? "";
        var disk = new CaseFolder(options.ConfineTo);
        return Read(
            path,
            () => disk.ReadCase(path),
            new(folder, name => disk.ReadNamed(FileCache.PathOf(folder, name)))
        );
    }

    /// <summary>
    /// Reads a case from its text. It opens no file, so series, ensembles and networks must be written out in it.
    /// </summary>
    /// <param name="text">YAML or JSON.</param>
    /// <param name="fileName">What messages call the text. If it ends in <c>.json</c>, the text must be JSON.</param>
    public static CaseReadResult Parse(string text, string fileName = "case")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(fileName);
        return Parse(new CaseSource(fileName, Encoding.UTF8.GetBytes(text), new Dictionary<string, byte[]>()));
    }

    internal static CaseReadResult Parse(CaseSource source) =>
        Read(
            source.FileName,
            () =>
                source.Bytes.Length <= FileLimits.Megabytes * FileLimits.Megabyte
                    ? source.Bytes
                    : throw TextFile.TooLarge(FileLimits.Megabytes),
            new("", name =>
                source.Files.GetValueOrDefault(name)
                ?? throw new MalformedFileException(
                    "a case given as text cannot name another file. Write its contents into the case, or read "
                        + "the case from a file."
                )
            )
        );

    private static CaseReadResult Read(string file, Func<byte[]> readBytes, FileCache files)
    {
        try
        {
            var bytes = readBytes();
            var workbook = files.Workbook = Xlsx.Holds(bytes) ? new(file, bytes) : null;
            var root = workbook is null
                ? ParseTree(TextFile.Decode(bytes, () => StatedCodePage(bytes), Warn), file)
                : WorkbookTree.Parse(workbook, files);
            var log = new ReadLog(file, files);
            var top = Value.At(Place.Root, root.Location, root, log);
            var isPglib = PglibKeys.Describes(root);
            var @case = isPglib
                ? PglibKeys.ReadCase(top, Path.GetFileNameWithoutExtension(file))
                : SystemKeys.ReadCase(top);

            // The validator knows fields by our keys, so it would report again whatever could not be read under
            // pglib-uc's.
            if (isPglib && log.Errors(new(0, null)) is { IsEmpty: false } unread)
                return new(null, unread, []);
            var findings = CaseValidator.Find(@case, log.IsWritten);
            var errors = log.Errors(findings);
            if (workbook is not null)
                files.Warnings.AddRange(WorkbookTree.Unread(workbook, files));
            return new(errors.IsEmpty ? @case : null, errors, log.Warnings(findings))
            {
                Source = new(Path.GetFileName(file), bytes, files.Contents),
            };
        }
        catch (MalformedFileException fault)
        {
            return new(null, [fault.In(file)], []);
        }

        void Warn(int line, string message) =>
            files.Warnings.Add(
                new()
                {
                    File = file,
                    Line = line,
                    Message = message,
                }
            );
    }

    // The key is needed before the text can be parsed. It is ASCII, which every code page shares.
    private static Encoding? StatedCodePage(byte[] bytes) =>
        TopEncodingKey().Match(Encoding.Latin1.GetString(bytes)) is { Success: true } key
            ? TextFile.CodePage(key.Groups["name"].Value)
            : null;

    [GeneratedRegex("""(?m)(^encoding|"encoding")[ \t]*:[ \t]*["']?(?<name>[-\w]+)""")]
    private static partial Regex TopEncodingKey();

    // YAML includes JSON, so it serves for every other name.
    private static MapNode ParseTree(string text, string file)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new MalformedFileException("the file is empty.");
        var root = file.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? JsonTree.Parse(text)
            : YamlTree.Parse(text);
        return root as MapNode
            ?? throw new MalformedFileException(
                "this is not a case: expected keys with values, such as format and periods.",
                root.Location
            );
    }
}

/// <summary>A valid case, or every reason why there is none.</summary>
public sealed class CaseReadResult
{
    internal CaseReadResult(Case? @case, ImmutableArray<InputProblem> errors, ImmutableArray<InputProblem> warnings) =>
        (Case, Errors, Warnings) = (@case, errors, warnings);

    /// <summary>The case; null if there are errors.</summary>
    public Case? Case { get; }

    /// <summary>What must be mended, in the order of the file.</summary>
    public ImmutableArray<InputProblem> Errors { get; }

    /// <summary>What has a meaning, but perhaps not the intended one.</summary>
    public ImmutableArray<InputProblem> Warnings { get; }

    /// <summary>What was read; null if the file could not be parsed.</summary>
    internal CaseSource? Source { get; init; }

    /// <summary>The case, for callers who prefer an exception to looking at <see cref="Errors"/>.</summary>
    /// <exception cref="InvalidDataException">There are errors; the message lists them.</exception>
    public Case GetCaseOrThrow() => Case ?? throw new InvalidDataException(string.Join('\n', Errors));
}
