namespace Penstock.Physics;

/// <summary>
/// A flow before the start, constant within each of its steps. The earliest value holds for all earlier time; with
/// none, there was no flow.
/// </summary>
/// <param name="Flows">Latest last.</param>
/// <param name="StepsH">The lengths of the steps, latest last. The first also serves for any earlier steps.</param>
internal sealed record PastFlow(IReadOnlyList<double> Flows, IReadOnlyList<double> StepsH)
{
    /// <summary>Each step from the latest back, with its ends in hours from the start.</summary>
    public IEnumerable<(double FromH, double ToH, double Flow)> Backwards()
    {
        var to = 0.0;
        for (var back = 0; back < Flows.Count; back++)
        {
            var from = back == Flows.Count - 1 ? double.NegativeInfinity : to - Back(StepsH, back);
            yield return (from, to, Back(Flows, back));
            to = from;
        }
    }

    /// <summary>The latest step at 0, and those before it.</summary>
    public (double Flow, double Hours) StepBack(int back) => (Back(Flows, back), Back(StepsH, back));

    /// <summary>What is left of this flow without a part of it that has the same steps.</summary>
    public PastFlow Less(IReadOnlyList<double> part) =>
        this with
        {
            Flows =
            [
                .. Enumerable
                    .Range(0, Math.Max(Flows.Count, part.Count))
                    .Reverse()
                    .Select(back => Back(Flows, back) - Back(part, back)),
            ],
        };

    private static double Back(IReadOnlyList<double> values, int back) =>
        values.Count == 0 ? 0 : values[Math.Max(0, values.Count - 1 - back)];
}
