using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Stages;

namespace StreamRecog.Checks;

/// <summary>Turns hard bits into rows of a data matrix. Row i holds the 64 bits up to bit i, the latest in bit 0.</summary>
internal static class SlidingRows
{
    /// <summary>The rows that hold fewer real bits than a row has room for.</summary>
    public const int WarmUp = 63;

    [ThreadStatic]
    private static ulong[]? _scratch;

    /// <summary>This thread's buffer, valid until the next call.</summary>
    public static Span<ulong> Scratch(int length)
    {
        if (_scratch is null || _scratch.Length < length)
        {
            _scratch = new ulong[length];
        }

        return _scratch.AsSpan(0, length);
    }

    /// <summary>
    /// Undoes a rearrangement, one of whose cycles begins at <paramref name="phase"/>, and writes a row for each bit until
    /// the bits or the rows run out. Returns the rows written.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<ulong> Behind(IndexMap front, ReadOnlySpan<sbyte> hard, int phase, Span<ulong> rows)
    {
        var table = front.Table;
        rows = rows[..Math.Clamp((hard.Length - phase - front.Span + front.Period) / front.Period * front.Period, 0, rows.Length)];
        ulong row = 0;
        for (int done = 0; done < rows.Length; done += table.Length)
        {
            var some = rows.Slice(done, Math.Min(table.Length, rows.Length - done));
            ref sbyte origin = ref MemoryMarshal.GetReference(hard[(phase + done)..]);
            var offsets = table[..some.Length];
            for (int i = 0; i < some.Length; i++)
            {
                some[i] = row = row + row + (byte)Unsafe.Add(ref origin, offsets[i]);
            }
        }

        return front.HasInversions ? UndoInversions(front, rows) : rows;
    }

    /// <summary>Reads the bits that lie a stride apart, starting over at the next bit whenever they run out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<ulong> AtStride(int stride, ReadOnlySpan<sbyte> hard, Span<ulong> rows)
    {
        int count = 0;
        ulong row = 0;
        for (int first = 0; first < stride && count < rows.Length; first++)
        {
            for (int at = first; at < hard.Length && count < rows.Length; at += stride)
            {
                rows[count++] = row = row + row + (byte)hard[at];
            }
        }

        return rows[..count];
    }

    /// <summary>Copies every <paramref name="period"/>th full row, of those whose latest bit is at <paramref name="phase"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<ulong> AtPhase(ReadOnlySpan<ulong> rows, int phase, int period, Span<ulong> picked)
    {
        int count = 0;
        for (int at = Algebra.Integers.RoundUp(WarmUp, period) + phase; at < rows.Length && count < picked.Length; at += period)
        {
            picked[count++] = rows[at];
        }

        return picked[..count];
    }

    private static Span<ulong> UndoInversions(IndexMap front, Span<ulong> rows)
    {
        ulong inverted = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] ^= inverted = inverted + inverted + (front.Inverts(i) ? 1UL : 0);
        }

        return rows;
    }
}
