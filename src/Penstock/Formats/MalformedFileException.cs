using Penstock.Cases;

namespace Penstock.Formats;

/// <summary>A file that cannot be read any further. Readers turn it into an <see cref="InputProblem"/>.</summary>
internal sealed class MalformedFileException(string message, SourceLocation? location = null) : Exception(message)
{
    public SourceLocation? Location => location;

    /// <summary>The key at fault, if it is known.</summary>
    public string? Field { get; init; }

    public InputProblem In(string file) =>
        (location ?? default).Locate(new() { Message = Message, Field = Field }, file);
}
