using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Formats.Matpower;
using Penstock.Grid;

namespace Penstock.Formats;

/// <summary>A MATPOWER case file, for its load flow. To schedule its network, name the file in a case.</summary>
public sealed class MatpowerCase
{
    private readonly MatpowerFile file;

    private MatpowerCase(MatpowerFile file) => this.file = file;

    /// <summary>What must be mended before there is a load flow.</summary>
    public ImmutableArray<InputProblem> Errors => file.Errors;

    /// <summary>What was left out or replaced.</summary>
    public ImmutableArray<InputProblem> Warnings => file.Warnings;

    /// <summary>Reads a <c>.m</c> file. Bad input comes back as errors, never as an exception.</summary>
    public static MatpowerCase Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(MatpowerFile.Read(path));
    }

    /// <summary>Solves the AC load flow at the file's own loads and generation.</summary>
    /// <param name="reactiveLimits">Whether a bus lets go of its voltage at a reactive limit.</param>
    /// <exception cref="InvalidDataException">There are errors; the message lists them.</exception>
    public PowerFlow SolveLoadFlow(bool reactiveLimits = false)
    {
        if (!Errors.IsEmpty)
            throw new InvalidDataException(string.Join('\n', Errors));
        var solver = new LoadFlow(file.Buses(1), file.Network with { ReactiveLimits = reactiveLimits });
        return solver.Solve(0, file.GenerationMW);
    }
}
