using System.Runtime.CompilerServices;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// One choice of running units at a <see cref="Site"/>, with its best loading for each flow at some prices.
/// </summary>
/// <param name="Counts">By band.</param>
/// <param name="Corners">The operating points between which it is loaded, by rising flow.</param>
internal sealed record UnitChoice(int[] Counts, UnitChoice.Corner[] Corners)
{
    // In units' flows: a choice this much farther from the optimum's flow than the nearest is not worth trying.
    private const double Farthest = 2.5;

    /// <summary>The choices whose flows are near this one.</summary>
    /// <param name="program">The commitment model.</param>
    /// <param name="site">Where.</param>
    /// <param name="reducedCost">Of each column, with no dual on the site's mix.</param>
    /// <param name="turbined">That flow.</param>
    /// <param name="unitFlow">The most that one unit takes.</param>
    public static UnitChoice[] Near(
        LinearProgram program,
        Site site,
        double[] reducedCost,
        double turbined,
        double unitFlow
    )
    {
        List<List<Point>> alike = [];
        foreach (var point in site.Points)
        {
            if (alike.FindLast(points => points[0].Counts.AsSpan().SequenceEqual(point.Counts)) is { } known)
                known.Add(point);
            else
                alike.Add([point]);
        }

        if (!site.MustRun || alike.Count == 0)
            alike.Add([new([], new int[site.Counts.Length], Column: -1)]);

        double Distance(List<Point> points) =>
            Math.Max(
                0,
                Math.Max(points.Min(point => point.Flow) - turbined, turbined - points.Max(point => point.Flow))
            );
        bool IsAllowed(List<Point> points) =>
            site
                .Counts.Select((count, b) => program.RangeOf(count).Contains(points[0].Counts[b]))
                .All(allowed => allowed);

        var reach = alike.Min(Distance) + Farthest * unitFlow;
        var near = alike.FindAll(points => Distance(points) <= reach);
        return
        [
            .. (near.Exists(IsAllowed) ? near.Where(IsAllowed) : near).Select(points => Of(points, site, reducedCost)),
        ];
    }

    /// <summary>Its loading at the flow nearest to this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Corner At(double flow)
    {
        var (below, share) = Locate(flow);
        if (share == 0)
            return Corners[below];

        var (a, b) = (Corners[below], Corners[below + 1]);
        return new(
            flow,
            a.Regret + share * (b.Regret - a.Regret),
            a.PowerMW + share * (b.PowerMW - a.PowerMW),
            Column: -1
        );
    }

    /// <summary>Sets the weights of the points that give this flow.</summary>
    public void Mix(double flow, double[] columns)
    {
        var (below, share) = Locate(flow);
        if (Corners[below].Column >= 0)
            columns[Corners[below].Column] = 1 - share;
        if (share > 0)
            columns[Corners[below + 1].Column] = share;
    }

    private static UnitChoice Of(List<Point> points, Site site, double[] reducedCost)
    {
        var counts = points[0].Counts;
        var ofCounts = site
            .Counts.Select((count, b) => count.IsConstant ? 0 : counts[b] * reducedCost[count.Terms[0].Column])
            .Sum();
        var all = points.ConvertAll(point => new Corner(
            point.Flow,
            ofCounts + (point.Column < 0 ? 0 : reducedCost[point.Column]),
            point.PowerMW,
            point.Column
        ));
        var best = new ConcaveChain(all.Select(corner => (corner.Flow, -corner.Regret)));
        return new(
            counts,
            [.. best.Corners.Select(at => all.Find(corner => (corner.Flow, -corner.Regret).Equals(at)))]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Below, double Share) Locate(double flow)
    {
        var below = Corners.Length - 1;
        while (below > 0 && Corners[below].Flow > flow)
            below--;
        return below == Corners.Length - 1 || flow <= Corners[below].Flow
            ? (below, 0)
            : (below, (flow - Corners[below].Flow) / (Corners[below + 1].Flow - Corners[below].Flow));
    }

    /// <param name="Flow">Through the turbines.</param>
    /// <param name="Regret">What it costs at the prices, less what it earns.</param>
    /// <param name="PowerMW">Of all its units.</param>
    /// <param name="Column">Of its weight; −1 if it has none.</param>
    internal readonly record struct Corner(double Flow, double Regret, double PowerMW, int Column);
}
