using System.Text;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Cli;

/// <summary>A command's one answer goes to standard output, as text or as JSON. Everything else goes to standard error.</summary>
internal sealed class Output(bool isJson)
{
    private Stream? reserved;

    public static void Note(string text) => Console.Error.WriteLine(text);

    public static void Warn(IEnumerable<InputProblem> warnings)
    {
        foreach (var warning in warnings) Note($"warning: {warning}");
    }

    public static void WriteProblems(Utf8JsonWriter json, string name, IEnumerable<InputProblem> problems)
    {
        json.WriteStartArray(name);
        foreach (var problem in problems)
        {
            json.WriteStartObject();
            json.WriteString("file", problem.File);
            json.WriteNumberOrNull("line", problem.Line);
            json.WriteString("component", problem.Component);
            json.WriteString("item", problem.Item);
            json.WriteString("field", problem.Field);
            json.WriteString("message", problem.Message);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>From now on, nothing but the answer reaches standard output.</summary>
    public void MuteNativeCode() => reserved = NativeOutput.Mute();

    public void Answer(Func<string> json, IEnumerable<string> lines)
    {
        // JSON is UTF-8, whatever the console's code page.
        var bytes = isJson ? Encoding.UTF8.GetBytes(json()) : Console.OutputEncoding.GetBytes(string.Concat(lines.Select(line => Words.Printable(line) + Environment.NewLine)));
        (reserved ?? Console.OpenStandardOutput()).Write(bytes);
    }

    /// <summary>Reports bad input or usage. The warnings, already shown, are repeated in the JSON.</summary>
    public ExitStatus Refuse(IReadOnlyList<InputProblem> errors, IEnumerable<InputProblem>? warnings = null)
    {
        Fail("invalid", errors, warnings ?? []);
        if (errors.Count > 1) Note($"{errors.Count} errors.");
        return ExitStatus.BadInput;
    }

    public ExitStatus Fault(Exception fault)
    {
        var cause = fault.GetBaseException();
        Fail("internal_fault", [new() { Message = $"internal fault ({cause.GetType().Name}): {cause.Message}" }], []);
        return ExitStatus.InternalFault;
    }

    private void Fail(string status, IReadOnlyList<InputProblem> errors, IEnumerable<InputProblem> warnings)
    {
        foreach (var error in errors) Note($"error: {error}");
        Answer(() => JsonText.Object(Write), []);

        void Write(Utf8JsonWriter json)
        {
            json.WriteString("status", status);
            WriteProblems(json, "errors", errors);
            WriteProblems(json, "warnings", warnings);
        }
    }
}
