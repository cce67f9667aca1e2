using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra.Vectors;

namespace StreamRecog.Algebra;

/// <summary>The stages of a Walsh-Hadamard transform on 16-bit entries. The vector form leaves out those within one vector.</summary>
internal readonly ref struct ShortButterflies(Span<short> table) : IKernel
{
    // Stages within this many entries run while those are in the first-level cache.
    private const int CachedEntries = 8192;

    private readonly Span<short> _table = table;

    public void RunScalar()
    {
        for (int gap = 1; gap < _table.Length; gap *= 2)
        {
            for (int start = 0; start < _table.Length; start += 2 * gap)
            {
                Span<short> first = _table.Slice(start, gap), second = _table.Slice(start + gap, gap);
                for (int i = 0; i < first.Length; i++)
                {
                    (first[i], second[i]) = ((short)(first[i] + second[i]), (short)(first[i] - second[i]));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TSimd, T>()
        where TSimd : ISimd<T>
        where T : struct
    {
        int block = Math.Min(CachedEntries, _table.Length);
        for (int start = 0; start < _table.Length; start += block)
        {
            Stages<TSimd, T>(_table.Slice(start, block), TSimd.Bytes / sizeof(short));
        }

        Stages<TSimd, T>(_table, block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Stages<TSimd, T>(Span<short> entries, nint gap)
        where TSimd : ISimd<T>
        where T : struct
    {
        nint lanes = TSimd.Bytes / sizeof(short), size = entries.Length;
        ref short table = ref MemoryMarshal.GetReference(entries);
        for (; 4 * gap <= size; gap *= 4)
        {
            for (nint start = 0; start < size; start += 4 * gap)
            {
                for (nint i = start; i < start + gap; i += lanes)
                {
                    ref short at = ref Unsafe.Add(ref table, i);
                    T a = TSimd.Load(in at, 0), b = TSimd.Load(in at, gap), c = TSimd.Load(in at, 2 * gap), d = TSimd.Load(in at, 3 * gap);
                    T sumAb = TSimd.Add16(a, b), differenceAb = TSimd.Subtract16(a, b);
                    T sumCd = TSimd.Add16(c, d), differenceCd = TSimd.Subtract16(c, d);
                    TSimd.Store(TSimd.Add16(sumAb, sumCd), ref at, 0);
                    TSimd.Store(TSimd.Add16(differenceAb, differenceCd), ref at, gap);
                    TSimd.Store(TSimd.Subtract16(sumAb, sumCd), ref at, 2 * gap);
                    TSimd.Store(TSimd.Subtract16(differenceAb, differenceCd), ref at, 3 * gap);
                }
            }
        }

        for (nint i = 0; gap < size && i < gap; i += lanes)
        {
            T a = TSimd.Load(in table, i), b = TSimd.Load(in table, i + gap);
            TSimd.Store(TSimd.Add16(a, b), ref table, i);
            TSimd.Store(TSimd.Subtract16(a, b), ref table, i + gap);
        }
    }
}
