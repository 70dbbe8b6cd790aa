using System.Collections.Immutable;
using System.Text;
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
public static class CaseReader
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
            var tree = new CaseTree(files);
            var root = tree.Read(file, bytes);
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
            if (tree.OwnWorkbook is { } workbook)
                files.Warnings.AddRange(WorkbookTree.Unread(workbook, files));
            return new(errors.IsEmpty ? @case : null, errors, log.Warnings(findings))
            {
                Source = new(Path.GetFileName(file), bytes, files.Contents),
                Dialect = files.Dialect,
            };
        }
        catch (MalformedFileException fault)
        {
            return new(null, [fault.In(file)], []);
        }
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

    /// <summary>What the top of the case says of how its tables are written.</summary>
    internal Dialect Dialect { get; init; } = new();

    /// <summary>The case, for callers who prefer an exception to looking at <see cref="Errors"/>.</summary>
    /// <exception cref="InvalidDataException">There are errors; the message lists them.</exception>
    public Case GetCaseOrThrow() => Case ?? throw new InvalidDataException(string.Join('\n', Errors));
}
