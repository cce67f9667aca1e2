using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamRecog.Algebra;

/// <summary>Finds the shortest linear recurrence of a sequence over GF(2^m). For a run of syndromes that is the error locator.</summary>
internal static class BerlekampMassey
{
    /// <summary>Returns the recurrence's length L, which for a word that can be corrected is its count of errors.</summary>
    /// <param name="field">The field of the elements.</param>
    /// <param name="sequence">At most 255 elements, such as S(b), S(b + 1) and so on.</param>
    /// <param name="locator">
    /// Room for one element more than the sequence has. Receives Λ, lowest power first, with Λ[0] = 1 and the sum of
    /// Λ[i]·sequence[j - i] zero for every j from L on. An error at x^p gives it the root α^-p.
    /// </param>
    public static int Solve(GaloisField field, ReadOnlySpan<byte> sequence, Span<byte> locator)
    {
        Span<byte> earlier = stackalloc byte[sequence.Length + 1], spare = stackalloc byte[sequence.Length + 1];
        locator[..(sequence.Length + 1)].Clear();
        locator[0] = earlier[0] = 1;
        int length = 0, earlierLength = 0, shift = 1;
        byte earlierMiss = 1;
        for (int j = 0; j < sequence.Length; j++, shift++)
        {
            byte miss = sequence[j];
            for (int i = 1; i <= length; i++)
            {
                miss ^= field.Multiply(locator[i], sequence[j - i]);
            }

            if (miss == 0)
            {
                continue;
            }

            bool grows = 2 * length <= j;
            if (grows)
            {
                locator[..(length + 1)].CopyTo(spare);
            }

            byte scale = field.Divide(miss, earlierMiss);
            for (int i = 0; i <= earlierLength; i++)
            {
                locator[i + shift] ^= field.Multiply(scale, earlier[i]);
            }

            if (grows)
            {
                spare[..(length + 1)].CopyTo(earlier);
                (earlierLength, length, earlierMiss, shift) = (length, j + 1 - length, miss, 0);
            }
        }

        return length;
    }

    /// <summary>The length alone, for up to 32 elements, several times faster.</summary>
    /// <remarks>
    /// It keeps the products of the sequence with the two polynomials in place of the polynomials, so each miss is the
    /// first lane of a vector. Scaling one side by the earlier miss saves the division.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Length(FieldVectors vectors, Vector256<byte> sequence, int count)
    {
        var (misses, earlier, earlierMiss, length) = (sequence, Nibbles.Of(sequence), (byte)1, 0);
        for (int j = 0; j < count; j++)
        {
            byte miss = misses.ToScalar();
            var later = Nibbles.Of(Vector256.Shuffle(misses, Vector256.Create(
                (byte)1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 31)));
            misses = vectors.Multiply(earlierMiss, later) ^ vectors.Multiply(miss, earlier);
            if (miss != 0 && 2 * length <= j)
            {
                (earlier, earlierMiss, length) = (later, miss, j + 1 - length);
            }
        }

        return length;
    }
}
