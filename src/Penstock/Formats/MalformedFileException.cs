using Penstock.Cases;

namespace Penstock.Formats;

/// <summary>A file that cannot be read any further. Readers turn it into an <see cref="InputProblem"/>.</summary>
internal sealed class MalformedFileException(string message, int? line = null) : Exception(message)
{
    public InputProblem In(string file) => new() { File = file, Line = line, Message = Message };
}
