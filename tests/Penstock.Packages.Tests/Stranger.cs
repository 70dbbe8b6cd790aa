using System.Diagnostics;

namespace Penstock.Packages.Tests;

/// <summary>
/// Someone who has the sources, in a folder outside the checkout. No package of ours reaches the user's tools or
/// package cache.
/// </summary>
internal sealed class Stranger : IDisposable
{
    private const string Switch = "PENSTOCK_TEST_PACKAGES";

    /// <summary>
    /// Copies the sources to <c>sources</c>, as an archive holds them. Skips the test unless it was asked for.
    /// </summary>
    public Stranger()
    {
        Assert.SkipUnless(
            Environment.GetEnvironmentVariable(Switch) == "1",
            $"Packing downloads HiGHS for five platforms, so it is tested only with {Switch}=1, as in .ci/run."
        );
        Files = new();
        Copy(new(Repository.Root), Files["sources"], folder => folder.Name is "src" or "docs" or "examples");

        static void Copy(DirectoryInfo from, string to, Func<DirectoryInfo, bool> isWanted)
        {
            Directory.CreateDirectory(to);
            foreach (var file in from.GetFiles().Where(file => file.Name != ".git"))
                file.CopyTo(Path.Combine(to, file.Name));
            foreach (var folder in from.GetDirectories().Where(isWanted))
                Copy(folder, Path.Combine(to, folder.Name), inner => inner.Name is not ("bin" or "obj"));
        }
    }

    public Scratch Files { get; }

    private static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public Task<string> Git(string folder, params string[] arguments) =>
        Run(
            folder,
            [
                "git",
                "-c",
                "user.name=Test",
                "-c",
                "user.email=test@example.org",
                "-c",
                "commit.gpgSign=false",
                "-c",
                "tag.gpgSign=false",
                .. arguments,
            ]
        );

    /// <summary>
    /// Packs into <c>feed</c>. Whatever is installed afterwards comes from there, or from what the user's cache already
    /// holds.
    /// </summary>
    public async Task Pack(string folder, params string[] projects)
    {
        foreach (var project in projects)
            await Run(
                folder,
                [Dotnet, "pack", $"src/{project}", "--output", Files["feed"], "-warnaserror", "-p:RunAnalyzers=false"]
            );
        var cache = await Run(folder, [Dotnet, "msbuild", "src/Penstock", "-getProperty:NuGetPackageRoot"]);
        Files.Write(
            "home/nuget.config",
            $"""
            <configuration>
              <packageSources><clear /><add key="feed" value="{Files[
                "feed"
            ]}" /><add key="cache" value="{cache.Trim()}" /></packageSources>
            </configuration>
            """
        );
    }

    /// <summary>Runs dotnet in <c>home</c>, with a package cache of its own.</summary>
    public Task<string> DotnetAtHome(params string[] arguments) =>
        Run("home", [Dotnet, .. arguments], ("NUGET_PACKAGES", Files["packages"]));

    /// <summary>Runs a command that must succeed, and returns its standard output.</summary>
    public async Task<string> Run(string folder, string[] command, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Files[folder],
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A hook's GIT_DIR would turn git on the checkout, and a build server that stayed would hold the pipes open.
        foreach (
            var name in start.Environment.Keys.Where(name => name.StartsWith("GIT_", StringComparison.Ordinal)).ToList()
        )
            start.Environment.Remove(name);
        foreach (
            var (name, value) in variables.Concat([
                ("MSBUILDDISABLENODEREUSE", "1"),
                ("DOTNET_CLI_USE_MSBUILD_SERVER", "0"),
                ("UseSharedCompilation", "false"),
            ])
        )
            start.Environment[name] = value;
        using var process = Process.Start(start)!;
        var token = TestContext.Current.CancellationToken;
        var texts = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(token),
            process.StandardError.ReadToEndAsync(token)
        );
        await process.WaitForExitAsync(token);
        Assert.True(process.ExitCode == 0, $"{string.Join(' ', command)}\n{string.Concat(texts)}");
        return texts[0];
    }

    public void Dispose()
    {
        // Git's objects are read-only, and Windows will not delete such files.
        foreach (
            var file in new DirectoryInfo(Files.Folder)
                .EnumerateFiles("*", SearchOption.AllDirectories)
                .Where(file => file.IsReadOnly)
        )
            file.IsReadOnly = false;
        Files.Dispose();
    }
}
