using System.Numerics;

namespace Penstock.Numerics;

/// <summary>
/// One of many independent streams under a seed: Blackman and Vigna's xoshiro256++, its state filled by SplitMix64.
/// <see cref="Random"/> has only 2³¹ seeds, is slow to seed, and may change between runtimes.
/// </summary>
internal sealed class RandomStream
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong s0,
        s1,
        s2,
        s3;
    private double spare = double.NaN;

    public RandomStream(int seed, long index)
    {
        var key = Mix(Mix((ulong)seed + GoldenGamma) + (ulong)index);
        s0 = Mix(key += GoldenGamma);
        s1 = Mix(key += GoldenGamma);
        s2 = Mix(key += GoldenGamma);
        s3 = Mix(key + GoldenGamma);
    }

    public ulong Bits()
    {
        var result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>From 0 up to, but not at, 1.</summary>
    public double Uniform() => (long)(Bits() >> 11) * (1.0 / (1L << 53));

    /// <summary>From 0 to count − 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Bits(), (ulong)count, out _);

    /// <summary>A standard normal value by Marsaglia's polar method, which makes two at a time.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spare))
        {
            var kept = spare;
            spare = double.NaN;
            return kept;
        }

        while (true)
        {
            var (x, y) = (2 * Uniform() - 1, 2 * Uniform() - 1);
            if (x * x + y * y is not (> 0 and < 1 and var square))
                continue;
            var factor = Math.Sqrt(-2 * Math.Log(square) / square);
            spare = y * factor;
            return x * factor;
        }
    }

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
