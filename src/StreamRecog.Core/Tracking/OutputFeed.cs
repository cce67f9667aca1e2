using StreamRecog.Bits;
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

    /// <summary>The payload bits of the frames that were left out.</summary>
    public long LeftOutBits { get; set; }

    public SynchroniserState Framer { get; set; } = new();

    public LateFeedState? Late { get; set; }
}

/// <summary>Passes a segment's bits through its receivers and on to the sink.</summary>
internal sealed class OutputFeed
{
    // Every stage keeps a buffer for a slice. Slices are short while a segment's start is filled in, so only a fast stream pays for long ones.
    private const int FirstSlice = 1 << 14;
    private const int LaterSlice = 1 << 16;
    private const int FirstSlicesBits = 1 << 22;
    private const int MaxUncorrected = 1000;

    private readonly Segment _segment;
    private readonly FeedState _state;
    private readonly TrackerOptions _options;
    private readonly ITrackerSink _sink;
    private readonly LinkReceiver _receiver;
    private readonly WordCounts _words = new();
    private readonly List<(long Start, long End)> _uncorrected = [];
    private readonly long _lookback;
    private readonly bool _decodes;
    private long _fed;
    private long _deinterleavedMade;
    private long _decodedMade;

    /// <summary>Starts, or after a checkpoint restarts, a little before the first bit that is still to be given.</summary>
    public OutputFeed(Segment segment, FeedState state, TrackerOptions options, ITrackerSink sink)
    {
        (_segment, _state, _options, _sink, _lookback) = (segment, state, options, sink, LinkReceiver.Lookback(segment.Innermost));
        (_fed, _decodes) = (RestartPosition, options.Decoded || GivesFrames(segment.Innermost, options));
        _receiver = new LinkReceiver(segment.Innermost, segment.Start, _fed, state.Framer, _words, _decodes);
        _deinterleavedMade = _receiver.Skipped.Deinterleaved ?? state.Counts.DeinterleavedBits;
        _decodedMade = _receiver.Skipped.Decoded ?? (state.Counts.DecodedBits + state.LeftOutBits);
    }

    /// <summary>The input position from which a restart would need the history.</summary>
    public long EarliestNeeded => IsWanted ? RestartPosition : long.MaxValue;

    /// <summary>The first stretches of a payload without frames that were written as received.</summary>
    public IReadOnlyList<(long Start, long End)> Uncorrected => _uncorrected;

    private long RestartPosition => Math.Max(_segment.Start, _state.Released - _lookback);

    private int Slice => _fed - _segment.Start < FirstSlicesBits ? FirstSlice : LaterSlice;

    private bool IsWanted => _decodes || _options.Deinterleaved;

    /// <summary>Makes the output of the input up to a position; with <paramref name="last"/>, also what the receivers held back.</summary>
    public void Release(History history, long until, bool last = false)
    {
        until = Math.Min(until, history.End);
        if (!IsWanted)
        {
            _state.Released = until;
            return;
        }

        while (_fed < until)
        {
            // A slice ends where a restart catches up, so that no word is counted twice.
            long end = Math.Min(_fed + Slice, _fed < _state.Released ? Math.Min(until, _state.Released) : until);

            // The history is shorter only if a restart asks for an output that was not made before.
            Feed(_fed < history.Start ? new sbyte[Math.Min(end, history.Start) - _fed] : history.Between(_fed, end).Values, last: false);
        }

        if (last)
        {
            Feed([], last: true);
        }
    }

    private void Feed(ReadOnlySpan<sbyte> values, bool last)
    {
        bool repeated = _fed < _state.Released;
        (_words.Corrected, _words.Failed) = (0, 0);
        _receiver.Push(values, last, out var deinterleaved, out var decoded);
        _fed += values.Length;
        _state.Released = Math.Max(_state.Released, _fed);
        _state.Counts = _state.Counts.Plus(repeated ? default : new OutputCounts(0, 0, _words.Corrected, _words.Failed));
        if (_options.Deinterleaved)
        {
            GiveDeinterleaved(deinterleaved);
        }

        if (decoded.Frames.IsEmpty && _options.Decoded)
        {
            GiveUnframed(decoded.Values);
        }

        foreach (var frame in decoded.Frames)
        {
            GivePackets(frame, decoded[frame]);
        }
    }

    // The monitor of a synchroniser does most of the work anyway, and links with frames of any length are slow ones.
    private static bool GivesFrames(Layer innermost, TrackerOptions options)
    {
        var last = innermost.All[^1].Link.Chain;
        bool costsLittle = !last.HasFixedCycle || innermost is { Outer: null, Link.Chain.Frames: not null };
        return costsLittle || (options.Frames && (last.Frames is not null || last.Stages.Any(stage => stage.FrameBits > 0)));
    }

    // After a restart, the first values have been given before.
    private static ReadOnlySpan<sbyte> NewPart(ReadOnlySpan<sbyte> values, ref long made, long given)
    {
        made += values.Length;
        return values[^(int)Math.Clamp(made - given, 0, values.Length)..];
    }

    private void GiveDeinterleaved(SoftBlock block)
    {
        if (NewPart(block.Values, ref _deinterleavedMade, _state.Counts.DeinterleavedBits) is { IsEmpty: false } values)
        {
            long offset = _deinterleavedMade - values.Length;
            long position = block.Frames is [var first, ..] ? _receiver.ChannelPositionOf(first) : _receiver.ChannelPositionOf(offset, decoded: false);
            _state.Counts = _state.Counts with { DeinterleavedBits = _deinterleavedMade };
            _sink.OnOutput(Chunk(OutputKind.Deinterleaved, values, offset, position));
        }
    }

    private void GiveUnframed(ReadOnlySpan<sbyte> block)
    {
        if (NewPart(block, ref _decodedMade, _state.Counts.DecodedBits) is { IsEmpty: false } values)
        {
            long offset = _decodedMade - values.Length;
            _state.Counts = _state.Counts with { DecodedBits = _decodedMade };
            NoteUncorrected(_receiver.IsChecked && _state.Counts.FailedWords > 0 ? values : [], offset);
            _sink.OnOutput(Chunk(OutputKind.Decoded, values, offset, _receiver.ChannelPositionOf(offset, decoded: true)));
        }
    }

    // A frame may carry several of the first stage's packets, and each has its own verdict.
    private void GivePackets(FrameMark frame, ReadOnlySpan<sbyte> values)
    {
        int bits = _receiver.FirstStage is { Role: not StageRole.Framing, FrameBits: > 0 and int packet } ? packet : int.MaxValue;
        if (values.Length <= bits)
        {
            GiveFrame(frame, values);
            return;
        }

        for (; values.Length >= bits; values = values[bits..])
        {
            bool isSound = frame.Check == FrameCheck.Failed && Soft.IndexOfUncorrected(values[..bits]) < 0;
            GiveFrame(frame with { Length = bits, Check = isSound ? FrameCheck.Ok : frame.Check }, values[..bits]);
        }
    }

    private void GiveFrame(FrameMark frame, ReadOnlySpan<sbyte> whole)
    {
        var values = NewPart(whole, ref _decodedMade, _state.Counts.DecodedBits + _state.LeftOutBits);
        if (values.IsEmpty && !(whole.IsEmpty && frame.Check != FrameCheck.None))
        {
            return;
        }

        long offset = _decodedMade - values.Length - _state.LeftOutBits;
        var chunk = Chunk(OutputKind.Decoded, values, offset, _receiver.ChannelPositionOf(frame)) with
        {
            FrameBits = frame.Length,
            Check = frame.Check,
            RepairedBits = frame.RepairedBits,
            FrameIndex = _state.Counts.Frames,
        };
        _sink.OnFrame(chunk with { Values = whole });

        bool leftOut = false;
        if (_receiver.FramesJoin)
        {
            chunk = chunk with { FrameBits = 0 };
            NoteUncorrected(frame.Check == FrameCheck.Failed ? values : [], offset);
        }
        else if (frame.Check == FrameCheck.Failed)
        {
            sbyte[] flagged = [.. whole];
            leftOut = whole.IsEmpty || !_receiver.FirstStage.TryFlagError(flagged);
            chunk = chunk with { Values = flagged.AsSpan(whole.Length - values.Length) };
        }

        _state.LeftOutBits += leftOut ? values.Length : 0;
        _state.Counts = _state.Counts.Counting(frame) with { DecodedBits = _decodedMade - _state.LeftOutBits };
        if (_options.Decoded && leftOut)
        {
            _sink.OnFrameLeftOut(chunk);
        }
        else if (_options.Decoded && !values.IsEmpty)
        {
            _sink.OnOutput(chunk);
        }
    }

    private OutputChunk Chunk(OutputKind kind, ReadOnlySpan<sbyte> values, long offset, long position) => new()
    {
        Kind = kind,
        Values = values,
        EventSequence = _state.EventSequence,
        BitOffset = offset,
        InputPosition = Math.Max(_segment.Start, position),
    };

    private void NoteUncorrected(ReadOnlySpan<sbyte> values, long offset)
    {
        // The symbols of words that are interleaved to a depth lie apart, and make one stretch.
        const int Near = 64;
        for (int at = 0; Soft.IndexOfUncorrected(values[at..]) is >= 0 and int skipped;)
        {
            long start = offset + (at += skipped);
            at += values[at..].IndexOfAnyExceptInRange((sbyte)-Soft.Uncorrected, Soft.Uncorrected) is >= 0 and int length ? length : values.Length - at;
            if (_uncorrected is [.., var latest] && start - latest.End <= Near)
            {
                _uncorrected[^1] = (latest.Start, offset + at);
            }
            else if (_uncorrected.Count < MaxUncorrected)
            {
                _uncorrected.Add((start, offset + at));
            }
        }
    }
}
