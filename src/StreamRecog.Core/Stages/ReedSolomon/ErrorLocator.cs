using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using StreamRecog.Algebra;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>
/// <see cref="BerlekampMassey.Solve"/> for up to 32 syndromes, in vectors. Beside each polynomial it keeps the product with the
/// syndromes, which holds all its coming misses, so it stops as soon as none is left: after two steps an error.
/// </summary>
internal static class ErrorLocator
{
    /// <summary>Returns the count of errors and writes a multiple of their locator, or returns more than half of <paramref name="count"/>.</summary>
    public static int Solve(FieldVectors vectors, ReadOnlySpan<byte> syndromes, int count, Span<byte> locator)
    {
        Vector256<byte> misses = Vector256.Create(syndromes), polynomial = Vector256.CreateScalar((byte)1);
        Vector256<byte> earlierMisses = misses, earlier = Up(polynomial);
        byte earlierMiss = 1;
        int length = 0;
        for (int j = 0; j < count && 2 * length <= count; j++, earlier = Up(earlier))
        {
            byte miss = misses.ToScalar();
            var later = Down(misses);
            if (miss == 0)
            {
                if (~Vector256.Equals(misses, Vector256<byte>.Zero).ExtractMostSignificantBits() << (FieldVectors.Lanes - count + j) == 0)
                {
                    break;
                }

                misses = later;
                continue;
            }

            // Scaling one side by the earlier miss saves the division.
            var mended = vectors.Multiply(earlierMiss, Nibbles.Of(polynomial)) ^ vectors.Multiply(miss, Nibbles.Of(earlier));
            misses = vectors.Multiply(earlierMiss, Nibbles.Of(later)) ^ vectors.Multiply(miss, Nibbles.Of(earlierMisses));
            if (2 * length <= j)
            {
                (earlierMisses, earlier, earlierMiss, length) = (later, polynomial, miss, j + 1 - length);
            }

            polynomial = mended;
        }

        polynomial.CopyTo(locator);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Down(Vector256<byte> lanes)
    {
        if (Avx2.IsSupported)
        {
            return Avx2.AlignRight(Avx2.Permute2x128(lanes, lanes, 0x81), lanes, 1);
        }

        var (low, high) = (lanes.GetLower().AsUInt64(), lanes.GetUpper().AsUInt64());
        return ((lanes.AsUInt64() >> 8) | (Vector256.Create(low[1], high[0], high[1], 0) << 56)).AsByte();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Up(Vector256<byte> lanes)
    {
        if (Avx2.IsSupported)
        {
            return Avx2.AlignRight(lanes, Avx2.Permute2x128(lanes, lanes, 0x08), 15);
        }

        var (low, high) = (lanes.GetLower().AsUInt64(), lanes.GetUpper().AsUInt64());
        return ((lanes.AsUInt64() << 8) | (Vector256.Create(0, low[0], low[1], high[0]) >> 56)).AsByte();
    }
}
