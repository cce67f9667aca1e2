using System.Buffers;
using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.ReedSolomon.Search;

/// <summary>A way to cut a run of symbols into words.</summary>
/// <param name="Length">The symbols in a word.</param>
/// <param name="Start">The index of the first word.</param>
/// <param name="Surprise">Minus the natural logarithm of the chance that noise would show such roots at one cut.</param>
internal readonly record struct Cut(int Length, int Start, float Surprise);

/// <summary>
/// Looks for roots that many words share, at every length and start at once. With P[i] the sum of r[u]·α^(-ju) over u below i,
/// the word from a to b has the root α^j exactly when P[a] = P[b], so one comparison of vectors tests it for 32 roots.
/// </summary>
internal sealed class RootScan(int mostSymbols) : IDisposable
{
    /// <summary>The most words whose roots a byte can count.</summary>
    public const int MostWords = 255;

    private const int FewestWords = 2;
    private const int Lanes = FieldVectors.Lanes;

    // The share of cuts in noise at which some root is counted often enough to be noted.
    private const double NotedShare = 0.03;

    private static readonly ConcurrentDictionary<(int Order, int Words), float[]> Surprises = new();

    private readonly byte[] _room = ArrayPool<byte>.Shared.Rent((mostSymbols + 2) * Lanes);
    private readonly byte[] _symbols = new byte[mostSymbols];
    private readonly Dictionary<int, float> _noted = [];
    private (int Order, int Words, float[] Table, byte Least) _surprises;

    // Vectors that straddle cache lines take twice as long. If the array moves meanwhile, only that speed is lost.
    private Span<Vector256<byte>> AlignedRoom =>
        MemoryMarshal.Cast<byte, Vector256<byte>>(_room.AsSpan((int)(Unsafe.ByteOffset(ref _room[0], ref Unsafe.NullRef<byte>()) & (Lanes - 1))));

    public void Dispose() => ArrayPool<byte>.Shared.Return(_room);

    /// <summary>The cut whose words share roots most surprisingly, judged on up to <paramref name="words"/> words.</summary>
    public Cut Best(Alphabet alphabet, ReadOnlySpan<byte> spellings, bool inverted, IntRange lengths, int words)
    {
        int order = alphabet.Field.Order;
        var sums = AlignedRoom;
        var symbols = _symbols.AsSpan(0, spellings.Length);
        Translate(alphabet.Elements, spellings, inverted ? order : 0, symbols);
        _noted.Clear();
        for (int block = 0; block < alphabet.Spectrum.Blocks; block++)
        {
            Accumulate(alphabet.Spectrum.Vectors, alphabet.Spectrum.Block(block), symbols, sums);
            uint roots = uint.MaxValue >> Math.Max(0, ((block + 1) * Lanes) - order);
            for (int length = lengths.Min; length <= lengths.Max; length++)
            {
                Count(sums, order, roots, length, Math.Min(words, ((spellings.Length + 1) / length) - 1));
            }
        }

        var best = default(Cut);
        foreach (var (key, surprise) in _noted)
        {
            best = surprise > best.Surprise ? new Cut(key >> 8, key & 0xFF, surprise) : best;
        }

        return best;
    }

    // For each count, minus the logarithm of the chance that some root of noise reaches it; zero where that is common.
    private static float[] SurprisesOf((int Order, int Words) key)
    {
        var (order, words) = key;
        var table = new float[words + 1];
        double logExactly = -words * Math.Log(order + 1), tailOverExactly = 1;
        for (int count = words; count > 0 && Math.Log(order * tailOverExactly) + logExactly is var log && log < Math.Log(NotedShare); count--)
        {
            table[count] = (float)-log;
            double growth = (double)count * order / (words - count + 1);
            (logExactly, tailOverExactly) = (logExactly + Math.Log(growth), 1 + (tailOverExactly / growth));
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(FieldVectors vectors, ReadOnlySpan<Nibbles> powers, ReadOnlySpan<byte> symbols, Span<Vector256<byte>> sums)
    {
        ref var next = ref MemoryMarshal.GetReference(sums[..(symbols.Length + 1)]);
        var sum = next = Vector256<byte>.Zero;
        int power = 0;
        foreach (byte symbol in symbols)
        {
            next = ref Unsafe.Add(ref next, 1);
            next = sum ^= vectors.Multiply(symbol, in powers[power]);
            power = power + 1 == powers.Length ? 0 : power + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Translate(ReadOnlySpan<byte> elements, ReadOnlySpan<byte> spellings, int flip, Span<byte> symbols)
    {
        for (int i = 0; i < spellings.Length; i++)
        {
            symbols[i] = elements[spellings[i] ^ flip];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Span<Vector256<byte>> sums, int order, uint roots, int length, int words)
    {
        if (words < FewestWords)
        {
            return;
        }

        if ((_surprises.Order, _surprises.Words) != (order, words))
        {
            float[] table = Surprises.GetOrAdd((order, words), SurprisesOf);
            _surprises = (order, words, table, (byte)Math.Min(table.AsSpan().LastIndexOf(0f) + 1, MostWords));
        }

        // Four starts go together. Where the length is no multiple of four, the last group overlaps the one before.
        var least = Vector256.Create(_surprises.Least);
        ref var first = ref MemoryMarshal.GetReference(sums[..((words + 1) * length)]);
        for (int next = 0; next < length; next += 4)
        {
            int start = Math.Min(next, length - 4);
            ref var at = ref Unsafe.Add(ref first, start);
            Vector256<byte> a = at, b = Unsafe.Add(ref at, 1), c = Unsafe.Add(ref at, 2), d = Unsafe.Add(ref at, 3);
            Vector256<byte> inA = default, inB = default, inC = default, inD = default;
            for (int word = 0; word < words; word++)
            {
                at = ref Unsafe.Add(ref at, length);
                inA -= Vector256.Equals(a, a = at);
                inB -= Vector256.Equals(b, b = Unsafe.Add(ref at, 1));
                inC -= Vector256.Equals(c, c = Unsafe.Add(ref at, 2));
                inD -= Vector256.Equals(d, d = Unsafe.Add(ref at, 3));
            }

            var most = Vector256.Max(Vector256.Max(inA, inB), Vector256.Max(inC, inD));
            if ((Vector256.GreaterThanOrEqual(most, least).ExtractMostSignificantBits() & roots) != 0)
            {
                Note([inA, inB, inC, inD], next - start, (length << 8) | start, roots);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Note(ReadOnlySpan<Vector256<byte>> counts, int from, int key, uint roots)
    {
        var least = Vector256.Create(_surprises.Least);
        for (int i = from; i < counts.Length; i++)
        {
            for (uint often = Vector256.GreaterThanOrEqual(counts[i], least).ExtractMostSignificantBits() & roots; often != 0; often &= often - 1)
            {
                int count = counts[i][BitOperations.TrailingZeroCount(often)];
                CollectionsMarshal.GetValueRefOrAddDefault(_noted, key + i, out _) += _surprises.Table[count];
            }
        }
    }
}
