using StreamRecog.Algebra;
using StreamRecog.Bits;

namespace StreamRecog.Tracking;

/// <summary>The recent input, addressed by position. It takes memory only for what it holds, or soon will.</summary>
internal sealed class History
{
    private const int MaxReserved = 1 << 18;

    private readonly SoftBuffer _values = new();
    private int _reserved;

    /// <summary>Creates a history that already holds values, in the bit order that they are to be read in.</summary>
    public History(long start, ReadOnlySpan<sbyte> values, bool reversed)
    {
        (Start, Reversed) = (start, reversed);
        _values.Append(values);
    }

    public long Start { get; private set; }

    /// <summary>The position after the last value pushed.</summary>
    public long Pushed => Start + _values.Length;

    /// <summary>The position up to which values can be read: a byte that must be reversed waits until it is whole.</summary>
    public long End => Reversed ? Math.Max(Start, Integers.RoundDown(Pushed, 8)) : Pushed;

    public bool Reversed { get; private set; }

    public long Bytes => _values.Capacity;

    public ReadOnlySpan<sbyte> All => _values.Span;

    public void Append(ReadOnlySpan<sbyte> values)
    {
        long mended = End;
        SoftSpans.CopyClamped(values, _values.Extend(values.Length));
        if (Reversed)
        {
            ByteOrder.ReverseBits(_values.Span[(int)(mended - Start)..], mended);
        }
    }

    /// <summary>Says how many values are kept at most. Thousands of short histories that grew step by step would leave twice their size in garbage.</summary>
    public void Limit(int values, bool willFill)
    {
        (_values.UsualLimit, _reserved) = (values, willFill && values <= MaxReserved ? values : 0);
        if (_reserved > 0)
        {
            _values.Reserve();
        }
    }

    /// <summary>Reverses the bits of every byte held, and of every byte to come.</summary>
    public void ReverseBitOrder()
    {
        Reversed = true;
        ByteOrder.ReverseBits(_values.Span, Start);
    }

    /// <summary>What is held of the positions [from, to).</summary>
    public Stretch Between(long from, long to)
    {
        from = Math.Clamp(from, Start, End);
        return new Stretch(from, _values.Span[(int)(from - Start)..(int)(Math.Clamp(to, from, End) - Start)]);
    }

    /// <summary>Drops the whole bytes before a position, and gives back memory beyond <paramref name="room"/> more values.</summary>
    public void Forget(long position, int room)
    {
        int count = (int)Math.Clamp(Integers.RoundDown(position, 8) - Start, 0, End - Start);
        _values.Discard(count);
        _values.Shrink(Math.Max(room, _reserved));
        Start += count;
    }

    /// <summary>Drops everything, and goes on at a later position.</summary>
    public void RestartAt(long position)
    {
        _values.Clear();
        _values.Shrink(0);
        Start = position;
    }
}
