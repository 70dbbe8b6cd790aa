using MathNet.Numerics.LinearAlgebra;
using Penstock.Cases;

namespace Penstock.Grid;

/// <summary>
/// The lines that have a reactance. They join buses into islands; within one, B·θ = injection with the first bus at θ = 0,
/// and a line carries (θ_from − θ_to) ÷ x. Each flow is therefore a fixed combination of the injections: its shift factors.
/// </summary>
internal sealed class DcNetwork
{
    private readonly Topology topology;
    private readonly int[] placeInIsland;
    private readonly Matrix<double>?[] inverses;

    public DcNetwork(Topology topology)
    {
        this.topology = topology;
        var @case = topology.Case;
        Lines = [.. Enumerable.Range(0, @case.Lines.Length).Where(l => @case.Lines[l].ReactancePu is not null)];
        var neighbours = Lines.Select(Ends).SelectMany(ends => new[] { ends, (From: ends.To, To: ends.From) }).ToLookup(ends => ends.From, ends => ends.To);
        IslandOf = [.. @case.Buses.Select(_ => -1)];
        placeInIsland = new int[IslandOf.Length];
        for (var first = 0; first < IslandOf.Length; first++)
        {
            if (IslandOf[first] >= 0) continue;
            List<int> island = [first];
            IslandOf[first] = Islands.Count;
            for (var k = 0; k < island.Count; k++)
            {
                foreach (var bus in neighbours[island[k]].Where(bus => IslandOf[bus] < 0))
                {
                    (IslandOf[bus], placeInIsland[bus]) = (Islands.Count, island.Count);
                    island.Add(bus);
                }
            }

            Islands.Add([.. island]);
        }

        inverses = [.. Enumerable.Range(0, Islands.Count).Select(InverseSusceptance)];
    }

    /// <summary>The positions of the lines with a reactance among the case's lines.</summary>
    public int[] Lines { get; }

    /// <summary>The buses of each island.</summary>
    public List<int[]> Islands { get; } = [];

    public int[] IslandOf { get; }

    /// <summary>The MW on a line for each MW that enters at a bus and leaves at its island's first bus.</summary>
    public IEnumerable<(int Bus, double Factor)> ShiftFactors(int line)
    {
        var (from, to) = Ends(line);
        return Islands[IslandOf[from]]
            .Select(bus => (Bus: bus, Factor: (Angle(from, bus) - Angle(to, bus)) / Reactance(line)))
            .Where(shift => Math.Abs(shift.Factor) > 1e-11);
    }

    /// <summary>The flow on each of <see cref="Lines"/>, from each bus's net injection.</summary>
    public double[] Flows(double[] injectionMW)
    {
        var angles = new double[injectionMW.Length];
        foreach (var (island, inverse) in Islands.Zip(inverses))
        {
            if (inverse is null) continue;
            var solved = inverse * Vector<double>.Build.Dense(island.Length - 1, k => injectionMW[island[k + 1]]);
            for (var k = 1; k < island.Length; k++) angles[island[k]] = solved[k - 1];
        }

        return [.. Lines.Select(line => (angles[Ends(line).From] - angles[Ends(line).To]) / Reactance(line))];
    }

    private (int From, int To) Ends(int line) => (topology.BusAt(topology.Case.Lines[line].From), topology.BusAt(topology.Case.Lines[line].To));

    private double Reactance(int line) => topology.Case.Lines[line].ReactancePu.GetValueOrDefault();

    // The angle at one bus for a unit injection at another.
    private double Angle(int bus, int source) =>
        placeInIsland[bus] > 0 && placeInIsland[source] > 0 && inverses[IslandOf[bus]] is { } inverse ? inverse[placeInIsland[bus] - 1, placeInIsland[source] - 1] : 0;

    private Matrix<double>? InverseSusceptance(int island)
    {
        var size = Islands[island].Length;
        if (size == 1) return null;
        var susceptance = Matrix<double>.Build.Dense(size, size);
        foreach (var line in Lines.Where(line => IslandOf[Ends(line).From] == island))
        {
            var (i, j, b) = (placeInIsland[Ends(line).From], placeInIsland[Ends(line).To], 1 / Reactance(line));
            susceptance[i, i] += b;
            susceptance[j, j] += b;
            susceptance[i, j] -= b;
            susceptance[j, i] -= b;
        }

        return susceptance.SubMatrix(1, size - 1, 1, size - 1).Inverse();
    }
}
