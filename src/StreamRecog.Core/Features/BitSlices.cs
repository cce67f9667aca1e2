using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Features;

/// <summary>
/// A window cut into up to 64 equal slices that lie side by side: bit r of word t is the window's bit t + r·length. When the
/// length is a multiple of a chain's period, one XOR of a few words tests a check in 64 periods at once.
/// </summary>
internal sealed class BitSlices
{
    /// <summary>Failures are counted for a multiple of this many shifts.</summary>
    public const int Batch = 32;

    private readonly ulong[] _words;

    /// <summary>Makes the first <paramref name="shifts"/> words. Beyond its length, each slice runs on into the next.</summary>
    public BitSlices(PackedBits bits, int length, int shifts)
    {
        Shifts = Integers.RoundUp(shifts, BitSquare.Side);
        _words = new ulong[Shifts + Batch];
        var filler = new SeededRandom(1);
        for (int at = 0; at < Shifts; at += BitSquare.Side)
        {
            var block = _words.AsSpan(at, BitSquare.Side);
            int whole = (int)Math.Clamp((bits.Length - at - 64L + length) / length, 0, block.Length);
            for (int slice = 0; slice < whole; slice++)
            {
                block[slice] = bits.WordAt(at + (slice * length));
            }

            for (int slice = whole; slice < block.Length; slice++)
            {
                // Past the window's end random bits stand in, which pass a check only by chance.
                long left = bits.Length - at - ((long)slice * length);
                block[slice] = (left > 0 ? bits.WordAt(at + (slice * length)) : 0) | (filler.Next() << (int)Math.Max(0, left));
            }

            BitSquare.Transpose(block);
        }
    }

    public int Shifts { get; }

    /// <summary>The bit at one shift in each of the slices.</summary>
    public ulong WordAt(int shift) => _words[shift];

    /// <summary>Tests some checks of one weight in the first <paramref name="slices"/> slices, and writes the failures at each shift.</summary>
    /// <param name="offsets">The bits of each check in turn.</param>
    /// <param name="odd">For each check, whether its bits sum to one.</param>
    /// <param name="slices">The slices that count.</param>
    /// <param name="failures">An entry for each shift, in whole batches.</param>
    /// <param name="width">The vectors to use.</param>
    public void CountFailures(ReadOnlySpan<int> offsets, ReadOnlySpan<bool> odd, int slices, Span<long> failures, VectorWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(failures.Length % Batch, 0);
        if (failures.Length > _words.Length || offsets.ContainsAnyExceptInRange(0, _words.Length - failures.Length))
        {
            throw new ArgumentOutOfRangeException(nameof(offsets));
        }

        var kernel = new Counting(_words, offsets, odd, ulong.MaxValue >> (64 - slices), failures);
        Kernel.Run(ref kernel, width);
    }

    private readonly ref struct Counting(ulong[] words, ReadOnlySpan<int> offsets, ReadOnlySpan<bool> odd, ulong sliceMask, Span<long> failures) : IKernel
    {
        private readonly ReadOnlySpan<int> _offsets = offsets;
        private readonly ReadOnlySpan<bool> _odd = odd;
        private readonly Span<long> _failures = failures;
        private readonly int _weight = offsets.Length / odd.Length;

        public void RunScalar()
        {
            var failures = _failures;
            failures.Clear();
            for (int check = 0; check < _odd.Length; check++)
            {
                var taps = _offsets.Slice(check * _weight, _weight);
                ulong expected = _odd[check] ? ulong.MaxValue : 0;
                for (int at = 0; at < failures.Length; at++)
                {
                    ulong failed = expected;
                    foreach (int offset in taps)
                    {
                        failed ^= words[at + offset];
                    }

                    failures[at] += BitOperations.PopCount(failed & sliceMask);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : struct
        {
            int lanes = TSimd.Bytes / sizeof(ulong);
            T counted = TSimd.Broadcast128(Vector128.Create(sliceMask).AsByte());
            T ones = TSimd.Broadcast128(Vector128.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
            for (int at = 0; at < _failures.Length; at += 4 * lanes)
            {
                T inA = default, inB = default, inC = default, inD = default;
                ref ulong origin = ref words[at];
                for (int check = 0; check < _odd.Length; check++)
                {
                    T a = TSimd.Broadcast16((short)-(_odd[check] ? 1 : 0)), b = a, c = a, d = a;
                    foreach (int offset in _offsets.Slice(check * _weight, _weight))
                    {
                        ref ulong tap = ref Unsafe.Add(ref origin, offset);
                        a = TSimd.Xor(a, TSimd.Load(in tap, 0));
                        b = TSimd.Xor(b, TSimd.Load(in tap, lanes));
                        c = TSimd.Xor(c, TSimd.Load(in tap, 2 * lanes));
                        d = TSimd.Xor(d, TSimd.Load(in tap, 3 * lanes));
                    }

                    inA = AddOnes<TSimd, T>(inA, TSimd.And(a, counted), ones);
                    inB = AddOnes<TSimd, T>(inB, TSimd.And(b, counted), ones);
                    inC = AddOnes<TSimd, T>(inC, TSimd.And(c, counted), ones);
                    inD = AddOnes<TSimd, T>(inD, TSimd.And(d, counted), ones);
                }

                ref long results = ref _failures[at];
                TSimd.Store(inA, ref results, 0);
                TSimd.Store(inB, ref results, lanes);
                TSimd.Store(inC, ref results, 2 * lanes);
                TSimd.Store(inD, ref results, 3 * lanes);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T AddOnes<TSimd, T>(T sums, T bits, T onesOfNibble)
            where TSimd : ISimd<T>
            where T : struct
        {
            var (low, high) = TSimd.LookUpNibbles(bits, onesOfNibble, onesOfNibble);
            return TSimd.AddBytes64(sums, TSimd.Add16(low, high));
        }
    }
}
