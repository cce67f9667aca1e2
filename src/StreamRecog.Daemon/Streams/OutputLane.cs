using System.Buffers;
using StreamRecog.Formats;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>A run of one output's bytes, and where its bits lie in their event's output.</summary>
internal sealed record OutputPiece(OutputKind Kind, Range Bytes, long Sequence, long BitOffset, long BitCount, long InputPosition);

/// <summary>Packs one output of one stream into pieces of whole bytes. Only a segment's last piece is padded.</summary>
internal sealed class OutputLane(OutputKind kind, BitFormat format, Action<OutputPiece> add)
{
    /// <summary>Well within a Kafka record, even after one more slice in the longest format.</summary>
    private const int PieceBytes = 256 * 1024;
    private const int SliceValues = 64 * 1024;
    private const int KeptBytes = 16 * 1024;

    private readonly BitWriter _writer = new(format);
    private ArrayBufferWriter<byte> _bytes = new();
    private sbyte[] _pending = [];
    private long _sequence = -1;
    private long _bits;
    private long _cutBits;
    private int _cutBytes;
    private long? _inputPosition;
    private long _lastInputPosition;

    public ReadOnlyMemory<byte> BytesOf(OutputPiece piece) => _bytes.WrittenMemory[piece.Bytes];

    public void Write(OutputChunk chunk)
    {
        if (chunk.EventSequence != _sequence || chunk.BitOffset != _bits)
        {
            EndSegment();
            (_sequence, _bits, _cutBits) = (chunk.EventSequence, chunk.BitOffset, chunk.BitOffset);
        }

        _lastInputPosition = chunk.InputPosition;
        for (var values = chunk.Values; !values.IsEmpty; values = values[Math.Min(values.Length, SliceValues)..])
        {
            _inputPosition ??= chunk.InputPosition;
            Pack(values[..Math.Min(values.Length, SliceValues)]);
            if (_bytes.WrittenCount - _cutBytes >= PieceBytes)
            {
                Cut();
            }
        }
    }

    public void EndSegment()
    {
        _writer.Flush(_bytes);
        _pending = [];
        Cut();
    }

    /// <summary>Makes a piece of the whole bytes that are not in one yet.</summary>
    public void Cut()
    {
        if (_bytes.WrittenCount > _cutBytes)
        {
            var end = _bits - _writer.PendingBits;
            add(new(kind, _cutBytes.._bytes.WrittenCount, _sequence, _cutBits, end - _cutBits, _inputPosition ?? _lastInputPosition));
            (_cutBytes, _cutBits, _inputPosition) = (_bytes.WrittenCount, end, null);
        }
    }

    /// <summary>The pieces have been sent. A buffer that a long fill-in made large is not kept.</summary>
    public void Clear()
    {
        _bytes = _bytes.Capacity > Math.Max(KeptBytes, 16L * _bytes.WrittenCount) ? new() : _bytes;
        _bytes.ResetWrittenCount();
        _cutBytes = 0;
    }

    public StoredLane Save() => new((int)kind, _sequence, _bits, _pending);

    public void Restore(StoredLane stored)
    {
        (_sequence, _bits) = (stored.Sequence, stored.Bits - stored.Pending.Length);
        _cutBits = _bits;
        Pack(stored.Pending);
    }

    private void Pack(ReadOnlySpan<sbyte> values)
    {
        _writer.Write(values, _bytes);
        _bits += values.Length;
        _pending = _writer.PendingBits <= values.Length ? values[^_writer.PendingBits..].ToArray() : [.. _pending, .. values];
    }
}
