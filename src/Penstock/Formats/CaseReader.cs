using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Matpower;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>Reads and validates a case in YAML or JSON, or a pglib-uc instance. Bad input comes back as errors, never as an exception.</summary>
public static class CaseReader
{
    private const int MostMegabytes = 64;

    /// <summary>Reads a file in UTF-8, UTF-16 or UTF-32.</summary>
    public static CaseReadResult Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read(path, () => TextFile.Read(path, MostMegabytes), table => TextFile.Read(Path.Combine(Path.GetDirectoryName(path) ?? "", table), MostMegabytes, MatpowerFile.FallbackFor(table)));
    }

    /// <summary>Reads a case from its text. It opens no file, so ensembles and networks must be written out in it.</summary>
    /// <param name="text">YAML or JSON.</param>
    /// <param name="fileName">What messages call the text. If it ends in <c>.json</c>, the text must be JSON.</param>
    public static CaseReadResult Parse(string text, string fileName = "case")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(fileName);
        return Parse(new CaseSource(fileName, text.TrimStart('\uFEFF'), new Dictionary<string, string>()));
    }

    internal static CaseReadResult Parse(CaseSource source) => Read(source.FileName, () => source.Text, table => source.Tables.GetValueOrDefault(table)
        ?? throw new MalformedFileException("a case given as text cannot name another file. Write its contents into the case, or read the case from a file."));

    private static CaseReadResult Read(string file, Func<string> readText, Func<string, string> readTable)
    {
        try
        {
            var (text, tables) = (readText(), new Dictionary<string, string>());
            var root = ParseTree(text, file);
            var log = new ReadLog(file);
            var top = Value.At(Place.Root, root.Line, root, log);
            var isPglib = PglibKeys.Describes(root);
            var @case = isPglib ? PglibKeys.ReadCase(top, Path.GetFileNameWithoutExtension(file)) : SystemKeys.ReadCase(top, table => tables[table] = readTable(table));

            // The validator knows fields by our keys, so it would report again whatever could not be read under pglib-uc's.
            if (isPglib && log.Errors(new(0, null)) is { IsEmpty: false } unread) return new(null, unread, []);
            var findings = CaseValidator.Find(@case, log.IsWritten);
            var errors = log.Errors(findings);
            return new(errors.IsEmpty ? @case : null, errors, log.Warnings(findings)) { Source = new(Path.GetFileName(file), text, tables) };
        }
        catch (MalformedFileException fault)
        {
            return new(null, [fault.In(file)], []);
        }
    }

    // YAML includes JSON, so it serves for every other name.
    private static MapNode ParseTree(string text, string file)
    {
        if (string.IsNullOrWhiteSpace(text)) throw new MalformedFileException("the file is empty.");
        var root = file.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? JsonTree.Parse(text) : YamlTree.Parse(text);
        return root as MapNode ?? throw new MalformedFileException("this is not a case: expected keys with values, such as format and periods.", root.Line);
    }
}

/// <summary>A valid case, or every reason why there is none.</summary>
public sealed class CaseReadResult
{
    internal CaseReadResult(Case? @case, ImmutableArray<InputProblem> errors, ImmutableArray<InputProblem> warnings) => (Case, Errors, Warnings) = (@case, errors, warnings);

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
