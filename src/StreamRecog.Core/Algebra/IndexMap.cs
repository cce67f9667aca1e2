using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra.Vectors;

namespace StreamRecog.Algebra;

/// <summary>
/// A periodic rearrangement: input bit qP + i is sent at qP + positions[i], perhaps inverted. Every interleaver and mapping
/// is one, and so is any run of them. "Index" counts input bits and "position" counts sent ones, both from a cycle's start.
/// </summary>
internal sealed class IndexMap
{
    private const int ShortestTable = 256;

    // A search tries many maps on few bits each, so only a map that is used this much is worth a plan.
    private const int BitsBeforePlanning = 1 << 20;

    private readonly int[] _positions;
    private readonly bool[]? _inverted;
    private int[]? _table;
    private sbyte[]? _signs;
    private int[]? _latestUpTo;
    private int[]? _earliestFrom;
    private IGatherPlan? _plan;
    private long _gathered;
    private bool _planned;

    public IndexMap(int[] positions, bool[]? inverted = null)
    {
        _positions = positions;
        _inverted = inverted?.Contains(true) == true ? inverted : null;
        Span = positions.Max() + 1;
        KeepsOrder = Span == positions.Length && IsAscending(positions);
    }

    public static IndexMap Identity { get; } = new([0]);

    public int Period => _positions.Length;

    /// <summary>The positions over which one period of input is spread.</summary>
    public int Span { get; }

    public bool KeepsOrder { get; }

    public bool HasInversions => _inverted is not null;

    public bool IsIdentity => KeepsOrder && !HasInversions;

    /// <summary>The positions over whole periods, enough of them that a loop over the table is worth starting.</summary>
    public ReadOnlySpan<int> Table => _table ??= [.. Enumerable.Range(0, Integers.RoundUp(ShortestTable, Period)).Select(PositionOf)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(int index)
    {
        int within = (uint)index < (uint)_positions.Length ? index : index % _positions.Length;
        return index - within + _positions[within];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Inverts(int index) => _inverted is not null && _inverted[index % _inverted.Length];

    /// <summary>This rearrangement followed by <paramref name="next"/>.</summary>
    public IndexMap Then(IndexMap next)
    {
        var indices = Enumerable.Range(0, Integers.Lcm(Period, next.Period));
        return new IndexMap(
            [.. indices.Select(i => next.PositionOf(PositionOf(i)))],
            [.. indices.Select(i => Inverts(i) ^ next.Inverts(PositionOf(i)))]);
    }

    /// <summary>The position just past the last one that any index below <paramref name="index"/> is sent at.</summary>
    public long EndOf(long index)
    {
        _latestUpTo ??= RunningMaximum();
        int within = Integers.Mod(index - 1, Period);
        return index - within + _latestUpTo[within];
    }

    /// <summary>The first position that any index from <paramref name="index"/> on is sent at.</summary>
    public long StartOf(long index)
    {
        _earliestFrom ??= RunningMinimum();
        int within = Integers.Mod(index, Period);
        return index - within + _earliestFrom[within];
    }

    /// <summary>The greatest index whose predecessors are all sent before <paramref name="position"/>.</summary>
    public long CompleteBefore(long position)
    {
        int[] latest = _latestUpTo ??= RunningMaximum();
        long cycleStart = Integers.RoundDown(position - 1 - latest[0], Period);
        int low = 0;
        for (int high = Period - 1; low < high;)
        {
            int middle = high - ((high - low) / 2);
            (low, high) = cycleStart + latest[middle] < position ? (middle, high) : (low, middle - 1);
        }

        return cycleStart + low + 1;
    }

    /// <summary>The least index from which on all are sent at or after <paramref name="position"/>.</summary>
    public long CompleteFrom(long position)
    {
        long low = position - Span - Period, high = position + Period;
        while (low < high)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = StartOf(middle) >= position ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>Undoes the map from <paramref name="firstIndex"/> on. What <paramref name="sent"/> lacks becomes an erasure.</summary>
    /// <param name="sent">Received values.</param>
    /// <param name="sentStart">The position of the first of them.</param>
    /// <param name="firstIndex">The index of the first value wanted.</param>
    /// <param name="restored">Receives the values.</param>
    public void Gather(ReadOnlySpan<sbyte> sent, long sentStart, long firstIndex, Span<sbyte> restored)
    {
        if (IsIdentity && firstIndex >= sentStart && firstIndex + restored.Length <= sentStart + sent.Length)
        {
            sent.Slice((int)(firstIndex - sentStart), restored.Length).CopyTo(restored);
            return;
        }

        if (!_planned && (_gathered += restored.Length) >= BitsBeforePlanning)
        {
            Plan(Kernel.Widest.Fitting((int)VectorWidth.Bits256));
        }

        var (from, to) = _plan?.Gather(sent, sentStart, firstIndex, restored) ?? default;
        GatherBits(sent, sentStart, firstIndex, restored[..from]);
        GatherBits(sent, sentStart, firstIndex + to, restored[to..]);
    }

    /// <summary>Has <see cref="Gather"/> move many bits at once if the map's shape allows. Its results stay the same, so threads may race here.</summary>
    public bool Plan(VectorWidth width)
    {
        (_planned, _plan) = (true, ByteMoves.For(this) ?? (IGatherPlan?)ShiftedCopies.For(this, width));
        return _plan is not null;
    }

    private void GatherBits(ReadOnlySpan<sbyte> sent, long sentStart, long firstIndex, Span<sbyte> restored)
    {
        if (restored.IsEmpty)
        {
            return;
        }

        var table = Table;
        int tableSpan = table.Length - Period + Span;
        int within = Integers.Mod(firstIndex, Period);
        long origin = firstIndex - within - sentStart;
        for (int done = 0; done < restored.Length; origin += table.Length, within = 0)
        {
            var offsets = table.Slice(within, Math.Min(table.Length - within, restored.Length - done));
            var target = restored.Slice(done, offsets.Length);
            if (origin >= 0 && origin + tableSpan <= sent.Length)
            {
                Pick(ref MemoryMarshal.GetReference(sent[(int)origin..]), offsets, target);
            }
            else
            {
                for (int i = 0; i < target.Length; i++)
                {
                    long at = origin + offsets[i];
                    target[i] = (ulong)at < (ulong)sent.Length ? sent[(int)at] : default;
                }
            }

            done += offsets.Length;
        }

        UndoInversions(Integers.Mod(firstIndex, Period), restored);
    }

    private static bool IsAscending(int[] positions)
    {
        int next = 0;
        return Array.TrueForAll(positions, position => position == next++);
    }

    // The bounds are the caller's to check.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Pick(ref sbyte source, ReadOnlySpan<int> offsets, Span<sbyte> target)
    {
        ref int offset = ref MemoryMarshal.GetReference(offsets);
        ref sbyte value = ref MemoryMarshal.GetReference(target);
        int left = target.Length;
        for (; left >= 4; left -= 4, offset = ref Unsafe.Add(ref offset, 4), value = ref Unsafe.Add(ref value, 4))
        {
            value = Unsafe.Add(ref source, offset);
            Unsafe.Add(ref value, 1) = Unsafe.Add(ref source, Unsafe.Add(ref offset, 1));
            Unsafe.Add(ref value, 2) = Unsafe.Add(ref source, Unsafe.Add(ref offset, 2));
            Unsafe.Add(ref value, 3) = Unsafe.Add(ref source, Unsafe.Add(ref offset, 3));
        }

        while (--left >= 0)
        {
            Unsafe.Add(ref value, left) = Unsafe.Add(ref source, Unsafe.Add(ref offset, left));
        }
    }

    private void UndoInversions(int within, Span<sbyte> restored)
    {
        if (_inverted is null)
        {
            return;
        }

        _signs ??= [.. Enumerable.Range(0, Table.Length).Select(index => (sbyte)(Inverts(index) ? -1 : 0))];
        for (int count; !restored.IsEmpty; restored = restored[count..], within = 0)
        {
            count = Math.Min(_signs.Length - within, restored.Length);
            var signs = _signs.AsSpan(within, count);
            var masks = Vector.IsHardwareAccelerated ? MemoryMarshal.Cast<sbyte, Vector<sbyte>>(signs) : [];
            var vectors = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(restored)[..masks.Length];
            for (int i = 0; i < masks.Length; i++)
            {
                vectors[i] = (vectors[i] ^ masks[i]) - masks[i];
            }

            for (int at = masks.Length * Vector<sbyte>.Count; at < count; at++)
            {
                restored[at] = (sbyte)((restored[at] ^ signs[at]) - signs[at]);
            }
        }
    }

    private int[] RunningMaximum()
    {
        int latest = Span - 1 - Period;
        return Array.ConvertAll(_positions, position => latest = Math.Max(latest, position));
    }

    private int[] RunningMinimum()
    {
        var result = new int[Period];
        for (int i = Period - 1, earliest = _positions.Min() + Period; i >= 0; i--)
        {
            result[i] = earliest = Math.Min(earliest, _positions[i]);
        }

        return result;
    }
}
