using Penstock.Cases;
using Penstock.Formats;

namespace Penstock.Tests;

/// <summary>Files in the checkout, and the large cases that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A case from <c>../shared/cases</c>. Skips the test if it is not there.</summary>
    public static Case SharedCase(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "cases", name + ".json"));
        Assert.SkipUnless(File.Exists(path), $"../shared/cases/{name}.json is not beside the checkout.");
        return CaseReader.Read(path).GetCaseOrThrow();
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Penstock.slnx")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        return folder.FullName;
    }
}
