using Penstock.Cases;

namespace Penstock.Formats;

/// <summary>A file that cannot be read any further. Readers turn it into an <see cref="InputProblem"/>.</summary>
internal sealed class MalformedFileException(string message, Spot? spot = null) : Exception(message)
{
    public Spot? Spot => spot;

    public InputProblem In(string file) => (spot ?? default).Locate(new() { Message = Message }, file);
}
