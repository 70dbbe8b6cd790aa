namespace Penstock.Methods.Gradient;

/// <summary>
/// Moves for when coupled reservoirs at their limits block every pair. Water flows on a network whose nodes are the
/// reservoirs in each period, and the sea. An arc keeps water for the next period or releases it, or undoes either, and
/// costs minus its saving. A paired move is the shortest kind of cycle there; the rivers are optimal to first order
/// only when no cycle at all has a negative cost. Bellman and Ford's method finds one.
/// </summary>
internal static class RiverCycles
{
    /// <summary>Moves that promise more than the least, the roomiest first.</summary>
    public static IEnumerable<Move> Find(Iterate iterate, double least)
    {
        var (periods, reservoirs) = (iterate.Topology.Periods, iterate.Topology.Case.Reservoirs.Length);
        var (sea, arcs) = (reservoirs * periods, new List<Arc>());
        for (var node = 0; node < sea; node++)
        {
            var (r, t) = Math.DivRem(node, periods);
            var (next, below) = (t + 1 < periods ? node + 1 : sea, iterate.Stores[r].Downstream * periods + t ?? sea);
            arcs.Add(new(node, next, new(-1, 0, iterate.Stores[r].Room(t, 1)), t, 0));
            arcs.Add(new(next, node, new(-1, 0, iterate.Stores[r].Room(t, -1)), t, 0));
            arcs.AddRange(iterate.States[t].More.Where(IsHere).Select(offer => new Arc(node, below, offer, t, 1)));
            arcs.AddRange(iterate.States[t].Less.Where(IsHere).Select(offer => new Arc(below, node, offer, t, -1)));

            bool IsHere(Offer offer) => offer.Room > 0 && iterate.Outlets[offer.Outlet].Store == r;
        }

        // Only arcs with this much room take part. A toll on each release keeps out cycles that promise too little.
        var most = arcs.Where(arc => arc.Sign != 0).Select(arc => arc.Offer.Room).DefaultIfEmpty().Max();
        for (var room = most; room > 1e-7 * most; room /= 4)
        {
            if (NegativeCycle(arcs.FindAll(arc => arc.Offer.Room >= room), sea + 1, least / room / 2) is not { } cycle)
                continue;
            var amount = cycle.Min(arc => arc.Offer.Room);
            yield return new(
                [.. cycle.Where(arc => arc.Sign != 0).Select(arc => (arc.Offer.Outlet, arc.Period, arc.Sign))],
                amount,
                amount * cycle.Sum(arc => arc.Offer.Saving)
            );
        }
    }

    private static List<Arc>? NegativeCycle(List<Arc> arcs, int nodes, double toll)
    {
        var (distance, into) = (new double[nodes], new Arc?[nodes]);
        for (var isFalling = true; isFalling; )
        {
            isFalling = false;
            foreach (var arc in arcs)
            {
                var through = distance[arc.From] + Math.Abs(arc.Sign) * toll - arc.Offer.Saving;
                if (through < distance[arc.To] - 1e-12 * Math.Abs(through))
                    (distance[arc.To], into[arc.To], isFalling) = (through, arc, true);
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
    private sealed record Arc(int From, int To, Offer Offer, int Period, int Sign);
}
