using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra;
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
    public static Span<ulong> Behind(IndexMap front, ReadOnlySpan<sbyte> hard, int phase, Span<ulong> rows)
    {
        var table = front.Table;
        rows = rows[..CountBehind(front, hard.Length - phase, rows.Length)];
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

    /// <summary>
    /// Whether a check of up to <paramref name="span"/> bits may stand so many deviations above noise on the rows that
    /// <see cref="Behind"/> would give. It is much quicker than making and scoring them.
    /// </summary>
    public static bool MayHoldCheck(IndexMap front, ReadOnlySpan<sbyte> hard, int phase, int mostRows, int span, double evidence)
    {
        int count = CountBehind(front, hard.Length - phase, mostRows);
        var screen = WalshScreen.OfThread;
        if (count <= span || !screen.Suits(count, span))
        {
            return count > span;
        }

        return front.HasInversions
            ? screen.MayReach(new StoredRows(Behind(front, hard, phase, Scratch(count))[span..]), span, evidence)
            : screen.MayReach(new GatheredRows(hard[phase..], front.Table, span, count), span, evidence);
    }

    /// <summary>Reads the bits that lie a stride apart, starting over at the next bit whenever they run out.</summary>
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

    /// <summary>Copies every <paramref name="period"/>th full row, of those whose latest bit is at <paramref name="phase"/>. It works in place too.</summary>
    public static Span<ulong> AtPhase(ReadOnlySpan<ulong> rows, int phase, int period, Span<ulong> picked)
    {
        int count = 0;
        for (int at = Integers.RoundUp(WarmUp, period) + phase; at < rows.Length && count < picked.Length; at += period)
        {
            picked[count++] = rows[at];
        }

        return picked[..count];
    }

    private static int CountBehind(IndexMap front, int bits, int most) =>
        Math.Clamp((bits - front.Span + front.Period) / front.Period * front.Period, 0, most);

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
