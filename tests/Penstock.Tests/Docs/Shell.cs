using System.Diagnostics;
using System.Text;

namespace Penstock.Tests.Docs;

/// <summary>Types a page's commands into bash, in a copy of the examples, with the tools just built.</summary>
internal static class Shell
{
    private const string Mark = "--- status";

    // A worker stays until the end of its block, and the next command waits for its address.
    private const string Tools = """
        host="${DOTNET_HOST_PATH:-dotnet}"
        penstock() { "$host" "$TOOLS/Penstock.Cli.dll" "$@"; }
        penstock-cluster() {
          if [ "$1" != worker ]; then "$host" "$TOOLS/Penstock.Cluster.dll" "$@"; return; fi
          log=$(mktemp ./worker.XXXXXX)
          "$host" "$TOOLS/Penstock.Cluster.dll" "$@" >"$log" 2>&1 &
          until grep -q 127.0.0.1: "$log"; do kill -0 $! || { cat "$log"; return 1; }; sleep 0.1; done
        }
        stop_workers() { for worker in $(jobs -p); do kill $worker; done; wait; }
        trap stop_workers EXIT
        exec 2>&1

        """;

    public static async Task AssertRuns(IEnumerable<Sample[]> blocks)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The manual's commands are run in bash.");
        using var files = new Scratch();
        foreach (
            var path in Directory.GetFiles(Path.Combine(Repository.Root, "examples"), "*", SearchOption.AllDirectories)
        )
            files.Write(Path.GetRelativePath(Repository.Root, path), File.ReadAllText(path));

        var (script, samples) = (new StringBuilder(Tools), new List<Sample>());
        foreach (var block in blocks)
        {
            foreach (var sample in block.Where(sample => !sample.IsSynopsis))
            {
                // The manual's address for another machine becomes this one's.
                var command = sample
                    .Command.Replace("dotnet run --project src/Penstock.Cli --", "penstock")
                    .Replace("192.0.2.10", "127.0.0.1");
                script.Append(command).Append($"\necho \"{Mark} $?\"\n");
                samples.Add(sample);
            }

            script.Append("stop_workers\n");
        }

        var start = new ProcessStartInfo("bash", [files.Write("page.sh", script.ToString())])
        {
            WorkingDirectory = files.Folder,
            RedirectStandardOutput = true,
        };
        start.Environment["TOOLS"] = AppContext.BaseDirectory;
        using var bash = Process.Start(start)!;
        var parts = (await bash.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken)).Split(Mark);
        await bash.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Equal(samples.Count + 1, parts.Length);
        foreach (var (sample, printed, after) in samples.Zip(parts, parts.Skip(1)))
        {
            Assert.True(
                after.StartsWith($" {sample.Status}\n", StringComparison.Ordinal),
                $"{sample.Command}\nended with status{after.Split('\n')[0]}:\n{printed}"
            );
            Assert.True(
                printed.Contains(string.Join('\n', sample.Output), StringComparison.Ordinal),
                $"{sample.Command}\nprinted:\n{printed}"
            );
        }
    }
}
