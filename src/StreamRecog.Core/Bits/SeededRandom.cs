using System.Runtime.CompilerServices;

namespace StreamRecog.Bits;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence for a seed is the same on every runtime.</summary>
internal struct SeededRandom(ulong seed)
{
    private ulong _state = seed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        ulong mixed = _state += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return mixed ^ (mixed >> 31);
    }

    /// <summary>Uniform in (0, 1).</summary>
    public double NextUniform() => ((Next() >> 12) + 0.5) / (1UL << 52);

    /// <summary>Standard normal, by Box and Muller.</summary>
    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(NextUniform())) * double.CosPi(2 * NextUniform());

    /// <summary>Uniform from <paramref name="least"/> to <paramref name="most"/>, both included.</summary>
    public int Between(int least, int most) => least + (int)(((Next() >> 32) * (uint)(most - least + 1)) >> 32);

    /// <summary>The numbers below <paramref name="count"/> in random order.</summary>
    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (int i = 0; i < count; i++)
        {
            int other = Between(0, i);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }
}
