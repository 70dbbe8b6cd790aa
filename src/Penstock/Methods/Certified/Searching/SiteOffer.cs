using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// What the commitment model needs of one reservoir's turbines in one period: their operating points at a reference
/// volume and spill, and how their power changes away from it.
/// </summary>
internal sealed class SiteOffer
{
    private const int MaxHalvings = 8;

    // As a share of the greatest power: a mix of the efficient points comes this close to any other.
    private const double Sag = 5e-4;

    // With no reference, a higher lake is worth what it gives units that run at this share of full load.
    private const double LoadFactor = 0.5;

    private SiteOffer(Problem problem, int r, int t, Dispatch? reference)
    {
        var spills = problem.Ranges.Spill[r][t];
        Volume = reference?.Volume[r][t] ?? problem.Ranges.Volume[r][t].Clamp(problem.Case.Reservoirs[r].InitialVolume);
        Spill = reference?.Spill[r][t] ?? spills.Low;
        var present = reference?.Runnable(problem, r, t) ?? [];
        var source = new OperatingPoints(problem, r, t, Volume, Spill);
        var offers = source.Around(present);
        MustRun = source.MustRun;

        // Units that have to run may need less spill than the reference has.
        for (var halving = 0; offers.Count == 0 && MustRun; halving++)
        {
            Spill = (Spill + spills.Low) / 2;
            present = [];
            source = new(problem, r, t, Volume, Spill);
            offers = halving < MaxHalvings ? source.Around(present) : source.Makeshift();
        }

        var points = offers.ConvertAll(offer => new Point(offer.Units, source.Counts(offer.Units), Column: -1));
        var envelope = new ConcaveChain(
            points.Select(point => (point.Flow, point.PowerMW)).Concat(MustRun ? [] : [(0, 0)])
        );
        var full = points.MaxBy(point => point.PowerMW);
        var efficient = envelope.Thinned(Sag * full?.PowerMW ?? 0);
        Points =
        [
            .. points.Select((point, k) => (point, offers[k].Place, efficient.Remove((point.Flow, point.PowerMW)))),
        ];
        Present = source.Counts(present);
        Counts = [.. Present.Select((_, b) => CountRange(points, b))];

        var response = new HeadResponse(problem, r, Volume, Spill, present.Length > 0 ? present : full?.Units ?? []);
        var firstShare = problem.UsesBarrier ? LoadFactor : 0;
        var isRunning = present.Length > 0 || MustRun;
        Slopes = Array.ConvertAll(response.Units, loading =>
        {
            // With no reference, spill costs power at its mean rate at full load. If it were free, floods would be
            // dumped at peak hours.
            var (byVolume, bySpill) =
                reference is null
                    ? (firstShare * response.Slopes(loading).ByVolume, response.MeanBySpill(loading, spills.High))
                : isRunning ? response.Slopes(loading)
                : default;
            return (problem.BandIndex(loading), byVolume, bySpill);
        });
        TrustedSpill = reference is null ? spills.High : response.TrustedSpill(spills.High, withSlopes: isRunning);
    }

    public double Volume { get; }

    public double Spill { get; }

    public bool MustRun { get; }

    /// <summary>
    /// Each with its place among the loadings of the same units, and whether it is one of the few that give the most
    /// power for their flow.
    /// </summary>
    public (Point Point, int Place, bool IsEfficient)[] Points { get; }

    /// <summary>By band, the units that run in the reference.</summary>
    public int[] Present { get; }

    /// <summary>By band, how many may run.</summary>
    public (int Least, int Most)[] Counts { get; }

    /// <summary>The derivatives of the power of some bands.</summary>
    public (int Band, double ByVolume, double BySpill)[] Slopes { get; }

    /// <summary>How far up the spill may go before those promise power that is not there.</summary>
    public double TrustedSpill { get; }

    /// <summary>By period; null for a reservoir without turbines.</summary>
    public static SiteOffer?[] AllOf(Problem problem, int reservoir, Dispatch? reference) =>
        problem.BandsAt[reservoir].Length == 0
            ? new SiteOffer?[problem.Periods]
            : problem.Workers.Map(problem.Periods, t => new SiteOffer(problem, reservoir, t, reference));

    private (int Least, int Most) CountRange(List<Point> points, int band)
    {
        var (least, most) = (MustRun && points.Count > 0 ? int.MaxValue : 0, 0);
        foreach (var point in points)
            (least, most) = (Math.Min(least, point.Counts[band]), Math.Max(most, point.Counts[band]));
        return (least, most);
    }
}
