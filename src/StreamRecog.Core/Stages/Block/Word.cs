using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Block;

/// <summary>Up to 256 bits, of which bit 0 is sent first. As a polynomial, bit i is the coefficient of x^i.</summary>
internal readonly record struct Word(Vector256<ulong> Lanes)
{
    public const int Capacity = 256;

    private const int LaneCount = 4;

    public bool IsZero => Lanes == Vector256<ulong>.Zero;

    public int Weight =>
        BitOperations.PopCount(Lanes[0]) + BitOperations.PopCount(Lanes[1]) + BitOperations.PopCount(Lanes[2]) + BitOperations.PopCount(Lanes[3]);

    /// <summary>The highest set bit, or -1 if there is none.</summary>
    public int Degree
    {
        get
        {
            int lane = BitOperations.Log2((~Vector256.IsZero(Lanes)).ExtractMostSignificantBits());
            return (64 * lane) + 63 - BitOperations.LeadingZeroCount(Lanes[lane]);
        }
    }

    public ulong Low => Lanes.ToScalar();

    /// <summary>The set bits, in rising order.</summary>
    public int[] Places
    {
        get
        {
            var places = new int[Weight];
            for (int lane = 0, count = 0; lane < LaneCount; lane++)
            {
                for (ulong rest = Lanes[lane]; rest != 0; rest &= rest - 1)
                {
                    places[count++] = (64 * lane) + BitOperations.TrailingZeroCount(rest);
                }
            }

            return places;
        }
    }

    public bool this[int place] => (Lanes[place >> 6] >> place & 1) != 0;

    public static Word operator ^(Word a, Word b) => new(a.Lanes ^ b.Lanes);

    public static Word operator &(Word a, Word b) => new(a.Lanes & b.Lanes);

    public static Word operator |(Word a, Word b) => new(a.Lanes | b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Word operator <<(Word word, int count)
    {
        // A shuffle gives zero for an index that is out of range.
        var from = Vector256<ulong>.Indices - Vector256.Create((ulong)(count >> 6));
        Vector256<ulong> same = Vector256.Shuffle(word.Lanes, from), below = Vector256.Shuffle(word.Lanes, from - Vector256<ulong>.One);
        return new((same << (count & 63)) | (below >> 1 >> (63 - (count & 63))));
    }

    public static Word Unit(int place) =>
        new(Vector256.Equals(Vector256<ulong>.Indices, Vector256.Create((ulong)(place >> 6))) & Vector256.Create(1UL << place));

    public static Word Of(IEnumerable<int> places)
    {
        Word word = default;
        foreach (int place in places)
        {
            word ^= Unit(place);
        }

        return word;
    }

    public static Word Parse(string digits) => Of(Enumerable.Range(0, digits.Length).Where(place => digits[place] == '1'));

    /// <summary>Hard decisions; an erasure reads as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Word Decide(ReadOnlySpan<sbyte> values)
    {
        var lanes = Vector256<ulong>.Zero;
        for (int start = 0; start < values.Length; start += 64)
        {
            ulong lane = 0;
            for (int at = Math.Min(values.Length, start + 64) - 1; at >= start; at--)
            {
                lane = (lane << 1) | (uint)(-values[at] >>> 31);
            }

            lanes = lanes.WithElement(start >> 6, lane);
        }

        return new(lanes);
    }

    /// <summary>This word as a row vector times a matrix: the sum of the rows at its set bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Word Times(ReadOnlySpan<Word> rows)
    {
        var sum = Vector256<ulong>.Zero;
        for (int start = 0; start < rows.Length; start += 64)
        {
            for (ulong rest = Lanes[start >> 6]; rest != 0; rest &= rest - 1)
            {
                sum ^= rows[start + BitOperations.TrailingZeroCount(rest)].Lanes;
            }
        }

        return new(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(Span<sbyte> values)
    {
        ulong lane = 0;
        for (int at = 0; at < values.Length; at++)
        {
            lane = (at & 63) == 0 ? Lanes[at >> 6] : lane >> 1;
            values[at] = (sbyte)(Soft.Zero + ((int)(lane & 1) * 2 * Soft.One));
        }
    }

    /// <summary>The bits at these places, in this order.</summary>
    public Word Pick(IReadOnlyList<int> places)
    {
        Word picked = default;
        for (int i = 0; i < places.Count; i++)
        {
            picked ^= this[places[i]] ? Unit(i) : default;
        }

        return picked;
    }

    public string ToDigits(int length) => string.Create(length, this, (digits, word) =>
    {
        for (int place = 0; place < digits.Length; place++)
        {
            digits[place] = word[place] ? '1' : '0';
        }
    });
}
