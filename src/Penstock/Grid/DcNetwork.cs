using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using Penstock.Cases;

namespace Penstock.Grid;

/// <summary>
/// The lines that have a reactance. They join buses into islands; within one, B·θ = injection with the first bus at θ = 0,
/// and a line carries (θ_from − θ_to) ÷ x. Each flow is therefore a fixed combination of the injections: its shift factors.
/// </summary>
internal sealed class DcNetwork
{
    private readonly Topology topology;
    private readonly (int From, int To)[] ends;
    private readonly SparseLU? factors;

    public DcNetwork(Topology topology)
    {
        this.topology = topology;
        var @case = topology.Case;
        Lines = [.. Enumerable.Range(0, @case.Lines.Length).Where(l => @case.Lines[l].ReactancePu is not null)];
        ends = [.. @case.Lines.Select(line => (topology.BusAt(line.From), topology.BusAt(line.To)))];
        var neighbours = Lines.SelectMany(line => new[] { ends[line], (From: ends[line].To, To: ends[line].From) }).ToLookup(pair => pair.From, pair => pair.To);
        IslandOf = [.. @case.Buses.Select(_ => -1)];
        for (var first = 0; first < IslandOf.Length; first++)
        {
            if (IslandOf[first] >= 0) continue;
            List<int> island = [first];
            IslandOf[first] = Islands.Count;
            for (var k = 0; k < island.Count; k++)
            {
                foreach (var bus in neighbours[island[k]].Where(bus => IslandOf[bus] < 0))
                {
                    IslandOf[bus] = Islands.Count;
                    island.Add(bus);
                }
            }

            Islands.Add([.. island]);
        }

        factors = Lines.Length > 0 ? Factorise() : null;
    }

    /// <summary>The positions of the lines with a reactance among the case's lines.</summary>
    public int[] Lines { get; }

    /// <summary>The buses of each island.</summary>
    public List<int[]> Islands { get; } = [];

    public int[] IslandOf { get; }

    /// <summary>Whether negative reactances cancel the others, so that the injections do not settle the flows.</summary>
    public bool IsSingular => Lines.Length > 0 && factors is null;

    /// <summary>The MW on a line for each MW that enters at a bus and leaves at its island's first bus.</summary>
    public IEnumerable<(int Bus, double Factor)> ShiftFactors(int line)
    {
        // B is symmetric, so these are the angles that a transfer along the line itself would cause.
        var transfer = new double[IslandOf.Length];
        (transfer[ends[line].From], transfer[ends[line].To]) = (1 / Reactance(line), -1 / Reactance(line));
        return Angles(transfer).Index().Where(shift => Math.Abs(shift.Item) > 1e-11);
    }

    /// <summary>The flow on each of <see cref="Lines"/>, from each bus's net injection.</summary>
    public double[] Flows(double[] injectionMW)
    {
        var angles = Angles(injectionMW);
        return Array.ConvertAll(Lines, line => (angles[ends[line].From] - angles[ends[line].To]) / Reactance(line));
    }

    private double Reactance(int line) => topology.Case.Lines[line].ReactancePu.GetValueOrDefault();

    private bool IsFirst(int bus) => Islands[IslandOf[bus]][0] == bus;

    private double[] Angles(double[] injection)
    {
        var angles = new double[injection.Length];
        if (factors is null) return angles;

        // The factors keep a work array of their own, and the searcher and the prover share them.
        lock (factors) factors.Solve(injection.Select((mw, bus) => IsFirst(bus) ? 0 : mw).ToArray(), angles);
        return angles;
    }

    // Each island's first bus has the row θ = 0.
    private SparseLU? Factorise()
    {
        var buses = IslandOf.Length;
        var entries = new CoordinateStorage<double>(buses, buses, 4 * Lines.Length + Islands.Count);
        foreach (var island in Islands) entries.At(island[0], island[0], 1);
        foreach (var line in Lines)
        {
            var ((i, j), b) = (ends[line], 1 / Reactance(line));
            foreach (var (row, column, value) in new[] { (i, i, b), (j, j, b), (i, j, -b), (j, i, -b) })
            {
                if (!IsFirst(row) && !IsFirst(column)) entries.At(row, column, value);
            }
        }

        if (Factors.OrNull(() => SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 1)) is not { } lu) return null;

        // Rounding may leave a tiny pivot where there should be none; injections near 1 then give absurd angles.
        var (angles, absurd) = (new double[buses], 1e8 * (1 + Lines.Sum(line => Math.Abs(Reactance(line)))));
        lu.Solve(Enumerable.Range(0, buses).Select(bus => 1 + Math.Sin(bus) / 2).ToArray(), angles);
        return angles.All(angle => Math.Abs(angle) < absurd) ? lu : null;
    }
}
