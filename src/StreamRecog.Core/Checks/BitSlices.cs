using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Checks;

/// <summary>
/// A window cut into up to 64 equal slices that lie side by side: bit r of word t is the window's bit t + r·length. When the
/// length is a multiple of a chain's period, one XOR of a few words tests a check in 64 periods at once.
/// </summary>
internal sealed class BitSlices
{
    private const int Batch = 64;

    private readonly ulong[] _words;

    /// <summary>Slices a window, each slice running on by <paramref name="overlap"/> bits into the next.</summary>
    public BitSlices(PackedBits bits, int length, int overlap)
    {
        Overlap = overlap;
        _words = new ulong[Algebra.Integers.RoundUp(length + overlap, 64) + Batch];
        var filler = new SeededRandom(1);
        for (int at = 0; at < length + overlap; at += 64)
        {
            var block = _words.AsSpan(at, 64);
            for (int slice = 0; slice < 64; slice++)
            {
                // Past the window's end random bits stand in, which pass a check only by chance.
                long left = bits.Length - at - ((long)slice * length);
                block[slice] = (left > 0 ? bits.WordAt(at + (slice * length)) : 0) | (left < 64 ? filler.Next() << (int)Math.Max(0, left) : 0);
            }

            Transpose(block);
        }
    }

    public int Overlap { get; }

    /// <summary>The bit at one shift in each of the slices.</summary>
    public ulong WordAt(int shift) => _words[shift];

    /// <summary>
    /// Tests a check at the first <paramref name="count"/> shifts in the first <paramref name="slices"/> slices, and adds the
    /// failures at shift t to entry t of <paramref name="failures"/>, modulo its length.
    /// </summary>
    public void CountFailures(ReadOnlySpan<int> offsets, bool odd, int count, int slices, Span<int> failures, VectorWidth width)
    {
        foreach (int offset in offsets)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)offset, (uint)(_words.Length - Batch - count));
        }

        var kernel = new Counting(_words, offsets, odd, count, ulong.MaxValue >> (64 - slices), failures);
        Kernel.Run(ref kernel, width);
    }

    // Swaps the off-diagonal halves of ever smaller squares.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(Span<ulong> square)
    {
        ulong mask = uint.MaxValue;
        for (int size = 32; size > 0; size /= 2, mask ^= mask << size)
        {
            for (int row = 0; row < 64; row = (row + size + 1) & ~size)
            {
                ulong difference = ((square[row] >> size) ^ square[row + size]) & mask;
                square[row] ^= difference << size;
                square[row + size] ^= difference;
            }
        }
    }

    private readonly ref struct Counting(ulong[] words, ReadOnlySpan<int> offsets, bool odd, int count, ulong sliceMask, Span<int> failures) : IKernel
    {
        private readonly ReadOnlySpan<int> _offsets = offsets;
        private readonly Span<int> _failures = failures;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void RunScalar()
        {
            for (int at = 0, entry = 0; at < count; at++, entry = entry + 1 == _failures.Length ? 0 : entry + 1)
            {
                ulong failed = odd ? ulong.MaxValue : 0;
                foreach (int offset in _offsets)
                {
                    failed ^= words[at + offset];
                }

                _failures[entry] += BitOperations.PopCount(failed & sliceMask);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : struct
        {
            int lanes = TSimd.Bytes / sizeof(ulong), entry = 0;
            Span<ulong> failed = stackalloc ulong[Batch];
            var failures = _failures;
            ref ulong results = ref MemoryMarshal.GetReference(failed);
            T expected = TSimd.Broadcast16((short)(odd ? -1 : 0));
            for (int start = 0; start < count; start += Batch)
            {
                int size = Math.Min(Batch, count - start);
                for (int at = 0; at < size; at += 4 * lanes)
                {
                    T a = expected, b = expected, c = expected, d = expected;
                    ref ulong origin = ref words[start + at];
                    foreach (int offset in _offsets)
                    {
                        ref ulong tap = ref Unsafe.Add(ref origin, offset);
                        a = TSimd.Xor(a, TSimd.Load(in tap, 0));
                        b = TSimd.Xor(b, TSimd.Load(in tap, lanes));
                        c = TSimd.Xor(c, TSimd.Load(in tap, 2 * lanes));
                        d = TSimd.Xor(d, TSimd.Load(in tap, 3 * lanes));
                    }

                    TSimd.Store(a, ref results, at);
                    TSimd.Store(b, ref results, at + lanes);
                    TSimd.Store(c, ref results, at + (2 * lanes));
                    TSimd.Store(d, ref results, at + (3 * lanes));
                }

                foreach (ulong word in failed[..size])
                {
                    failures[entry] += BitOperations.PopCount(word & sliceMask);
                    entry = entry + 1 == failures.Length ? 0 : entry + 1;
                }
            }
        }
    }
}
