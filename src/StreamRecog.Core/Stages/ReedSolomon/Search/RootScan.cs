using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.ReedSolomon.Search;

/// <summary>A way to cut a run of symbols into words.</summary>
/// <param name="Length">The symbols in a word.</param>
/// <param name="Start">The index of the first word.</param>
/// <param name="Surprise">Minus the natural logarithm of the chance that noise would show such roots at one cut.</param>
internal readonly record struct Cut(int Length, int Start, float Surprise);

/// <summary>
/// Looks for roots that many words share, at every length and start at once. With P[i] the sum of r[u]·α^(-ju) over u below i,
/// the word from a to b has the root α^j exactly when P[a] = P[b], so one comparison of vectors tests it for up to 64 roots.
/// </summary>
internal sealed class RootScan(VectorWidth width)
{
    /// <summary>The most words whose roots a byte can count.</summary>
    public const int MaxWords = 255;

    private const int MinWords = 2;

    // Neighbouring lengths read nearly the same sums, so they take turns while those are in the first-level cache.
    private const int LengthsTogether = 3;

    // The share of cuts in noise at which some root is counted often enough to be noted.
    private const double NotedShare = 0.03;

    // By the bits in a symbol and the count of words. Threads that race for an entry make the same one.
    private static readonly Judge?[] Judges = new Judge[9 << 8];

    [ThreadStatic]
    private static RootScan? _ofThread;

    private readonly AlignedBuffer _sums = new();
    private readonly Judge?[] _judgeOfLength = new Judge[byte.MaxValue + 1];
    private readonly float[] _surpriseOfCut = new float[(byte.MaxValue + 1) << 8];
    private readonly List<int> _noted = [];
    private (int Order, int Symbols, IntRange Lengths, int Words) _judged;

    public static RootScan OfThread => _ofThread ??= new RootScan(Kernel.Widest);

    /// <summary>The cut whose words share roots most surprisingly, judged on up to <paramref name="words"/> words.</summary>
    public Cut Best(Alphabet alphabet, ReadOnlySpan<byte> spellings, bool inverted, IntRange lengths, int words)
    {
        int order = alphabet.Field.Order;
        if (_judged != (order, spellings.Length, lengths, words))
        {
            _judged = (order, spellings.Length, lengths, words);
            for (int length = lengths.Min; length <= lengths.Max; length++)
            {
                int whole = Math.Min(Math.Min(words, MaxWords), ((spellings.Length + 1) / length) - 1);
                _judgeOfLength[length] = whole < MinWords ? null : Judges[(alphabet.Bits << 8) | whole] ??= new Judge(SurprisesOf(order, whole));
            }
        }

        var kernel = new Scanning(this, alphabet, spellings, inverted ? order : 0, lengths);
        Kernel.Run(ref kernel, width.Fitting(Math.Max((int)VectorWidth.Bits128, order + 1)));
        var (best, bestKey) = (0f, 0);
        foreach (int key in _noted)
        {
            (best, bestKey) = _surpriseOfCut[key] > best || (_surpriseOfCut[key] == best && key < bestKey) ? (_surpriseOfCut[key], key) : (best, bestKey);
            _surpriseOfCut[key] = 0;
        }

        _noted.Clear();
        return new Cut(bestKey >> 8, bestKey & 0xFF, best);
    }

    // For each count, minus the logarithm of the chance that some root of noise reaches it; zero where that is common.
    private static float[] SurprisesOf(int order, int words)
    {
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

    private void Note(int length, int start, int count)
    {
        int key = (length << 8) | start;
        if (_surpriseOfCut[key] == 0)
        {
            _noted.Add(key);
        }

        _surpriseOfCut[key] += _judgeOfLength[length]!.Surprises[count];
    }

    private sealed class Judge(float[] surprises)
    {
        public float[] Surprises => surprises;

        public int Words { get; } = surprises.Length - 1;

        /// <summary>The least count that is worth noting.</summary>
        public byte Least { get; } = (byte)Math.Min(surprises.AsSpan().LastIndexOf(0f) + 1, MaxWords);
    }

    private readonly ref struct Scanning(RootScan scan, Alphabet alphabet, ReadOnlySpan<byte> spellings, int flip, IntRange lengths) : IKernel
    {
        private readonly ReadOnlySpan<byte> _spellings = spellings;

        public void RunScalar()
        {
            var field = alphabet.Field;
            var sums = scan._sums.Take<byte>(_spellings.Length + 1);
            sums[0] = 0;
            for (int root = 0; root < field.Order; root++)
            {
                for (int i = 0, exponent = 0; i < _spellings.Length; i++, exponent += exponent < root ? field.Order - root : -root)
                {
                    sums[i + 1] = (byte)(sums[i] ^ field.Multiply(alphabet.Elements[_spellings[i] ^ flip], field.Power(exponent)));
                }

                for (int length = lengths.Min; length <= lengths.Max && scan._judgeOfLength[length] is { } judge; length++)
                {
                    for (int start = 0; start < length; start++)
                    {
                        int count = 0;
                        for (int at = start, end = start + (judge.Words * length); at < end; at += length)
                        {
                            count += sums[at] == sums[at + length] ? 1 : 0;
                        }

                        if (count >= judge.Least)
                        {
                            scan.Note(length, start, count);
                        }
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : struct
        {
            int order = alphabet.Field.Order;
            var tables = RootTables.Of(alphabet, TSimd.Bytes);
            var sums = scan._sums.Take<T>(_spellings.Length + 1);
            for (int first = 0; first < order; first += TSimd.Bytes)
            {
                Accumulate<TSimd, T>(tables, first, sums);
                ulong roots = ulong.MaxValue >> Math.Max(0, first + 64 - order);
                for (int length = lengths.Min; length <= lengths.Max; length += LengthsTogether)
                {
                    Count<TSimd, T>(sums, roots, length, Math.Min(lengths.Max, length + LengthsTogether - 1));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Accumulate<TSimd, T>(RootTables tables, int firstRoot, Span<T> sums)
            where TSimd : ISimd<T>
            where T : struct
        {
            ref T next = ref sums[0];
            ref var products = ref tables.Products[0];
            ref byte powers = ref tables.PowersFrom(firstRoot)[0];
            T sum = next = default;
            nint flipped = flip;
            for (int first = 0, order = alphabet.Field.Order; first < _spellings.Length; first += order)
            {
                ref byte power = ref powers;
                foreach (byte spelling in _spellings.Slice(first, Math.Min(order, _spellings.Length - first)))
                {
                    ref var product = ref Unsafe.Add(ref products, spelling ^ flipped);
                    T low = TSimd.LookUp(TSimd.Broadcast128(product.Low), TSimd.Load(in power, 0));
                    T high = TSimd.LookUp(TSimd.Broadcast128(product.High), TSimd.Load(in power, TSimd.Bytes));
                    next = ref Unsafe.Add(ref next, 1);
                    next = sum = TSimd.Xor(sum, TSimd.Xor(low, high));
                    power = ref Unsafe.Add(ref power, 2 * TSimd.Bytes);
                }
            }
        }

        // Four starts go together. Where the length is no multiple of four, the last group overlaps the one before.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Count<TSimd, T>(Span<T> sums, ulong roots, int shortest, int longest)
            where TSimd : ISimd<T>
            where T : struct
        {
            Judge?[] judges = scan._judgeOfLength;
            for (int next = 0; next < longest; next += 4)
            {
                for (int length = Math.Max(shortest, next + 1); length <= longest && judges[length] is { } judge; length++)
                {
                    int start = Math.Min(next, length - 4);
                    ref T at = ref sums[start];
                    T a = at, b = Unsafe.Add(ref at, 1), c = Unsafe.Add(ref at, 2), d = Unsafe.Add(ref at, 3);
                    T inA = default, inB = default, inC = default, inD = default;
                    for (int pairs = judge.Words >> 1; pairs > 0; pairs--)
                    {
                        ref T middle = ref Unsafe.Add(ref at, length);
                        at = ref Unsafe.Add(ref middle, length);
                        CountTwo<TSimd, T>(ref inA, ref a, middle, at);
                        CountTwo<TSimd, T>(ref inB, ref b, Unsafe.Add(ref middle, 1), Unsafe.Add(ref at, 1));
                        CountTwo<TSimd, T>(ref inC, ref c, Unsafe.Add(ref middle, 2), Unsafe.Add(ref at, 2));
                        CountTwo<TSimd, T>(ref inD, ref d, Unsafe.Add(ref middle, 3), Unsafe.Add(ref at, 3));
                    }

                    if ((judge.Words & 1) != 0)
                    {
                        at = ref Unsafe.Add(ref at, length);
                        inA = TSimd.CountEqual8(inA, a, at);
                        inB = TSimd.CountEqual8(inB, b, Unsafe.Add(ref at, 1));
                        inC = TSimd.CountEqual8(inC, c, Unsafe.Add(ref at, 2));
                        inD = TSimd.CountEqual8(inD, d, Unsafe.Add(ref at, 3));
                    }

                    if ((TSimd.AtLeast8(TSimd.MaxUnsigned8(TSimd.MaxUnsigned8(inA, inB), TSimd.MaxUnsigned8(inC, inD)), judge.Least) & roots) != 0)
                    {
                        Note<TSimd, T>([inA, inB, inC, inD], next - start, length, start, roots);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void CountTwo<TSimd, T>(ref T counts, ref T earlier, T middle, in T later)
            where TSimd : ISimd<T>
            where T : struct
        {
            counts = TSimd.CountEqual8(counts, earlier, middle);
            earlier = later;
            counts = TSimd.CountEqual8(counts, earlier, middle);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Note<TSimd, T>(ReadOnlySpan<T> counts, int from, int length, int start, ulong roots)
            where TSimd : ISimd<T>
            where T : struct
        {
            var bytes = MemoryMarshal.AsBytes(counts);
            for (int i = from; i < counts.Length; i++)
            {
                for (ulong often = TSimd.AtLeast8(counts[i], scan._judgeOfLength[length]!.Least) & roots; often != 0; often &= often - 1)
                {
                    scan.Note(length, start + i, bytes[(i * TSimd.Bytes) + BitOperations.TrailingZeroCount(often)]);
                }
            }
        }
    }
}
