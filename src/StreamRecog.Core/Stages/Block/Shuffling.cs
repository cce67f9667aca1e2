using StreamRecog.Bits;

namespace StreamRecog.Stages.Block;

/// <summary>Whole-number draws from a seeded source.</summary>
internal static class Shuffling
{
    /// <summary>Uniform from <paramref name="least"/> to <paramref name="most"/>, both included.</summary>
    public static int Between(this ref SeededRandom random, int least, int most) =>
        least + (int)(((random.Next() >> 32) * (uint)(most - least + 1)) >> 32);

    /// <summary>The numbers below <paramref name="count"/> in random order.</summary>
    public static int[] Permutation(this ref SeededRandom random, int count)
    {
        var order = new int[count];
        for (int i = 0; i < count; i++)
        {
            int other = random.Between(0, i);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }
}
