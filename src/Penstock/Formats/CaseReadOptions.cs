namespace Penstock.Formats;

/// <summary>How <see cref="CaseReader"/> reads a case.</summary>
public sealed record CaseReadOptions
{
    /// <summary>
    /// A folder outside which the case may name no file, whether by <c>..</c>, an absolute path or a symbolic link.
    /// With null, a case can read any file that the program can, and its errors quote from them.
    /// </summary>
    public string? ConfineTo { get; init; }
}
