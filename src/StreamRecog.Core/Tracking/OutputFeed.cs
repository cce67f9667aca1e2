using System.Buffers;
using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Stages;

namespace StreamRecog.Tracking;

/// <summary>What an <see cref="OutputFeed"/> remembers: no delay lines, since those can be refilled from the history.</summary>
internal sealed class FeedState
{
    public long EventSequence { get; set; }

    /// <summary>The input position up to which output has been made.</summary>
    public long Released { get; set; }

    public OutputCounts Counts { get; set; }
}

/// <summary>Passes a segment's bits through its receiver and on to the sink.</summary>
internal sealed class OutputFeed
{
    private const int Slice = 1 << 14;

    // More than any decoder needs to forget the state that it was started in.
    private const int WarmUpBits = 2048;

    private readonly Segment _segment;
    private readonly FeedState _state;
    private readonly TrackerOptions _options;
    private readonly ITrackerSink _sink;
    private readonly Receiver _receiver;
    private readonly WordCounts _words = new();
    private readonly long _origin;
    private readonly int _period;
    private readonly int _deinterleavedAPeriod;
    private readonly int _decodedAPeriod;
    private readonly int _droppedInputBits;
    private long _fed;
    private long _deinterleavedMade;
    private long _decodedMade;

    /// <summary>Starts, or after a checkpoint restarts, a little before the first bit that is still to be given.</summary>
    public OutputFeed(Segment segment, FeedState state, TrackerOptions options, ITrackerSink sink)
    {
        var (chain, offset, _) = segment.Link;
        (_segment, _state, _options, _sink, _period) = (segment, state, options, sink, chain.Period);
        (_deinterleavedAPeriod, _decodedAPeriod) = (chain.BitsPerPeriodInto(Receiver.DeinterleavedAt(chain)), chain.BitsPerPeriodInto(0));

        // A period, or a frame within it, that the segment holds nearly whole is kept, with erasures for what is missing.
        int frames = FramesAPeriod(chain), frameBits = _period / frames;
        long first = Integers.RoundUp(segment.Start - offset - (frameBits / 4), frameBits);
        _droppedInputBits = Integers.Mod(first, _period);
        _origin = offset + first - _droppedInputBits;
        long periods = PeriodsDone, framesMade = (periods * frames) - (_droppedInputBits / frameBits);
        long framesDropped = Math.Max(0, -framesMade);
        _fed = _origin + (periods * _period);
        _deinterleavedMade = (framesMade + framesDropped) * (_deinterleavedAPeriod / frames);
        _decodedMade = (framesMade + framesDropped) * (_decodedAPeriod / frames);
        _receiver = new Receiver(chain, _words, options.Decoded, (int)framesDropped * (_deinterleavedAPeriod / frames));
    }

    /// <summary>The input position from which a restart would need the history.</summary>
    public long EarliestNeeded => IsWanted ? Math.Max(_segment.Start, _origin + (PeriodsDone * _period)) : long.MaxValue;

    private bool IsWanted => _options.Decoded || _options.Deinterleaved;

    private long PeriodsDone
    {
        get
        {
            // Going by the input too keeps this right when a restart asks for an output that was not made before.
            long given = _options.Decoded ? _state.Counts.DecodedBits / _decodedAPeriod : _state.Counts.DeinterleavedBits / _deinterleavedAPeriod;
            long fed = (_state.Released - _origin - _segment.Link.Chain.Memory - (2 * WarmUpBits)) / _period;
            return Math.Max(0, Math.Max(given, fed) - ((WarmUpBits + _period - 1) / _period));
        }
    }

    /// <summary>Makes the output of the input up to a position; with <paramref name="last"/>, also what the receiver held back.</summary>
    public void Release(History history, long until, bool last = false)
    {
        until = Math.Min(until, history.End);
        if (!IsWanted)
        {
            _state.Released = until;
            return;
        }

        sbyte[] slice = ArrayPool<sbyte>.Shared.Rent(Slice);
        while (_fed < until)
        {
            // A slice ends where a restart catches up, so that no word is counted twice.
            var values = slice.AsSpan(0, (int)Math.Min(Slice, (_fed < _state.Released ? Math.Min(until, _state.Released) : until) - _fed));
            var held = history.Between(Math.Max(_fed, _segment.Start), _fed + values.Length).Values;
            values[..^held.Length].Clear();
            held.CopyTo(values[^held.Length..]);
            for (int i = 0; _segment.Link.Inverted && i < values.Length; i++)
            {
                values[i] = (sbyte)-values[i];
            }

            Feed(values, last: false);
        }

        ArrayPool<sbyte>.Shared.Return(slice);
        if (last)
        {
            Feed([], last: true);
        }
    }

    // A long code under a short interleaver can have a period of many frames, too many to lose at the start of a segment.
    private static int FramesAPeriod(Chain chain)
    {
        int split = Receiver.DeinterleavedAt(chain), frameBits = split == 0 ? 0 : new Chain(chain.Stages.Take(split)).Period;
        bool framesLead = chain.Period > WarmUpBits && chain.Stages.Skip(split).All(stage => stage.Cycle.Given < frameBits);
        int frames = framesLead ? chain.BitsPerPeriodInto(split) / frameBits : 1;
        return chain.Period % frames == 0 ? frames : 1;
    }

    private void Feed(ReadOnlySpan<sbyte> values, bool last)
    {
        bool repeated = _fed < _state.Released;
        (_words.Corrected, _words.Failed) = (0, 0);
        _receiver.Push(values, last, out var deinterleaved, out var decoded);
        _fed += values.Length;
        _state.Released = Math.Max(_state.Released, _fed);
        var given = _state.Counts;
        _state.Counts = new OutputCounts(
            _options.Deinterleaved ? Give(OutputKind.Deinterleaved, deinterleaved, ref _deinterleavedMade, given.DeinterleavedBits) : 0,
            _options.Decoded ? Give(OutputKind.Decoded, decoded, ref _decodedMade, given.DecodedBits) : 0,
            given.CorrectedWords + (repeated ? 0 : _words.Corrected),
            given.FailedWords + (repeated ? 0 : _words.Failed));
    }

    // Gives the values that come after those already given, and returns the new count.
    private long Give(OutputKind kind, ReadOnlySpan<sbyte> values, ref long made, long given)
    {
        long offset = Math.Max(made, given);
        made += values.Length;
        if (made > offset)
        {
            int bitsAPeriod = kind == OutputKind.Decoded ? _decodedAPeriod : _deinterleavedAPeriod;
            _sink.OnOutput(new OutputChunk
            {
                Kind = kind,
                Values = values[^(int)(made - offset)..],
                EventSequence = _state.EventSequence,
                BitOffset = offset,
                InputPosition = Math.Max(_segment.Start, _origin + _droppedInputBits + (long)((Int128)offset * _period / bitsAPeriod)),
            });
        }

        return Math.Max(made, given);
    }
}
