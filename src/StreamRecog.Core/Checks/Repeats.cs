using System.Buffers;
using System.Numerics;
using StreamRecog.Bits;

namespace StreamRecog.Checks;

/// <summary>
/// Erases every stretch that repeats an earlier one, errors allowed: idle runs, preambles and frames sent again. As in a
/// dictionary compressor, an exact match of a few bits proposes a distance, and the match is grown from there.
/// </summary>
internal static class Repeats
{
    private const int SeedBits = 24;

    // Two of 64 random bits differ in 32 places, and two copies at 10% errors in 12.
    private const int MostDifferences = 18;

    // Two stretches of text differ in about 19, and two copies on a channel that a Reed-Solomon code can bear in 1 or 2.
    private const int MostDifferencesOfACopy = 8;

    // What recurs within this distance is fill, however noisy.
    private const int LongestFill = 128;

    // A low-rate code repeats shorter stretches by chance.
    private const int ShortestRepeat = 192;

    /// <summary>Erases what repeats, and unless asked for copies only, what is as alike as two stretches of text may be.</summary>
    public static void Erase(Span<sbyte> values, bool copiesOnly = false)
    {
        var bits = new PackedBits(values);
        int tableBits = Math.Clamp(BitOperations.Log2((uint)values.Length + 1) + 1, 8, 20);
        int[] lastSeen = ArrayPool<int>.Shared.Rent(1 << tableBits);
        Array.Clear(lastSeen, 0, 1 << tableBits);
        for (int at = 1; at + 64 <= values.Length; at++)
        {
            uint seed = (uint)bits.WordAt(at) << (32 - SeedBits);
            ref int slot = ref lastSeen[(int)((seed * 0x9E3779B97F4A7C15) >> (64 - tableBits))];
            int distance = at - slot;
            int most = copiesOnly && distance > LongestFill ? MostDifferencesOfACopy : MostDifferences;
            slot = at;
            if (bits.Distance(at, at - distance) > most)
            {
                continue;
            }

            int from = at, to = at + 64;
            while (from - 32 - distance >= 0 && bits.Distance(from - 32, from - 32 - distance) <= most)
            {
                from -= 32;
            }

            while (to + 32 <= values.Length && bits.Distance(to - 32, to - 32 - distance) <= most)
            {
                to += 32;
            }

            if (to - from >= ShortestRepeat)
            {
                values[from..to].Clear();
                at = to - 1;
            }
        }

        ArrayPool<int>.Shared.Return(lastSeen);
    }
}
