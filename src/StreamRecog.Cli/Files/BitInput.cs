using StreamRecog.Bits;
using StreamRecog.Cli.Analysis;
using StreamRecog.Formats;

namespace StreamRecog.Cli.Files;

/// <summary>The bits of a file between two positions, a piece at a time.</summary>
internal sealed class BitInput(InputFile file, BitFormat format, long from = 0, long? to = null)
{
    private const int BytesAtOnce = 1 << 16;

    // More would not stay in the processor's nearer caches on their way through.
    private const int ValuesAtOnce = 1 << 15;

    private readonly byte[] _bytes = new byte[BytesAtOnce];
    private readonly SoftBuffer _values = new();
    private ReadOnlyMemory<byte> _unread;
    private long _decoded;
    private bool _ended;

    public BitReader Reader { get; } = new(format);

    public string Name => file.Name;

    public long From => from;

    /// <summary>How many bits have been handed out.</summary>
    public long Bits { get; private set; }

    /// <summary>How many there will be in all, estimated from the file's size.</summary>
    public long? ExpectedBits => file.Length is { } length && file.BytesRead - _unread.Length is > 0 and var used && length >= used
        ? Math.Min((long)((double)_decoded * length / used), to ?? long.MaxValue) - from
        : to - from;

    /// <summary>The bits of the recording that a command is given, which may be in a container.</summary>
    public static BitInput Of(InputFile file, AnalysisRequest request)
    {
        file.ReadAsRecording(request.Format);
        return new BitInput(file, request.Format, request.From, request.To);
    }

    /// <summary>The next bits, valid until the next call; empty at the end.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or has no bits in the range.</exception>
    public ReadOnlySpan<sbyte> Next()
    {
        while (!_ended && !(_decoded >= to))
        {
            _values.Clear();
            Decode();
            var first = _decoded;
            _decoded += _values.Length;
            var (start, end) = (Math.Max(first, from), Math.Min(_decoded, to ?? long.MaxValue));
            if (start < end)
            {
                Bits += end - start;
                return _values.Span[(int)(start - first)..(int)(end - first)];
            }
        }

        return Bits > 0 ? [] : throw new InvalidInputException(_decoded > 0
            ? $"--from {from} is past the end of {Name}, which has {_decoded} bits. Give a smaller position."
            : $"{Name} holds no {Reader.Format.Name()} values. {(Reader.Warnings is [var why, ..] ? why : "Check --format.")}");
    }

    private void Decode()
    {
        _unread = _unread.IsEmpty ? _bytes.AsMemory(0, file.Read(_bytes)) : _unread;
        _ended = _unread.IsEmpty;
        if (_ended)
        {
            Reader.Finish(_values);
            return;
        }

        int count = Math.Min(_unread.Length, Reader.Format is BitFormat.Packed or BitFormat.PackedLsb ? ValuesAtOnce / 8 : ValuesAtOnce);
        Reader.Push(_unread.Span[..count], _values);
        _unread = _unread[count..];
    }
}
