using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Cli.Terminal;

/// <summary>Ties what went wrong in the library to the file or folder that the user named.</summary>
internal static class Problems
{
    /// <summary>
    /// Problems that the library found in a case, with the name of its file unless they name another.
    /// </summary>
    public static IReadOnlyList<InputProblem> In(string file, IEnumerable<InputProblem> problems) =>
        [.. problems.Select(problem => problem with { File = problem.File ?? file })];

    /// <summary>Writes to a folder, and says what went wrong if that fails.</summary>
    public static InputProblem? OfWriting(string folder, Action write)
    {
        try
        {
            if (FolderLock.IsHeld(folder))
                Output.Note(Words.Printable($"Waiting for another run that is writing to {folder}."));
            write();
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return new()
            {
                File = folder,
                Message =
                    "the results cannot be written here: "
                    + $"{(File.Exists(folder) ? "it is a file. Name a folder." : fault.Message)}",
            };
        }
    }
}
