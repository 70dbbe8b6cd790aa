namespace Penstock.Uncertainty;

/// <summary>How many samples to draw, and with what resources.</summary>
public sealed record SimulationOptions
{
    /// <summary>The number of samples.</summary>
    public long Samples
    {
        get;
        init =>
            field =
                value >= 1
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(Samples), value, "At least one sample is needed.");
    } = 10_000;

    /// <summary>The seed of every sample.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use.</summary>
    public int Threads
    {
        get;
        init =>
            field =
                value >= 1
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(Threads), value, "At least one thread is needed.");
    } = Environment.ProcessorCount;
}
