using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using StreamRecog.Algebra;
using StreamRecog.Detection;
using StreamRecog.Features;

namespace StreamRecog.Stages.Convolutional;

/// <summary>
/// A <see cref="ParityDetector"/> for one check in every two bits, which gives the same scores sooner. The two outputs are set apart, so
/// that every lane holds a test, and a value's sign is put below its magnitude, so that one load serves for both.
/// </summary>
internal sealed class HalfRateDetector(ParityChecks checks) : IParityDetector
{
    private const int Lanes = 32;
    private const int CellBits = 4 * Lanes;
    private const int CellsAtOnce = 32;

    private readonly ParityDetector _any = new(checks);

    public int Period => 2;

    public int Reach => _any.Reach;

    public bool CanHoldInPart => false;

    public ParityChecks Checks => checks;

    public static IDetector For(ParityChecks checks) =>
        Avx2.IsSupported && checks is { Period: 2, All.Length: 1 } ? new HalfRateDetector(checks) : new ParityDetector(checks);

    public void Score(ReadOnlySpan<sbyte> values, int cellBits, Span<CellScore> cells)
    {
        if (cellBits != CellBits || cells.IsEmpty)
        {
            _any.Score(values, cellBits, cells);
            return;
        }

        for (int first = 0; first < cells.Length; first += CellsAtOnce)
        {
            ScoreValues(values[(first * CellBits)..], cells.Slice(first, Math.Min(CellsAtOnce, cells.Length - first)));
        }
    }

    public double ErrorRate(double balance) => _any.ErrorRate(balance);

    public IEnumerable<Alignment> Align(SearchWindow window, IndexMap reordering) => _any.Align(window, reordering);

    public bool HoldsThroughout(ReadOnlySpan<sbyte> values, IndexMap reordering, long firstIndex) => _any.HoldsThroughout(values, reordering, firstIndex);

    public double? PayloadShare(ReadOnlySpan<sbyte> values) => _any.PayloadShare(values);

    private static void SetApart(ReadOnlySpan<sbyte> values, Span<byte> first, Span<byte> second)
    {
        ref sbyte source = ref MemoryMarshal.GetReference(values);
        ref byte even = ref MemoryMarshal.GetReference(first);
        ref byte odd = ref MemoryMarshal.GetReference(second);
        var order = Vector256.Create(Vector128.Create((byte)0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));

        // The last round may overlap the one before it.
        int steps = values.Length / 2;
        for (int next = 0; next < steps; next += Lanes)
        {
            nuint at = (nuint)Math.Min(next, steps - Lanes);
            var low = Avx2.Shuffle(Keys(Vector256.LoadUnsafe(ref source, 2 * at)), order).AsUInt64();
            var high = Avx2.Shuffle(Keys(Vector256.LoadUnsafe(ref source, (2 * at) + Lanes)), order).AsUInt64();
            Avx2.Permute4x64(Avx2.UnpackLow(low, high), 0xD8).AsByte().StoreUnsafe(ref even, at);
            Avx2.Permute4x64(Avx2.UnpackHigh(low, high), 0xD8).AsByte().StoreUnsafe(ref odd, at);
        }

        if (values.Length % 2 == 1)
        {
            first[steps] = Keys(Vector256.Create(values[^1]))[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Keys(Vector256<sbyte> values)
    {
        var magnitudes = Avx2.Abs(values);
        return Avx2.AddSaturate(magnitudes, magnitudes - Avx2.CompareGreaterThan(Vector256<sbyte>.Zero, values).AsByte());
    }

    [SkipLocalsInit]
    private void ScoreValues(ReadOnlySpan<sbyte> values, Span<CellScore> cells)
    {
        values = values[..((cells.Length * CellBits) + Reach)];
        int plane = Integers.RoundUp((values.Length + 1) / 2, Lanes);
        Span<byte> planes = stackalloc byte[2 * plane];
        SetApart(values, planes[..plane], planes[plane..]);
        ScorePlanes(planes, plane, cells);
    }

    [SkipLocalsInit]
    private void ScorePlanes(Span<byte> planes, int plane, Span<CellScore> cells)
    {
        var check = checks.Lightest;
        Span<int> taps = stackalloc int[check.Taps.Length];
        for (int at = 0; at < taps.Length; at++)
        {
            taps[at] = (check.Taps[at] % 2 * plane) + (check.Taps[at] / 2);
        }

        // A sign marks a zero, so the signs sum to the weight less the ones.
        var expected = Vector256.Create((byte)((taps.Length + (check.Odd ? 1 : 0)) & 1));
        ref byte keys = ref MemoryMarshal.GetReference(planes);
        foreach (ref var cell in cells)
        {
            Vector256<byte> least = Vector256<byte>.AllBitsSet, nextLeast = least, signs = expected, nextSigns = expected;
            foreach (int tap in taps)
            {
                Vector256<byte> some = Vector256.LoadUnsafe(ref keys, (uint)tap), next = Vector256.LoadUnsafe(ref keys, (uint)tap + (nuint)Lanes);
                (least, signs) = (Avx2.Min(least, some), signs ^ some);
                (nextLeast, nextSigns) = (Avx2.Min(nextLeast, next), nextSigns ^ next);
            }

            var (sums, squares, passed, failed) = (Vector256<short>.Zero, Vector256<int>.Zero, 0, 0);
            Add(least, signs, ref sums, ref squares, ref passed, ref failed);
            Add(nextLeast, nextSigns, ref sums, ref squares, ref passed, ref failed);
            var both = Avx2.HorizontalAdd(Avx2.MultiplyAddAdjacent(sums, Vector256<short>.One), squares);
            var totals = both.GetLower() + both.GetUpper();
            totals += Sse2.Shuffle(totals, 0xB1);
            cell = new CellScore((float)new Tally(totals[0], totals[2], 0, 0).Evidence, passed - failed, passed + failed);
            keys = ref Unsafe.Add(ref keys, 2 * Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector256<byte> least, Vector256<byte> signs, ref Vector256<short> sums, ref Vector256<int> squares, ref int passed, ref int failed)
    {
        var magnitudes = least >>> 1;
        var results = Avx2.Sign(magnitudes.AsSByte(), (signs.AsUInt16() << 7).AsSByte() | Vector256<sbyte>.One);
        sums += Avx2.MultiplyAddAdjacent(Vector256<byte>.One, results);
        squares += Avx2.MultiplyAddAdjacent(Avx2.MultiplyAddAdjacent(magnitudes, magnitudes.AsSByte()), Vector256<short>.One);
        failed += BitOperations.PopCount(results.ExtractMostSignificantBits());
        passed += BitOperations.PopCount(Avx2.CompareGreaterThan(results, Vector256<sbyte>.Zero).ExtractMostSignificantBits());
    }
}
