using System.Text.RegularExpressions;

namespace Penstock.Tests.Docs;

/// <summary>A page of the manual, and the samples on it.</summary>
internal sealed partial class Page(string name)
{
    public static IEnumerable<string> Names =>
        [
            "README.md",
            .. Directory
                .GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")
                .Select(path => $"docs/{Path.GetFileName(path)}")
                .Order(),
        ];

    public string Text { get; } = File.ReadAllText(Path.Combine(Repository.Root, name)).ReplaceLineEndings("\n");

    /// <summary>Fenced and indented blocks, in their order. An indented one has no language.</summary>
    public IEnumerable<(string Language, string[] Lines)> Blocks =>
        Block()
            .Matches(Text)
            .Select(match =>
                (
                    match.Groups["language"].Value,
                    match
                        .Groups["code"]
                        .Value.TrimEnd('\n')
                        .Split('\n')
                        .Select(line => match.Groups["language"].Success ? line : line[4..])
                        .ToArray()
                )
            );

    /// <summary>
    /// The commands to type, by block. In a <c>console</c> block each follows a $, and is followed by lines that it
    /// prints.
    /// </summary>
    public IEnumerable<Sample[]> Commands =>
        Blocks
            .Select(block =>
                block.Language switch
                {
                    "console" =>
                    [
                        .. ("\n" + string.Join('\n', block.Lines))
                            .Split("\n$ ")[1..]
                            .Select(part => part.Split('\n'))
                            .Select(lines => new Sample(lines[0], lines[1..])),
                    ],
                    "" or "sh" => block
                        .Lines.Where(line => Command().IsMatch(line))
                        .Select(line => new Sample(line, []))
                        .ToArray(),
                    _ => [],
                }
            )
            .Where(samples => samples.Length > 0);

    /// <summary>The text outside the blocks.</summary>
    public string Prose => Block().Replace(Text, "");

    [GeneratedRegex(
        @"^```(?<language>\w*)\n(?<code>(?s:.*?))^```|(?<=\n\n)(?<code>(?:    .*\n)+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Block();

    [GeneratedRegex(@"^(penstock(-cluster)? |dotnet run (--project src/|examples/)|openssl |cd |\w+="".*""$)")]
    private static partial Regex Command();
}

internal sealed partial record Sample(string Command, string[] Output)
{
    /// <summary>Whether it shows a command's form, with words such as CASE, and is not to be typed.</summary>
    public bool IsSynopsis => Placeholder().IsMatch(Command.Split(" #")[0]);

    public int Status =>
        Regex.Match(Command, @"# exit status (\d)") is { Success: true } match ? match.Groups[1].Value[0] - '0' : 0;

    [GeneratedRegex(@" (CASE|DIR|FILE|POINTS)\b| \[")]
    private static partial Regex Placeholder();
}
