using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamRecog.Stages.Block.Search;

/// <summary>
/// Counts the words that each factor of x^n + 1 divides. Since x^n is 1 modulo such a factor, sliding a word on by one bit
/// changes its remainder by one term, so one pass tests all alignments, with a factor in each lane of a vector.
/// </summary>
internal static class DivisibleWords
{
    /// <summary>The low bits of a remainder that are looked at.</summary>
    public const int RemainderBits = 32;

    /// <summary>The counts by factor and alignment. Each factor comes as its remainders of the n powers of x, and the bits are 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[][] Count(ulong[][] powersOfFactors, ReadOnlySpan<sbyte> bits)
    {
        int length = powersOfFactors[0].Length, lanes = Vector<int>.Count;
        var counts = new int[powersOfFactors.Length][];
        Vector<int>[] powers = new Vector<int>[length], divisible = new Vector<int>[length];
        Span<int> terms = stackalloc int[lanes];
        for (int first = 0; first < counts.Length; first += lanes)
        {
            int used = Math.Min(lanes, counts.Length - first);
            var remainders = Vector<int>.Zero;
            for (int place = 0; place < length; place++)
            {
                for (int lane = 0; lane < used; lane++)
                {
                    terms[lane] = (int)powersOfFactors[first + lane][place];
                }

                (powers[place], divisible[place]) = (new Vector<int>(terms), Vector<int>.Zero);
                remainders ^= powers[place] & new Vector<int>(-bits[place]);
            }

            for (int start = 0; start + (2 * length) <= bits.Length; start += length)
            {
                ReadOnlySpan<sbyte> leaving = bits.Slice(start, length), entering = bits.Slice(start + length, length);
                for (int place = 0; place < powers.Length; place++)
                {
                    divisible[place] -= Vector.Equals(remainders, Vector<int>.Zero);
                    remainders ^= powers[place] & new Vector<int>(-(leaving[place] ^ entering[place]));
                }
            }

            for (int lane = 0; lane < used; lane++)
            {
                int[] ofFactor = counts[first + lane] = new int[length];
                for (int place = 0; place < length; place++)
                {
                    ofFactor[place] = divisible[place][lane];
                }
            }
        }

        return counts;
    }
}
