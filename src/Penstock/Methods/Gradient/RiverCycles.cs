namespace Penstock.Methods.Gradient;

/// <summary>
/// Moves for when coupled reservoirs at their limits block every pair. Water flows on a network whose nodes are the
/// reservoirs in each period, and one sink for the water that leaves. An arc keeps water for the next period or
/// releases it, or undoes either, and costs minus its saving. A paired move is the shortest kind of cycle there; the
/// rivers are optimal to first order only when no cycle at all has a negative cost. Bellman and Ford's method finds
/// one.
/// </summary>
internal static class RiverCycles
{
    // Arcs with less than this share of the largest room cannot carry a move that matters.
    private const double MinRoomShare = 1e-7;

    // A distance must fall by this share, or rounding could pass a cycle of zero cost for a negative one.
    private const double Rounding = 1e-12;

    /// <summary>Moves predicted to save more than <paramref name="least"/>, those with the most room first.</summary>
    public static IEnumerable<Move> Find(Iterate iterate, double least)
    {
        var periods = iterate.IndexedCase.Periods;
        var reservoirs = iterate.IndexedCase.Case.Reservoirs.Length;
        var sink = reservoirs * periods;
        var arcs = new List<Arc>();
        for (var node = 0; node < sink; node++)
        {
            var (r, t) = Math.DivRem(node, periods);
            var next = t + 1 < periods ? node + 1 : sink;
            var below = iterate.Stores[r].Downstream * periods + t ?? sink;
            arcs.Add(new(node, next, new(-1, 0, iterate.Stores[r].Room(t, 1)), t, 0));
            arcs.Add(new(next, node, new(-1, 0, iterate.Stores[r].Room(t, -1)), t, 0));
            arcs.AddRange(
                iterate.States[t].More.Where(IsHere).Select(marginal => new Arc(node, below, marginal, t, 1))
            );
            arcs.AddRange(
                iterate.States[t].Less.Where(IsHere).Select(marginal => new Arc(below, node, marginal, t, -1))
            );

            bool IsHere(MarginalMove marginal) => marginal.Room > 0 && iterate.Controls[marginal.Control].Store == r;
        }

        // Capacity scaling: only arcs with this much room take part. A fixed cost on each release arc keeps out cycles
        // that would save too little.
        var most = arcs.Where(arc => arc.Sign != 0).Select(arc => arc.MarginalMove.Room).DefaultIfEmpty().Max();
        for (var room = most; room > MinRoomShare * most; room /= 4)
        {
            if (
                NegativeCycle(arcs.FindAll(arc => arc.MarginalMove.Room >= room), sink + 1, least / room / 2)
                is not { } cycle
            )
                continue;
            var amount = cycle.Min(arc => arc.MarginalMove.Room);
            yield return new(
                [.. cycle.Where(arc => arc.Sign != 0).Select(arc => (arc.MarginalMove.Control, arc.Period, arc.Sign))],
                amount,
                amount * cycle.Sum(arc => arc.MarginalMove.Saving)
            );
        }
    }

    private static List<Arc>? NegativeCycle(List<Arc> arcs, int nodes, double arcCost)
    {
        var distance = new double[nodes];
        var into = new Arc?[nodes];
        for (var isFalling = true; isFalling; )
        {
            isFalling = false;
            foreach (var arc in arcs)
            {
                var through = distance[arc.From] + Math.Abs(arc.Sign) * arcCost - arc.MarginalMove.Saving;
                if (through < distance[arc.To] - Rounding * Math.Abs(through))
                {
                    distance[arc.To] = through;
                    into[arc.To] = arc;
                    isFalling = true;
                }
            }

            // Any cycle among the arcs last used is negative. A walk back along them that meets itself has found one.
            var walk = new int[nodes];
            for (var start = 0; start < nodes; start++)
            {
                var node = start;
                for (; walk[node] == 0 && into[node] is { } arc; node = arc.From)
                    walk[node] = start + 1;
                if (walk[node] != start + 1)
                    continue;
                List<Arc> cycle = [into[node]!];
                while (cycle[^1].From != node)
                    cycle.Add(into[cycle[^1].From]!);
                return cycle;
            }
        }

        return null;
    }

    /// <summary>Its sign is that of the change in release; zero for an arc of storage.</summary>
    private sealed record Arc(int From, int To, MarginalMove MarginalMove, int Period, int Sign);
}
