using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Tracking;

namespace StreamRecog.Cli.Report;

/// <summary>The same bits before and after de-interleaving, from input position <paramref name="Start"/> on.</summary>
internal sealed record RasterPair(long Start, Raster Received, Raster Deinterleaved);

/// <summary>The opening of one segment, as received, de-interleaved and decoded.</summary>
internal sealed class SegmentSample
{
    private const int MostBits = 1 << 22;

    private readonly Link _link;
    private readonly long _firstByte;
    private readonly int _wanted;
    private readonly SoftBuffer _received = new();
    private readonly SoftBuffer _deinterleaved = new();
    private readonly SoftBuffer _decoded = new();
    private long? _origin;

    public SegmentSample(Segment segment)
    {
        _link = segment.Link;
        _firstByte = segment.Start / 8 * 8;
        _wanted = (int)Math.Min(MostBits, Raster.BitsShown(Period) + (2L * _link.Chain.Memory) + (4L * Period) + 64);
        _received.Extend(_wanted / 8 * 8).Clear();
    }

    private int Period => _link.Chain.Period;

    public void AddInput(long position, ReadOnlySpan<sbyte> values)
    {
        var (from, to) = (Math.Max(position, _firstByte), Math.Min(position + values.Length, _firstByte + _received.Length));
        if (from < to)
        {
            values[(int)(from - position)..(int)(to - position)].CopyTo(_received.Span[(int)(from - _firstByte)..]);
        }
    }

    public void AddOutput(OutputChunk chunk)
    {
        // The outputs begin with a whole period, which may begin a little before the segment does.
        _origin ??= chunk.InputPosition - ((chunk.InputPosition - _link.Offset + Period) % Period);
        var kept = chunk.Kind == OutputKind.Decoded ? _decoded : _deinterleaved;
        kept.Append(chunk.Values[..Math.Min(chunk.Values.Length, _wanted - kept.Length)]);
    }

    /// <summary>Sends the payload through the chain again: where that differs from what came, the decoder has corrected a bit.</summary>
    public RasterPair? Draw(long segmentEnd, bool bitOrderReversed)
    {
        // What was sent before the segment is unknown, so the pictures begin once the transmitter has forgotten it.
        var skip = ((_link.Chain.Memory / Period) + 2) * Period;
        var held = Math.Min(segmentEnd, _firstByte + _received.Length);
        if (_origin is not { } origin || origin + skip >= held)
        {
            return null;
        }

        for (var at = 0; bitOrderReversed && at < _received.Length; at += 8)
        {
            _received.Span.Slice(at, 8).Reverse();
        }

        var received = _received.Span[(int)(origin + skip - _firstByte)..(int)(held - _firstByte)].ToArray();
        var before = Compare(received, Resend(_link.Chain).Skip(skip), _link.Inverted, Period);

        var code = _link.Chain.Stages.TakeWhile(stage => stage is not Interleaver).ToList();

        // A code after the interleaver has been undone too, which shortens the period.
        var width = _link.Chain.Stages.Skip(code.Count).Reverse().Aggregate(Period, (bits, stage) => bits / stage.Cycle.Given * stage.Cycle.Taken);
        var deinterleaved = _deinterleaved.Span.ToArray().Skip(skip / Period * width).ToArray();
        var coded = code.Count == 0 ? [] : Resend(new Chain(code)).Skip(skip / Period * width);
        return new RasterPair(origin + skip, before, Compare(deinterleaved, coded, inverted: false, width));
    }

    private static Raster Compare(sbyte[] got, IEnumerable<sbyte> meant, bool inverted, int width) =>
        new(got, [.. got.Zip(meant, (one, other) => (one > 0) ^ (other > 0) ^ inverted)], width);

    private sbyte[] Resend(Chain chain)
    {
        var sent = new SoftBuffer();
        new Transmitter(chain).Push(_decoded.Span, sent);
        return sent.Span.ToArray();
    }
}
