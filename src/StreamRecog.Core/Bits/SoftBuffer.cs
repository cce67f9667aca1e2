namespace StreamRecog.Bits;

/// <summary>A queue of soft values that is always one contiguous span.</summary>
public sealed class SoftBuffer
{
    private const int SmallestCapacity = 256;

    private sbyte[] _values = [];
    private int _start;

    /// <summary>The number of values held.</summary>
    public int Length { get; private set; }

    /// <summary>The values held, valid until the buffer next grows.</summary>
    public Span<sbyte> Span => _values.AsSpan(_start, Length);

    internal int Capacity => _values.Length;

    /// <summary>Adds values at the end.</summary>
    public void Append(ReadOnlySpan<sbyte> values) => values.CopyTo(Extend(values.Length));

    /// <summary>Adds <paramref name="count"/> places at the end, for the caller to fill.</summary>
    public Span<sbyte> Extend(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int needed = checked(Length + count);
        if ((long)_start + needed > _values.Length)
        {
            // A quarter stays free after sliding down, so sliding costs a constant time a value.
            MoveTo(needed <= _values.Length / 4 * 3 ? _values : NewArray(needed));
        }

        Length = needed;
        return Span[(needed - count)..];
    }

    /// <summary>Removes the oldest <paramref name="count"/> values.</summary>
    public void Discard(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Length);
        Length -= count;
        _start = Length == 0 ? 0 : _start + count;
    }

    /// <summary>Removes every value.</summary>
    public void Clear() => Discard(Length);

    /// <summary>Gives memory back when the buffer is far larger than its content plus <paramref name="room"/>.</summary>
    internal void Shrink(int room)
    {
        if (_values.Length / 4 > Length + room + SmallestCapacity)
        {
            MoveTo(NewArray(Length + room));
        }
    }

    private static sbyte[] NewArray(int needed) =>
        GC.AllocateUninitializedArray<sbyte>((int)Math.Clamp(needed * 3L / 2, SmallestCapacity, Array.MaxLength));

    private void MoveTo(sbyte[] target)
    {
        Span.CopyTo(target);
        (_values, _start) = (target, 0);
    }
}
