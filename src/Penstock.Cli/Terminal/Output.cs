using System.Text;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Cli.Terminal;

/// <summary>
/// A command's one answer goes to standard output, as text or as JSON. Everything else goes to standard error.
/// </summary>
internal sealed class Output(bool isJson)
{
    private Stream? reserved;

    /// <summary>Whether standard output could not take the answer.</summary>
    public bool IsLost { get; private set; }

    public static void Note(string text)
    {
        try
        {
            Console.Error.WriteLine(text);
        }
        catch (IOException)
        {
            // A log on a full disk must not cost the run.
        }
    }

    public static void Warn(IEnumerable<InputProblem> warnings)
    {
        foreach (var warning in warnings)
            Note($"warning: {warning}");
    }

    /// <summary>From now on, nothing but the answer reaches standard output.</summary>
    public void MuteNativeCode() => reserved = NativeOutput.Mute();

    public void Answer(Func<string> json, IEnumerable<string> lines)
    {
        // JSON is UTF-8, whatever the console's code page.
        var bytes = isJson
            ? Encoding.UTF8.GetBytes(json())
            : Console.OutputEncoding.GetBytes(
                string.Concat(lines.Select(line => Words.Printable(line) + Environment.NewLine))
            );
        Answer(bytes);
    }

    public void Answer(byte[] bytes)
    {
        try
        {
            (reserved ?? Console.OpenStandardOutput()).Write(bytes);
        }
        catch (IOException fault)
        {
            IsLost = true;
            Note($"error: standard output cannot be written: {fault.Message}");
        }
    }

    /// <summary>Reports bad input or usage. The warnings, already shown, are repeated in the JSON.</summary>
    public ExitStatus Refuse(IReadOnlyList<InputProblem> errors, IEnumerable<InputProblem>? warnings = null)
    {
        Fail("invalid", errors, warnings ?? []);
        if (errors.Count > 1)
            Note($"{errors.Count} errors.");
        return ExitStatus.BadInput;
    }

    public ExitStatus Fault(Exception fault)
    {
        var cause = fault.GetBaseException();
        Fail(
            "internal_fault",
            [
                new()
                {
                    Message =
                        cause is DllNotFoundException
                            ? cause.Message
                            : $"internal fault ({cause.GetType().Name}): {cause.Message}",
                },
            ],
            []
        );
        return ExitStatus.InternalFault;
    }

    private void Fail(string status, IReadOnlyList<InputProblem> errors, IEnumerable<InputProblem> warnings)
    {
        foreach (var error in errors)
            Note($"error: {error}");
        Answer(() => JsonText.Object(Write), []);

        void Write(Utf8JsonWriter json)
        {
            json.WriteString("status", status);
            json.WriteProblems("errors", errors);
            json.WriteProblems("warnings", warnings);
        }
    }

    /// <summary>The answer of a command that has written one file.</summary>
    public void Written(string path, IEnumerable<InputProblem> warnings) =>
        Answer(
            () =>
                JsonText.Object(json =>
                {
                    json.WriteString("status", "written");
                    json.WriteString("file", path);
                    json.WriteProblems("warnings", warnings);
                }),
            [$"Wrote {path}."]
        );
}
