using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace Penstock.Numerics;

/// <summary>
/// A graph whose edges each carry (θ_from − θ_to) ÷ length, and the potentials θ that given sources cause. The edges
/// join the nodes into islands. Each island's first node has θ = 0, and takes up the sum of the others' sources.
/// </summary>
internal sealed class Laplacian
{
    // Potentials this many times the sum of all lengths can come only from a pivot that should be zero.
    private const double SingularRatio = 1e8;

    private readonly SparseLU? factors;

    public Laplacian(int nodes, (int From, int To, double Length)[] edges)
    {
        var neighbours = edges
            .SelectMany(edge => new[] { (edge.From, edge.To), (From: edge.To, To: edge.From) })
            .ToLookup(pair => pair.From, pair => pair.To);
        IslandOf = [.. Enumerable.Repeat(-1, nodes)];
        for (var first = 0; first < nodes; first++)
        {
            if (IslandOf[first] >= 0)
                continue;
            List<int> island = [first];
            IslandOf[first] = Islands.Count;
            for (var k = 0; k < island.Count; k++)
            {
                foreach (var node in neighbours[island[k]].Where(node => IslandOf[node] < 0))
                {
                    IslandOf[node] = Islands.Count;
                    island.Add(node);
                }
            }

            Islands.Add([.. island]);
        }

        factors = edges.Length > 0 ? Factorise(edges) : null;
        IsSingular = edges.Length > 0 && factors is null;
    }

    /// <summary>The nodes of each island.</summary>
    public List<int[]> Islands { get; } = [];

    public int[] IslandOf { get; }

    /// <summary>Whether the sources do not settle the potentials, as when negative lengths cancel the others.</summary>
    public bool IsSingular { get; }

    public double[] Potentials(double[] sources)
    {
        if (IsSingular)
            throw new InvalidOperationException("The potentials are not determined.");
        var potentials = new double[sources.Length];
        if (factors is null)
            return potentials;

        // The factors keep a work array of their own, and threads share them.
        lock (factors)
            factors.Solve(sources.Select((source, node) => IsFirst(node) ? 0 : source).ToArray(), potentials);
        return potentials;
    }

    private bool IsFirst(int node) => Islands[IslandOf[node]][0] == node;

    private SparseLU? Factorise((int From, int To, double Length)[] edges)
    {
        var nodes = IslandOf.Length;
        var entries = new CoordinateStorage<double>(nodes, nodes, 4 * edges.Length + Islands.Count);
        foreach (var island in Islands)
            entries.At(island[0], island[0], 1);
        foreach (var (i, j, length) in edges)
        {
            var b = 1 / length;
            foreach (var (row, column, value) in new[] { (i, i, b), (j, j, b), (i, j, -b), (j, i, -b) })
            {
                if (!IsFirst(row) && !IsFirst(column))
                    entries.At(row, column, value);
            }
        }

        if (
            Factors.OrNull(() =>
                SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 1)
            )
            is not { } lu
        )
            return null;

        // Rounding may leave a tiny pivot where there should be none; a test solve with sources near 1 then gives huge
        // potentials.
        var potentials = new double[nodes];
        var singularPotential = SingularRatio * (1 + edges.Sum(edge => Math.Abs(edge.Length)));
        lu.Solve(Enumerable.Range(0, nodes).Select(node => 1 + Math.Sin(node) / 2).ToArray(), potentials);
        return potentials.All(potential => Math.Abs(potential) < singularPotential) ? lu : null;
    }
}
