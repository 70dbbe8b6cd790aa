using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A range for each volume and flow, by item and period.</summary>
/// <param name="Volume">By reservoir.</param>
/// <param name="Spill">By reservoir.</param>
/// <param name="Turbined">By reservoir.</param>
/// <param name="Flow">Each reservoir's release, then each waterway.</param>
internal sealed record WaterRanges(Interval[][] Volume, Interval[][] Spill, Interval[][] Turbined, Interval[][] Flow)
{
    private IEnumerable<Interval> All =>
        Volume.Concat(Spill).Concat(Turbined).Concat(Flow).SelectMany(ranges => ranges);

    public bool IsEmpty => All.Any(range => range.IsEmpty);

    public bool IsFinite => All.All(range => double.IsFinite(range.Width));

    /// <summary>The limits as the case states them.</summary>
    public static WaterRanges Of(Case @case)
    {
        Interval[] Each(Func<int, Interval> range) => [.. Enumerable.Range(0, @case.Periods).Select(range)];
        return new(
            [
                .. @case.Reservoirs.Select(r =>
                    Each(t =>
                        new Interval(r.MinVolume[t], r.MaxVolume[t]).Intersect(
                            t == @case.Periods - 1 ? r.FinalVolumeLimits : Interval.AtLeast(0)
                        )
                    )
                ),
            ],
            [.. @case.Reservoirs.Select(r => Each(t => new(0, r.MaxSpill[t])))],
            [.. @case.Reservoirs.Select(_ => Each(_ => Interval.AtLeast(0)))],
            [
                .. @case.Reservoirs.Select(r => Each(t => new(r.MinRelease[t], r.MaxRelease[t]))),
                .. @case.Waterways.Select(w => Each(t => new(w.MinFlow[t], w.MaxFlow[t]))),
            ]
        );
    }

    public WaterRanges Copy() => new(Copy(Volume), Copy(Spill), Copy(Turbined), Copy(Flow));

    /// <summary>The range of the flow on each reach.</summary>
    public Interval[][] OnReaches(IndexedCase indexedCase) =>
        indexedCase.OnReaches(Flow, Turbined, Spill, Flow[Volume.Length..]);

    public Box BoxAt(int reservoir, int period) =>
        new(Volume[reservoir][period], Spill[reservoir][period], Turbined[reservoir][period], Flow[reservoir][period]);

    private static Interval[][] Copy(Interval[][] ranges) => [.. ranges.Select(row => row.ToArray())];
}

/// <summary>The ranges of one reservoir in one period.</summary>
internal readonly record struct Box(Interval Volume, Interval Spill, Interval Turbined, Interval Release)
{
    public bool IsEmpty => Volume.IsEmpty || Spill.IsEmpty || Turbined.IsEmpty || Release.IsEmpty;

    public Interval TailraceFlows(Reservoir reservoir)
    {
        var release = Turbined + Spill;
        return reservoir.SpillRaisesTailrace ? new(release.Clamp(Release.Low), release.Clamp(Release.High)) : Turbined;
    }

    public Box Intersect(Box other) =>
        new(
            Volume.Intersect(other.Volume),
            Spill.Intersect(other.Spill),
            Turbined.Intersect(other.Turbined),
            Release.Intersect(other.Release)
        );

    /// <summary>With each side moved out by this share of its width.</summary>
    public Box Widened(double share) =>
        new(
            Volume.Widened(share * Volume.Width),
            Spill.Widened(share * Spill.Width),
            Turbined.Widened(share * Turbined.Width),
            Release.Widened(share * Release.Width)
        );

    public bool Holds(Box other) => Hull(other) == this;

    public Box Hull(Box other) =>
        new(
            Volume.Hull(other.Volume),
            Spill.Hull(other.Spill),
            Turbined.Hull(other.Turbined),
            Release.Hull(other.Release)
        );
}
