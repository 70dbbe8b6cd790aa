using System.Collections.Immutable;
using System.Text;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// What was read where, and what could not be read. Nothing more is said about a place that is already spoilt.
/// </summary>
internal sealed class ReadLog(string file, FileCache files)
{
    private readonly Dictionary<Place, Written> written = [];
    private readonly HashSet<Place> spoilt = [];
    private readonly HashSet<object> said = [];
    private readonly Dictionary<string, string> spellings = [];
    private readonly List<InputProblem> errors = [];
    private readonly List<InputProblem> warnings = [];

    /// <summary>The files that the case names.</summary>
    public FileCache Files => files;

    public CaseDraft Draft { get; } = new();

    public void Record(Place place, SourceLocation location, Node node) => written[place] = new(location, node);

    public bool IsWritten(Place place) => written.ContainsKey(place);

    /// <summary>
    /// The text as it was first written. A name is the same name whether its accents are stored in their letters or
    /// after them.
    /// </summary>
    public string Spelt(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        var composed = Accents.Compose(text);
        return spellings.TryAdd(composed, text) ? text : spellings[composed];
    }

    public void Error(Place place, string message, SourceLocation? location = null)
    {
        if (!IsSpoilt(place))
            errors.Add(Locate(place, message, location));
    }

    /// <summary>For a fault that many items share, such as a bad heading or a missing file.</summary>
    public void ErrorOnce(Place place, string message, SourceLocation? location, string? inFile = null)
    {
        if (!IsSpoilt(place) && said.Add((inFile, location, message)))
            Error(place, message, location);
    }

    public void Warn(Place place, string message) => warnings.Add(Locate(place, message, null));

    public void Warn(string message, SourceLocation location) =>
        warnings.Add(location.Locate(new() { Message = message }, file));

    /// <summary>Marks a place as holding a stand-in for what could not be read.</summary>
    public void Spoil(Place place) => spoilt.Add(place);

    /// <summary>The reader's errors and the validator's, in the order of the file and then of each table.</summary>
    public ImmutableArray<InputProblem> Errors(Findings findings) => InOrder(errors.Concat(Locate(findings.Errors)));

    public ImmutableArray<InputProblem> Warnings(Findings findings) =>
        InOrder(warnings.Concat(files.Warnings).Concat(Locate(findings.Warnings)));

    private ImmutableArray<InputProblem> InOrder(IEnumerable<InputProblem> problems) =>
        !problems.Any()
            ? []
            :
            [
                .. problems
                    .OrderBy(problem => problem.File != file)
                    .GroupBy(problem => (problem.File, problem.Sheet))
                    .SelectMany(table => table.OrderBy(problem => problem.Line)),
            ];

    private bool IsSpoilt(Place? place) => place is not null && (spoilt.Contains(place) || IsSpoilt(place.Parent));

    private IEnumerable<InputProblem> Locate(List<Finding> findings) =>
        findings
            .Where(finding => !IsSpoilt(finding.Place) && !IsSpoilt(finding.DependsOn))
            .Select(finding => Locate(finding.Place, finding.Message, null));

    private InputProblem Locate(Place place, string message, SourceLocation? location) =>
        (location ?? Find(place).Location).Locate(place.Problem(message), file);

    // The numbers in a list are not recorded one by one. What the file leaves out is located at whatever should hold
    // it.
    private Written Find(Place place)
    {
        if (written.TryGetValue(place, out var found))
            return found;
        var (location, parent) = Find(place.Parent!);
        return place.Key is null && (parent as ListNode)?.Items.ElementAtOrDefault(place.Index) is { } item
            ? new(item.Location, item)
            : new(location, null);
    }

    private sealed record Written(SourceLocation Location, Node? Node);
}
