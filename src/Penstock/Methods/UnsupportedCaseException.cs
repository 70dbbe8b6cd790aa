using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Methods;

/// <summary>A valid input has features that the chosen method cannot honour.</summary>
public sealed class UnsupportedCaseException : NotSupportedException
{
    internal UnsupportedCaseException(IReadOnlyCollection<InputProblem> problems)
        : base(string.Join('\n', problems)) => Problems = [.. problems];

    /// <summary>Each such feature, where it is, and what to do instead.</summary>
    public ImmutableArray<InputProblem> Problems { get; }

    internal static void ThrowIfAny(IReadOnlyCollection<InputProblem> problems)
    {
        if (problems.Count > 0)
            throw new UnsupportedCaseException(problems);
    }
}
