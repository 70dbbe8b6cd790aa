using System.Collections.Concurrent;
using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Grid;

/// <summary>
/// The lines that have a reactance. They join buses into islands; within one, B·θ = injection with the first bus at θ =
/// 0, and a line carries (θ_from − θ_to) ÷ x. Each flow is therefore a fixed combination of the injections: its shift
/// factors.
/// </summary>
internal sealed class DcNetwork
{
    // A smaller factor is the rounding of a zero, and would only fill the rows.
    private const double MinShiftFactor = 1e-11;

    private readonly IndexedCase indexedCase;
    private readonly (int From, int To)[] ends;
    private readonly Laplacian susceptances;

    private readonly ConcurrentDictionary<int, (int Bus, double Factor)[]> shiftFactors = [];

    public DcNetwork(IndexedCase indexedCase)
    {
        this.indexedCase = indexedCase;
        var @case = indexedCase.Case;
        Lines = [.. Enumerable.Range(0, @case.Lines.Length).Where(l => @case.Lines[l].ReactancePu is not null)];
        ends = [.. @case.Lines.Select(line => (indexedCase.BusAt(line.From), indexedCase.BusAt(line.To)))];
        susceptances = new(
            @case.Buses.Length,
            Array.ConvertAll(Lines, line => (ends[line].From, ends[line].To, Reactance(line)))
        );
    }

    /// <summary>The positions of the lines with a reactance among the case's lines.</summary>
    public int[] Lines { get; }

    /// <summary>The buses of each island.</summary>
    public List<int[]> Islands => susceptances.Islands;

    public int[] IslandOf => susceptances.IslandOf;

    /// <summary>
    /// The MW on a line for each MW that enters at a bus and leaves at a reference bus of the line's own. Any serves
    /// where the island's injections sum to zero, so it is one that leaves the fewest factors.
    /// </summary>
    public (int Bus, double Factor)[] ShiftFactors(int line) => shiftFactors.GetOrAdd(line, FindShiftFactors);

    /// <summary>The flow on each of <see cref="Lines"/>, from each bus's net injection.</summary>
    public double[] Flows(double[] injectionMW)
    {
        var angles = susceptances.Potentials(injectionMW);
        return Array.ConvertAll(Lines, line => (angles[ends[line].From] - angles[ends[line].To]) / Reactance(line));
    }

    private (int Bus, double Factor)[] FindShiftFactors(int line)
    {
        // B is symmetric, so these are the angles that a transfer along the line itself would cause.
        var transfer = new double[IslandOf.Length];
        transfer[ends[line].From] = 1 / Reactance(line);
        transfer[ends[line].To] = -1 / Reactance(line);
        var angles = susceptances.Potentials(transfer);

        // If most buses have the same factor, the median is that one.
        var island = Islands[IslandOf[ends[line].From]];
        var sorted = Array.ConvertAll(island, bus => angles[bus]);
        Array.Sort(sorted);
        var reference = sorted[sorted.Length / 2];
        return
        [
            .. island
                .Select(bus => (Bus: bus, Factor: angles[bus] - reference))
                .Where(shift => Math.Abs(shift.Factor) > MinShiftFactor)
                .OrderBy(shift => shift.Bus),
        ];
    }

    private double Reactance(int line) => indexedCase.Case.Lines[line].ReactancePu.GetValueOrDefault();
}
