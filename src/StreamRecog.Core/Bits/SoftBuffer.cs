namespace StreamRecog.Bits;

/// <summary>A queue of soft values that is always one contiguous span.</summary>
public sealed class SoftBuffer
{
    private const int SmallestCapacity = 256;
    private const int MaxRoomForPushes = 1 << 17;

    private sbyte[] _values = [];
    private int _start;

    /// <summary>The number of values held.</summary>
    public int Length { get; private set; }

    /// <summary>The values held, valid until the buffer next grows.</summary>
    public Span<sbyte> Span => _values.AsSpan(_start, Length);

    internal int Capacity => _values.Length;

    /// <summary>The length at which its owner begins to discard, if there is one. Near that, less room is kept for growing.</summary>
    internal int UsualLimit { get; set; } = int.MaxValue;

    private long UsualCapacity => UsualLimit * 5L / 4;

    /// <summary>Adds values at the end.</summary>
    public void Append(ReadOnlySpan<sbyte> values) => values.CopyTo(Extend(values.Length));

    /// <summary>Adds <paramref name="count"/> places at the end, for the caller to fill.</summary>
    public Span<sbyte> Extend(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int needed = checked(Length + count);
        if ((long)_start + needed > _values.Length)
        {
            // What stays free after sliding down makes sliding cost a constant time a value, and rarer than once a push.
            long spare = Math.Max(needed / 2, Math.Min(3L * Math.Min(count, Length), MaxRoomForPushes));
            spare = needed > 2L * UsualLimit ? spare : Math.Clamp(UsualCapacity - needed, needed / 8, spare);
            MoveTo(needed + (spare * 2 / 3) <= _values.Length ? _values : NewArray(needed + spare));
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

    /// <summary>Removes the newest values, down to a length.</summary>
    internal void Truncate(int length) => Length = Math.Min(Length, length);

    /// <summary>Takes at once all the memory that the <see cref="UsualLimit"/> needs.</summary>
    internal void Reserve()
    {
        if (_values.Length < UsualLimit)
        {
            MoveTo(NewArray(UsualCapacity));
        }
    }

    /// <summary>Gives memory back when the buffer is far larger than its content plus <paramref name="room"/>.</summary>
    internal void Shrink(int room)
    {
        if (_values.Length / 4 > Length + room + SmallestCapacity)
        {
            MoveTo(NewArray((Length + room) * 3L / 2));
        }
    }

    private static sbyte[] NewArray(long capacity) =>
        GC.AllocateUninitializedArray<sbyte>((int)Math.Clamp(capacity, SmallestCapacity, Array.MaxLength));

    private void MoveTo(sbyte[] target)
    {
        Span.CopyTo(target);
        (_values, _start) = (target, 0);
    }
}
