using System.CommandLine;
using System.Text;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock schema</c>.</summary>
internal static class SchemaCommand
{
    public static Command Create(Output output)
    {
        var command = new Command("schema", "Print a JSON Schema of the case format, for editors.")
        {
            CommonArguments.Json,
        };
        command.SetAction(_ => output.Answer(Encoding.UTF8.GetBytes(CaseSchema.Text())));
        return command;
    }
}
