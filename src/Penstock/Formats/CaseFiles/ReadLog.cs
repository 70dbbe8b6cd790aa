using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>What was read where, and what could not be read. Nothing more is said about a place that is already spoilt.</summary>
internal sealed class ReadLog(string file)
{
    private readonly Dictionary<Place, (int Line, Node Node)> written = [];
    private readonly HashSet<Place> spoilt = [];
    private readonly List<InputProblem> errors = [];
    private readonly List<InputProblem> warnings = [];

    public void Record(Place place, int line, Node node) => written[place] = (line, node);

    public bool IsWritten(Place place) => written.ContainsKey(place);

    public void Error(Place place, string message, int? line = null)
    {
        if (!IsSpoilt(place)) errors.Add(Locate(place, message, line));
    }

    public void Warn(Place place, string message) => warnings.Add(Locate(place, message, null));

    /// <summary>Marks a place as holding a stand-in for what could not be read.</summary>
    public void Spoil(Place place) => spoilt.Add(place);

    /// <summary>The reader's errors and the validator's, in the order of the file.</summary>
    public ImmutableArray<InputProblem> Errors(Findings findings) => InOrder(errors.Concat(Locate(findings.Errors)));

    public ImmutableArray<InputProblem> Warnings(Findings findings) => InOrder(warnings.Concat(Locate(findings.Warnings)));

    private static ImmutableArray<InputProblem> InOrder(IEnumerable<InputProblem> problems) => [.. problems.OrderBy(problem => problem.Line)];

    private bool IsSpoilt(Place? place) => place is not null && (spoilt.Contains(place) || IsSpoilt(place.Parent));

    private IEnumerable<InputProblem> Locate(List<Finding> findings) =>
        findings.Where(finding => !IsSpoilt(finding.Place) && !IsSpoilt(finding.DependsOn)).Select(finding => Locate(finding.Place, finding.Message, null));

    private InputProblem Locate(Place place, string message, int? line) => place.Problem(message) with { File = file, Line = line ?? Find(place).Line };

    // The numbers in a list are not recorded one by one. What the file leaves out is located at whatever should hold it.
    private (int Line, Node? Node) Find(Place place)
    {
        if (written.TryGetValue(place, out var found)) return found;
        var (line, parent) = Find(place.Parent!);
        return place.Key is null && (parent as ListNode)?.Items.ElementAtOrDefault(place.Index) is { } item ? (item.Line, item) : (line, null);
    }
}
