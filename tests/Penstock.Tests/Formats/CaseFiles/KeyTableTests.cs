using System.Reflection;
using System.Text.RegularExpressions;
using Penstock.Formats.CaseFiles;
using Penstock.Tests.Docs;

namespace Penstock.Tests.Formats.CaseFiles;

/// <summary>The declarations of the keys, held against the records and the manual.</summary>
public partial class KeyTableTests
{
    /// <summary>Public properties that their section's own code reads and writes. CaseWriterTests covers each.</summary>
    private static readonly string[] WithoutOwnKey =
    [
        "Case.AcNetwork",
        "Case.Losses",
        "Case.Periods",
        "Case.Start",
        "Case.StepH",
        "HydroPlant.Outage",
        "HydroPlant.UnitOutages",
        "HydroUnitGroup.Production",
        "HydroUnitGroup.UnitsOut",
        "Reservoir.Inflow",
        "Reservoir.RandomInflow",
    ];

    private static readonly string Manual = new Page("docs/format.md").Text;

    [Fact]
    public void Every_public_property_of_a_record_has_a_key()
    {
        var unbound =
            from section in Within(SystemKeys.Top).Distinct()
            from record in section.GetType().GenericTypeArguments
            from property in record.GetProperties(BindingFlags.Instance | BindingFlags.Public)
            where property.CanWrite && section.Keys.All(key => key.Property?.Name != property.Name)
            select $"{record.Name}.{property.Name}";

        Assert.Equal(WithoutOwnKey, unbound.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Every_row_of_the_manual_is_a_key_with_that_unit_and_is_required_if_it_says_so()
    {
        List<string> faults = [];
        var rows = Chapters().SelectMany(chapter => RowsIn(chapter.Text), (chapter, row) => (chapter, row)).ToList();
        foreach (var (chapter, (path, unit, meaning)) in rows)
        {
            // A chapter's further tables are of sections within it, such as a plant's units.
            var sections = chapter.Section == SystemKeys.Top ? [chapter.Section] : Within(chapter.Section);
            var keys = sections.Select(section => Find(section, path)).OfType<Key>().ToList();
            if (keys.Count == 0)
                faults.Add($"{chapter.Title}: {path} is not declared.");
            else if (unit is not null && !keys.Exists(key => key.Measure == unit))
                faults.Add($"{chapter.Title}: {path} has the unit '{unit}', but is declared with '{keys[0].Measure}'.");
            else if (!keys.Exists(key => SaysRequired(meaning) ? MayBeRequired(key) : key.Kind.Remedy is null))
                faults.Add($"{chapter.Title}: the manual and the declaration differ on whether {path} is required.");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.InRange(rows.Count, 100, int.MaxValue);
    }

    [Fact]
    public void Every_key_is_in_its_chapter_of_the_manual_or_on_a_page_that_this_links_to()
    {
        var chapters = Chapters().ToList();
        var top = chapters.Single(chapter => chapter.Section == SystemKeys.Top).Text;
        List<string> faults = [];
        foreach (var key in SystemKeys.Top.Keys.Where(key => key.Name != "$schema"))
        {
            var own = chapters.Find(chapter => chapter.Title == key.Name).Text;
            var text = WithLinkedPages(own ?? string.Join('\n', top.Split('\n').Where(line => Mentions(line, key))));
            if (own is null && !Mentions(top, key))
                faults.Add($"Top level lacks {RowOf(key)}");

            // The top of the page speaks of all names, buses and ranges.
            faults.AddRange(
                from section in SectionsOf(key.Kind.Forms).SelectMany(Within).Distinct()
                where !section.Names.Contains("from") || section.Keys.Any(inner => inner.Property is not null)
                from inner in section.Keys
                where inner.Name is not ("name" or "bus") && !Mentions(text, inner)
                select $"{key.Name} lacks {RowOf(inner)}"
            );
        }

        var tables = new Page("docs/spreadsheets.md").Text;
        faults.AddRange(TableKeys.Reference.Keys.Where(key => !Mentions(tables, key)).Select(RowOf));
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static string RowOf(Key key) => $"| `{key.Name}` | {key.Measure} | {key.Description} |";

    private static bool SaysRequired(string meaning) =>
        meaning.StartsWith("Required", StringComparison.Ordinal) || meaning.Contains(". Required");

    // One of two keys may be required, or a key only without another.
    private static bool MayBeRequired(Key key) => key.Kind.Remedy is not null || key.Description.Contains("Required");

    private static bool Mentions(string text, Key key) =>
        Code().Matches(text).Any(code => Regex.IsMatch(code.Value, $@"\b{Regex.Escape(key.Name)}\b"));

    private static string WithLinkedPages(string text) =>
        text
        + string.Concat(
            Link()
                .Matches(text)
                .Select(link => link.Groups[1].Value)
                .Distinct()
                .Select(name => new Page($"docs/{name}").Text)
        );

    private static IEnumerable<(string Title, Section Section, string Text)> Chapters()
    {
        foreach (var text in Manual.Split("\n## ").Skip(1))
        {
            var title = text[..text.IndexOf('\n')];
            if (title == "Top level")
                yield return (title, SystemKeys.Top, text);
            else if (SystemKeys.Top.Names.Contains(title))
                yield return (title, SectionsOf(SystemKeys.Top[title].Kind.Forms).First(), text);
            else
                Assert.DoesNotContain("| key |", text);
        }
    }

    // A row may be of several keys.
    private static IEnumerable<(string Path, string? Unit, string Meaning)> RowsIn(string chapter) =>
        from table in chapter.Split("\n\n")
        where table.StartsWith("| key |", StringComparison.Ordinal)
        from line in table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(2)
        let cells = line.Split('|', StringSplitOptions.TrimEntries)[1..^1]
        from code in Code().Matches(cells[0])
        select (code.Value.Trim('`'), cells.Length == 3 ? cells[1] : null, cells[^1]);

    private static Key? Find(Section section, string path) =>
        path.Split('.', 2) is var steps && !section.Names.Contains(steps[0]) ? null
        : steps.Length == 1 ? section[path]
        : SectionsOf(section[steps[0]].Kind.Forms).Select(inner => Find(inner, steps[1])).FirstOrDefault();

    private static IEnumerable<Section> Within(Section section) =>
        section.Keys.SelectMany(key => SectionsOf(key.Kind.Forms)).SelectMany(Within).Prepend(section);

    private static IEnumerable<Section> SectionsOf(Form[] forms) =>
        forms.SelectMany(form =>
            form switch
            {
                Form.Map map => [map.Section],
                Form.List list => SectionsOf(list.Items),
                Form.ByName map => SectionsOf(map.Values),
                _ => [],
            }
        );

    [GeneratedRegex(@"```[^`]*```|`[^`\n]+`")]
    private static partial Regex Code();

    [GeneratedRegex(@"\]\(([-a-z]+\.md)")]
    private static partial Regex Link();
}
