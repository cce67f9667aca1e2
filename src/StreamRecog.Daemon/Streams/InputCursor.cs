using StreamRecog.Bits;
using StreamRecog.Formats;

namespace StreamRecog.Daemon.Streams;

/// <summary>Takes soft values that begin at a position of the epoch.</summary>
internal delegate void ValuesHandler(long position, ReadOnlySpan<sbyte> values);

/// <summary>Turns an epoch's chunks into soft values at their positions, and holds all that is carried from one chunk to the next.</summary>
internal sealed class InputCursor
{
    private const int SliceBytes = 32 * 1024;

    private const int MinBytesToJudge = 200;

    /// <summary>No gap carries a position past this: readers of JSON lose count there, and further sums could overflow.</summary>
    private const long FarthestPosition = 1L << 53;

    private static readonly int LargestItem = BitFormat.BpskCf64.ItemBytes();

    [ThreadStatic]
    private static SoftBuffer? _scratch;

    private BitReader _reader;
    private int _warningsTaken;
    private long _variedBytesHeld;

    /// <summary>The bytes read since the last break, modulo the size of the largest item.</summary>
    private int _partialBytes;

    public InputCursor(BitFormat format) => _reader = new(format);

    public InputCursor(StoredCursor stored) =>
        (_reader, Order, Position, _partialBytes) = (BitReader.Restore(stored.Reader), stored.Order, stored.Position, stored.PartialBytes);

    public ChunkOrder Order { get; private set; } = new();

    /// <summary>The values given out, and the known gaps.</summary>
    public long Position { get; private set; }

    public BitFormat Format => _reader.Format;

    public bool BitOrderUnknown => _reader.BitOrderUnknown;

    /// <summary>Whether the format is still open, though the bytes held would do for a good guess.</summary>
    public bool CouldSettleFormat => IsJudging && _variedBytesHeld >= MinBytesToJudge;

    /// <summary>Chooses among formats that fit the bytes alike.</summary>
    public FormatTrial? Trial { get => _reader.Trial; set => _reader.Trial = value; }

    /// <summary>Declared text waits too, for its layout.</summary>
    private bool IsJudging => Format == BitFormat.Auto || (Position == 0 && Format.BitsIn(0) is null);

    public StoredCursor Save() => new(_reader.SaveState(), Order, Position, _partialBytes);

    public IEnumerable<string> TakeWarnings()
    {
        while (_warningsTaken < _reader.Warnings.Count)
        {
            yield return _reader.Warnings[_warningsTaken++];
        }
    }

    /// <summary>The chunk's length in bits, if that can be told before it is read.</summary>
    public long? Count(InputChunk chunk, BitFormat? declared) =>
        chunk.Headers.BitCount ?? (declared ?? Format).BitsIn(chunk.Payload.Length + (_partialBytes % Format.ItemBytes()));

    /// <summary>Whether the chunk belongs to a new epoch: the sender's count has started over, or has leapt out of range.</summary>
    public bool EndsBefore(InputChunk chunk)
    {
        var gap = Math.Max(0, Order.Jump(chunk)) + (8.0 * chunk.MissingBytes);
        return Order.BeginsNewEpoch(chunk) || (gap > 0 && Position + gap > FarthestPosition);
    }

    /// <summary>Follows a record's <c>format</c> header. Without one the format stays, unless it was a guess that a break forced.</summary>
    public void Declare(BitFormat format, ValuesHandler handler)
    {
        if (_reader.IsUnproved || (format != BitFormat.Auto && format != Format))
        {
            Break(handler);
            StartReader(format);
        }
    }

    /// <summary>Makes a cursor that reads its history again come to the format that it had before.</summary>
    public void Expect(StoredCursor later)
    {
        if (BitReader.Restore(later.Reader) is { Declared: BitFormat.Auto, IsUnproved: false } reader)
        {
            _reader.Expect(reader.Format);
        }
    }

    /// <summary>Decides the format on the bytes that are held, if they allow it.</summary>
    public void Settle(ValuesHandler handler)
    {
        var values = Scratch();
        _variedBytesHeld = 0;
        _reader.Settle(values);
        Emit(values.Span, handler);
    }

    /// <summary>Gives out what the reader held back, and forgets a partial value.</summary>
    public void Break(ValuesHandler handler)
    {
        var values = Scratch();
        (_partialBytes, _variedBytesHeld) = (0, 0);
        _reader.Finish(values);
        Emit(values.Span, handler);
    }

    public void Skip(long missingBits) => Position += missingBits;

    /// <summary>Starts reading afresh, after bytes that were refused. A declared format stays.</summary>
    public void ForgetFormat() => StartReader(_reader.Declared);

    /// <summary>Reads a chunk without the bits that were seen before, or that only pad its last byte.</summary>
    public void Read(InputChunk chunk, ValuesHandler handler)
    {
        var bytes = chunk.Payload.Memory.Span;
        var seen = Math.Max(0, -Order.Jump(chunk));
        var padding = (8L * bytes.Length) - chunk.Headers.BitCount is > 0 and < 8 and var spare && bytes.Length > 1 ? (int)spare : 0;
        if (Format == BitFormat.Auto && (seen > 0 || padding > 0))
        {
            Break(handler);
            if (Format == BitFormat.Auto && padding > 0)
            {
                Declare(BitFormat.Packed, handler);
            }
        }

        var surplus = Math.Max(0, Format.BitsIn(bytes.Length) - chunk.Headers.BitCount ?? 0);
        var wanted = surplus > 0 ? chunk.Headers.BitCount!.Value : long.MaxValue;
        for (var at = 0; at < bytes.Length; at += SliceBytes)
        {
            var values = Scratch();
            _reader.Push(bytes.Slice(at, Math.Min(SliceBytes, bytes.Length - at)), values);
            var (from, to) = ((int)Math.Min(seen, values.Length), (int)Math.Min(wanted, values.Length));
            (seen, wanted) = (seen - from, wanted - to);
            Emit(values.Span[Math.Min(from, to)..to], handler);
        }

        _variedBytesHeld += IsJudging && bytes.ContainsAnyExcept(bytes[0]) ? bytes.Length : 0;
        Order = Order.After(chunk, Count(chunk, null));
        _partialBytes = (_partialBytes + bytes.Length) % LargestItem;
    }

    private static SoftBuffer Scratch()
    {
        (_scratch ??= new()).Clear();
        return _scratch;
    }

    private void StartReader(BitFormat format) => (_reader, _warningsTaken, _partialBytes) = (new(format) { Trial = Trial }, 0, 0);

    private void Emit(ReadOnlySpan<sbyte> values, ValuesHandler handler)
    {
        if (!values.IsEmpty)
        {
            Position += values.Length;
            handler(Position - values.Length, values);
        }
    }
}
