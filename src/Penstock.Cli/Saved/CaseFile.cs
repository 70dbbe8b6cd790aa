using Penstock.Formats;

namespace Penstock.Cli.Saved;

/// <summary>The case that a command names, and how it is to be read.</summary>
internal sealed record CaseFile(string Path, CaseReadOptions Options)
{
    public CaseReadResult Read() => CaseReader.Read(Path, Options);
}
