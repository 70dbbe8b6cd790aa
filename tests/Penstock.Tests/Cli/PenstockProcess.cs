using System.Diagnostics;
using System.Text.Json;

namespace Penstock.Tests.Cli;

/// <summary>How a run of the command ended.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    /// <summary>Standard output, which must be one JSON value and nothing else.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    public string? this[string key] => Json.GetProperty(key).GetString();
}

/// <summary>The real command, in a process of its own.</summary>
internal sealed class PenstockProcess : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output;

    public PenstockProcess(params string[] arguments)
        : this("Penstock.Cli.dll", arguments) { }

    public PenstockProcess(string assembly, IEnumerable<string> arguments, string? shellSetup = null)
    {
        string[] command =
        [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, assembly),
            .. arguments,
        ];
        if (shellSetup is not null)
            command = ["sh", "-c", $"{shellSetup}; exec \"$@\"", "sh", .. command];

        // A shell's background job ignores Ctrl-C, and its children inherit that.
        if (OperatingSystem.IsLinux())
            command = ["env", "--default-signal=INT", .. command];
        process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        output = process.StandardOutput.ReadToEndAsync(Token);
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static async Task<Outcome> Run(params string[] arguments)
    {
        using var run = new PenstockProcess(arguments);
        return await run.Finish();
    }

    public async Task WaitForErrorLine(Func<string, bool> isAwaited)
    {
        while (await process.StandardError.ReadLineAsync(Token) is { } line)
        {
            if (isAwaited(line))
                return;
        }

        Assert.Fail("The command ended without the line awaited.");
    }

    public async Task Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id}"]);
        await kill.WaitForExitAsync(Token);
    }

    public void Kill() => process.Kill();

    public async Task<Outcome> Finish()
    {
        var error = await process.StandardError.ReadToEndAsync(Token);
        await process.WaitForExitAsync(Token);
        return new(process.ExitCode, await output, error);
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
