using Penstock.Numerics;

namespace Penstock.Methods.Search;

/// <summary>
/// One unit in one period: ten bits that place its power between its limits, then a flag that says whether it runs.
/// </summary>
internal readonly record struct Gene(ushort Code)
{
    public const int Bits = 11;

    private const int Flag = 1 << (Bits - 1);

    public bool On => (Code & Flag) != 0;

    /// <summary>From 0 at the minimum power to 1 at the most.</summary>
    public double Level => (Code & (Flag - 1)) / (Flag - 1.0);

    public static void Draw(Span<Gene> genes, RandomStream random)
    {
        foreach (ref var gene in genes)
            gene = new((ushort)random.Below(1 << Bits));
    }

    public Gene Switched(bool on) => new((ushort)(on ? Code | Flag : Code & ~Flag));

    public Gene Inverted(int bit) => new((ushort)(Code ^ (1 << bit)));

    /// <summary>This gene's bits before <paramref name="bit"/>, and the other's from there on.</summary>
    public Gene Spliced(Gene other, int bit) => new((ushort)((Code & ((1 << bit) - 1)) | (other.Code & (-1 << bit))));
}
