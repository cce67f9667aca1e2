using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>Evaluates a polynomial at one point for each place of a word, 128 places at a time.</summary>
internal sealed class PlaceValues
{
    private const int Lanes = FieldVectors.Lanes;
    private const int VectorsAtOnce = 4;
    private const int PlacesAtOnce = VectorsAtOnce * Lanes;

    private readonly FieldVectors _vectors;
    private readonly int _length;
    private readonly int _terms;

    // For each run of places, then for each term. Places past the end have the point 0, which is no locator's root.
    private readonly AlignedBuffer _powers = new();

    /// <summary>Prepares for polynomials of up to <paramref name="terms"/> terms.</summary>
    /// <param name="field">The field of the points.</param>
    /// <param name="exponents">The logarithm of each place's point.</param>
    /// <param name="terms">One more than the highest degree.</param>
    public PlaceValues(GaloisField field, int[] exponents, int terms)
    {
        (_vectors, _length, _terms) = (FieldVectors.Of(field), Integers.RoundUp(exponents.Length, PlacesAtOnce), terms);
        var powers = Powers;
        Span<byte> lanes = stackalloc byte[Lanes];
        for (int at = 0; at < powers.Length; at++)
        {
            int term = at / VectorsAtOnce % terms, first = (at / VectorsAtOnce / terms * PlacesAtOnce) + (at % VectorsAtOnce * Lanes);
            lanes.Fill((byte)(term == 0 ? 1 : 0));
            for (int place = first; place < Math.Min(exponents.Length, first + Lanes); place++)
            {
                lanes[place - first] = field.Power(term * exponents[place]);
            }

            powers[at] = Nibbles.Of(Vector256.Create<byte>(lanes));
        }
    }

    private Span<Nibbles> Powers => _powers.Take<Nibbles>(_length / Lanes * _terms);

    /// <summary>Sums a polynomial's terms, all or only the odd ones. <paramref name="values"/> needs <see cref="WordDecoder.Room"/>.</summary>
    public void Evaluate(ReadOnlySpan<byte> polynomial, bool oddTerms, Span<byte> values)
    {
        var (vectors, step, constant) = (_vectors, oddTerms ? 2 : 1, oddTerms ? (byte)0 : polynomial[0]);
        var results = MemoryMarshal.Cast<byte, Vector256<byte>>(values[.._length]);
        var powers = Powers;
        for (int run = 0; run < results.Length; run += VectorsAtOnce)
        {
            ref var rows = ref MemoryMarshal.GetReference(powers.Slice(run * _terms, polynomial.Length * VectorsAtOnce));
            Vector256<byte> a = Vector256.Create(constant), b = a, c = a, d = a;
            for (int term = 1; term < polynomial.Length; term += step)
            {
                ref var row = ref Unsafe.Add(ref rows, term * VectorsAtOnce);
                byte factor = polynomial[term];
                a ^= vectors.Multiply(factor, in row);
                b ^= vectors.Multiply(factor, in Unsafe.Add(ref row, 1));
                c ^= vectors.Multiply(factor, in Unsafe.Add(ref row, 2));
                d ^= vectors.Multiply(factor, in Unsafe.Add(ref row, 3));
            }

            (results[run], results[run + 1], results[run + 2], results[run + 3]) = (a, b, c, d);
        }
    }

    /// <summary>Writes the places at which a polynomial with a constant term is zero, ascending, and returns their count.</summary>
    [SkipLocalsInit]
    public int FindRoots(ReadOnlySpan<byte> polynomial, Span<byte> places)
    {
        Span<byte> all = stackalloc byte[WordDecoder.Room];
        Evaluate(polynomial, oddTerms: false, all);
        var values = MemoryMarshal.Cast<byte, Vector256<byte>>(all[.._length]);
        int found = 0;
        for (int at = 0; at < values.Length; at += 2)
        {
            found = List(Zeros(values[at]) | (Zeros(values[at + 1]) << Lanes), at * Lanes, places, found);
        }

        return found;
    }

    // Four are written whether they are there or not, since a loop over the few that are would end at an unpredictable turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int List(ulong zeros, int first, Span<byte> places, int found)
    {
        int end = found + BitOperations.PopCount(zeros);
        do
        {
            var four = places.Slice(found, 4);
            four[0] = (byte)(first + BitOperations.TrailingZeroCount(zeros));
            four[1] = (byte)(first + BitOperations.TrailingZeroCount(zeros &= zeros - 1));
            four[2] = (byte)(first + BitOperations.TrailingZeroCount(zeros &= zeros - 1));
            four[3] = (byte)(first + BitOperations.TrailingZeroCount(zeros &= zeros - 1));
            zeros &= zeros - 1;
        }
        while ((found += 4) < end);

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Zeros(Vector256<byte> values) => Vector256.Equals(values, Vector256<byte>.Zero).ExtractMostSignificantBits();
}
