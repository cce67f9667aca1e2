using System.Buffers;
using StreamRecog.Bits;
using StreamRecog.Formats.Decoding;
using StreamRecog.Formats.Detection;

namespace StreamRecog.Formats;

/// <summary>Turns a stream's bytes into soft values. How the bytes are cut into chunks never changes the result.</summary>
public sealed class BitReader
{
    private const byte StateVersion = 1;

    private readonly BitFormat _declared;
    private readonly List<string> _warnings = [];

    // The stream's first bytes, kept until its format has been judged. A declared binary format is read without waiting for that.
    private ArrayBufferWriter<byte>? _opening = new();
    private FormatDecoder? _decoder;
    private TextLayout _layout;

    /// <summary>Starts reading a stream in the given format, or in whichever it turns out to have.</summary>
    public BitReader(BitFormat format = BitFormat.Auto)
    {
        _declared = Format = format;
        _decoder = format == BitFormat.Auto || format.IsText() ? null : FormatDecoder.For(format, _layout);
    }

    /// <summary>The format being read: <see cref="BitFormat.Auto"/> until it is clear, and no values come out before then.</summary>
    public BitFormat Format { get; private set; }

    /// <summary>Packed bytes were detected. They are read most significant bit first, but only a search can tell if that is right.</summary>
    public bool BitOrderUnknown => _declared == BitFormat.Auto && Format == BitFormat.Packed;

    /// <summary>Sentences on whatever was doubtful or left out. The list only grows, and by a few entries for each finish.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Appends the values that these bytes complete.</summary>
    /// <exception cref="InvalidInputException">No format was declared, and the bytes are another kind of file, such as audio.</exception>
    public void Push(ReadOnlySpan<byte> bytes, SoftBuffer output)
    {
        while (_opening is not null && !bytes.IsEmpty)
        {
            var look = FormatDetector.NextLook(_opening.WrittenCount);
            var part = bytes[..Math.Min(bytes.Length, look - _opening.WrittenCount)];
            bytes = bytes[part.Length..];
            _opening.Write(part);
            _decoder?.Decode(part, output, _warnings);
            if (_opening.WrittenCount == look)
            {
                Judge(output, mustDecide: look >= FormatDetector.MaxHeldBytes);
            }
        }

        _decoder?.Decode(bytes, output, _warnings);
    }

    /// <summary>
    /// The input has ended or broken off: decides the format on what there is, appends what was held back, and drops a partial
    /// value with a warning. More bytes may follow, as after a reconnection; they must begin with a whole value.
    /// </summary>
    /// <exception cref="InvalidInputException">No format was declared, and the bytes are another kind of file, such as audio.</exception>
    public void Finish(SoftBuffer output)
    {
        if (_opening is { WrittenCount: > 0 })
        {
            Judge(output, mustDecide: true);
        }

        _decoder?.Finish(output, _warnings);
    }

    /// <summary>Everything that is carried from one chunk to the next, in a private and versioned form.</summary>
    public byte[] SaveState()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write([StateVersion, (byte)_declared, (byte)Format, (byte)_layout.Encoding]);
        writer.Write(_layout.DecimalComma);
        writer.Write(_opening is not null);
        writer.WriteBlock(_opening is null ? [] : _opening.WrittenSpan);
        _decoder?.Save(writer);
        return stream.ToArray();
    }

    /// <summary>A reader that goes on where the one that gave <see cref="SaveState"/> was. Earlier warnings are not repeated.</summary>
    /// <exception cref="InvalidInputException">The state is damaged or of another version.</exception>
    public static BitReader Restore(ReadOnlySpan<byte> state)
    {
        using var saved = new BinaryReader(new MemoryStream(state.ToArray()));
        try
        {
            SavedState.Require(saved.ReadByte() == StateVersion);
            var reader = new BitReader(saved.ReadEnum<BitFormat>());
            reader.Load(saved);
            return reader;
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException)
        {
            throw new InvalidInputException("The saved state of a bit reader is damaged or of another version. Start the stream afresh.", error);
        }
    }

    private void Load(BinaryReader saved)
    {
        Format = saved.ReadEnum<BitFormat>();
        _layout = new TextLayout(saved.ReadEnum<TextEncoding>(), saved.ReadBoolean());
        var judging = saved.ReadBoolean();
        _opening!.Write(saved.ReadBlock(FormatDetector.MaxHeldBytes));
        SavedState.Require(judging || Format != BitFormat.Auto);
        if (!judging)
        {
            _opening = null;
            _decoder = FormatDecoder.For(Format, _layout);
        }

        _decoder?.Load(saved);
    }

    private void Judge(SoftBuffer output, bool mustDecide)
    {
        var bytes = _opening!.WrittenSpan;
        if (FormatDetector.Detect(bytes, _declared, mustDecide) is not { } guess)
        {
            return;
        }

        if (guess.ForeignKind is not null && _declared == BitFormat.Auto)
        {
            throw new InvalidInputException($"{guess.ForeignKind} To read it as bits all the same, name its format.");
        }

        if (guess.WarningFor(_declared) is { } warning)
        {
            _warnings.Add(warning);
        }

        _opening = null;
        if (_decoder is null)
        {
            Format = _declared == BitFormat.Auto ? guess.Format : _declared;
            _layout = guess.Layout;
            _decoder = FormatDecoder.For(Format, _layout);
            _decoder.Decode(bytes, output, _warnings);
        }
    }
}
