using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Published;
using StreamRecog.Tracking;

namespace StreamRecog.Cli.Report;

/// <summary>Gathers what the report draws while the recording streams past, in bounded memory.</summary>
internal sealed class ReportPictures(long firstPosition, int historyBits)
{
    private const int MostChains = 24;

    private readonly Dictionary<Chain, (long SegmentBits, RasterPair? Rasters)> _longest = [];

    // A segment may be dated as far back as the tracker remembers.
    private readonly SoftBuffer _recent = new();
    private long _end = firstPosition;
    private SegmentSample? _sample;

    public CheckHistory Checks { get; } = new(firstPosition);

    public ProfileSample Profile { get; } = new(firstPosition);

    /// <summary>The opening of the chain's longest segment.</summary>
    public RasterPair? RastersOf(Chain chain) => _longest.GetValueOrDefault(chain).Rasters;

    public void AddInput(ReadOnlySpan<sbyte> values)
    {
        _recent.Discard(Math.Max(0, _recent.Length - historyBits - (1 << 20)));
        _recent.Append(values);
        Profile.AddInput(values);
        _end += values.Length;
        _sample?.AddInput(_end - values.Length, values);
    }

    public void BeginSegment(Segment segment)
    {
        _sample = new SegmentSample(segment);
        _sample.AddInput(_end - _recent.Length, _recent.Span);
    }

    /// <summary>A period without a chain is worth a profile, but less than any segment.</summary>
    public void AddPeriod(PeriodFinding period) => Profile.Offer(period.Start, period.End, 0, _recent.Span, _end - _recent.Length);

    public void AddOutput(OutputChunk chunk) => _sample?.AddOutput(chunk);

    public void EndSegment(Segment segment, bool bitOrderReversed)
    {
        var bits = (segment.End ?? _end) - segment.Start;
        Profile.Offer(segment.Start, segment.Start + bits, bits, _recent.Span, _end - _recent.Length);
        if (_longest.TryGetValue(segment.Link.Chain, out var best) ? bits > best.SegmentBits : _longest.Count < MostChains)
        {
            _longest[segment.Link.Chain] = (bits, _sample?.Draw(segment.Start + bits, bitOrderReversed));
        }

        _sample = null;
    }
}
