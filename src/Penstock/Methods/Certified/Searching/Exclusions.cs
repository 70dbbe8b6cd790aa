using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// What a search has learnt that the commitment model must not offer again. It has no part in the bound.
/// </summary>
internal sealed class Exclusions
{
    // Each is a row over many integer variables, so only the latest are kept.
    private const int MaxCuts = 100;

    private readonly HashSet<string> failedOnce = [];

    /// <summary>
    /// The periods in which the model has lost a surplus in the lines. There the loss is tied to its tangent.
    /// </summary>
    public HashSet<int> TiedLosses { get; } = [];

    /// <summary>The commitments that could not be polished: in one period, or as a whole where that is null.</summary>
    public List<(Dispatch Commitment, int? Period)> NoGoods { get; } = [];

    /// <summary>
    /// Whether the mix of operating points has failed, so that the turbines are <see cref="SegmentedSite"/>s.
    /// </summary>
    public bool IsSegmented { get; set; }

    /// <summary>Notes a commitment whose polish ended off the physics in these periods.</summary>
    public void NoteFailure(Dispatch commitment, IEnumerable<int> periods)
    {
        NoGoods.AddRange(periods.Select(t => (commitment, (int?)t)));

        // A polish may fail from a poor start alone.
        if (!failedOnce.Add(commitment.Fingerprint()))
            NoGoods.Add((commitment, null));
        NoGoods.RemoveRange(0, Math.Max(0, NoGoods.Count - MaxCuts));
    }

    /// <summary>
    /// Takes back the cuts on single periods, whose fault may have lain with the water that other periods left.
    /// </summary>
    /// <returns>Whether there were any.</returns>
    public bool ForgetPeriods() => NoGoods.RemoveAll(noGood => noGood.Period is not null) > 0;
}
