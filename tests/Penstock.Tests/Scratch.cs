using Penstock.Cases;
using Penstock.Formats;
using Penstock.Schedules;

namespace Penstock.Tests;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("penstock-test-").FullName;

    /// <summary>The names of what it holds, in order.</summary>
    public string[] Entries =>
        [.. new DirectoryInfo(Folder).GetFileSystemInfos().Select(entry => entry.Name).Order(StringComparer.Ordinal)];

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>
    /// A copy of the case that uses every rule, with its feasible schedule. The fixture's README derives it.
    /// </summary>
    public static Scratch EveryRule()
    {
        var scratch = new Scratch();
        foreach (
            var file in new DirectoryInfo(
                Path.Combine(Repository.Root, "tests", "Penstock.Tests", "Fixtures", "every-rule")
            ).GetFiles()
        )
            file.CopyTo(scratch[file.Name]);
        return scratch;
    }

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    /// <summary>Replaces text that must be there.</summary>
    public void Edit(string name, string old, string replacement)
    {
        Assert.Contains(old, Read(name));
        Write(name, Read(name).Replace(old, replacement));
    }

    public Case Case() => CaseReader.Read(this["case.json"]).GetCaseOrThrow();

    public Schedule Schedule()
    {
        var read = ResultFolder.Read(Folder, Case());
        Assert.Empty(read.Errors);
        return read.Schedule!;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
