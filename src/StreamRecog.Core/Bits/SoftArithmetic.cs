using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamRecog.Bits;

/// <summary>Sums and inversions of bits, on soft values.</summary>
internal static class SoftArithmetic
{
    /// <summary>Adds bits modulo 2. A sum is as sure as the less sure of its two terms.</summary>
    public static void Add(Span<sbyte> sums, ReadOnlySpan<sbyte> terms)
    {
        int at = 0;
        for (; Vector.IsHardwareAccelerated && at + Vector<sbyte>.Count <= sums.Length; at += Vector<sbyte>.Count)
        {
            Vector<sbyte> a = new(sums[at..]), b = new(terms[at..]), sureness = Vector.Min(Vector.Abs(a), Vector.Abs(b));
            Vector.ConditionalSelect(Vector.LessThan(a ^ b, Vector<sbyte>.Zero), sureness, -sureness).CopyTo(sums[at..]);
        }

        for (; at < sums.Length; at++)
        {
            int sureness = Math.Min(Math.Abs((int)sums[at]), Math.Abs((int)terms[at])), alike = ~(sums[at] ^ terms[at]) >> 31;
            sums[at] = (sbyte)((sureness ^ alike) - alike);
        }
    }

    /// <summary>Inverts the values at which the mask is -1, and leaves those at which it is 0.</summary>
    public static void Invert(Span<sbyte> values, ReadOnlySpan<sbyte> mask)
    {
        int at = 0;
        for (; Vector.IsHardwareAccelerated && at + Vector<sbyte>.Count <= values.Length; at += Vector<sbyte>.Count)
        {
            var flips = new Vector<sbyte>(mask[at..]);
            ((new Vector<sbyte>(values[at..]) ^ flips) - flips).CopyTo(values[at..]);
        }

        for (; at < values.Length; at++)
        {
            values[at] = (sbyte)((values[at] ^ mask[at]) - mask[at]);
        }
    }

    public static void Invert(Span<sbyte> values)
    {
        int at = 0;
        for (; Vector.IsHardwareAccelerated && at + Vector<sbyte>.Count <= values.Length; at += Vector<sbyte>.Count)
        {
            (-new Vector<sbyte>(values[at..])).CopyTo(values[at..]);
        }

        for (; at < values.Length; at++)
        {
            values[at] = (sbyte)-values[at];
        }
    }

    public static sbyte[] InverseOf(ReadOnlySpan<sbyte> values)
    {
        sbyte[] inverse = [.. values];
        Invert(inverse);
        return inverse;
    }

    /// <summary>Gives the first values as hard decisions of one magnitude.</summary>
    public static void Decide(ReadOnlySpan<sbyte> values, Span<sbyte> decided, sbyte magnitude)
    {
        int at = 0;
        for (var one = new Vector<sbyte>(magnitude); Vector.IsHardwareAccelerated && at + Vector<sbyte>.Count <= decided.Length; at += Vector<sbyte>.Count)
        {
            Vector.ConditionalSelect(Vector.GreaterThan(new Vector<sbyte>(values[at..]), Vector<sbyte>.Zero), one, -one).CopyTo(decided[at..]);
        }

        for (; at < decided.Length; at++)
        {
            decided[at] = (sbyte)(((-values[at] >> 31) & (2 * magnitude)) - magnitude);
        }
    }

    /// <summary>1 for a one, -1 for a zero and 0 for an erasure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<sbyte> Signs(Vector<sbyte> values) => Vector.Min(Vector.Max(values, -Vector<sbyte>.One), Vector<sbyte>.One);

    /// <summary>Adds 1 to a tally for each one among the values and takes 1 for each zero, or the reverse.</summary>
    public static void Vote(Span<sbyte> tallies, ReadOnlySpan<sbyte> values, bool forOnes = true)
    {
        int at = 0;
        for (; Vector.IsHardwareAccelerated && at + Vector<sbyte>.Count <= tallies.Length; at += Vector<sbyte>.Count)
        {
            Vector<sbyte> sum = new(tallies[at..]), signs = Signs(new(values[at..]));
            (forOnes ? sum + signs : sum - signs).CopyTo(tallies[at..]);
        }

        for (int weight = forOnes ? 1 : -1; at < tallies.Length; at++)
        {
            tallies[at] += (sbyte)(weight * Math.Sign(values[at]));
        }
    }
}
