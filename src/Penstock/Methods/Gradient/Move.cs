namespace Penstock.Methods.Gradient;

/// <summary>One amount drawn more (sign 1) or less (sign −1) at each of some controls and periods.</summary>
/// <param name="Changes">Where, when and which way.</param>
/// <param name="Room">The largest amount.</param>
/// <param name="PredictedSaving">What that amount saves, to first order.</param>
internal sealed record Move((int Control, int Period, int Sign)[] Changes, double Room, double PredictedSaving)
{
    /// <summary>The same for the same changes, in any order.</summary>
    public string Key => string.Concat(Changes.Order());
}
