using StreamRecog.Detection;
using StreamRecog.Published;

namespace StreamRecog.Tracking;

/// <summary>
/// Follows one stream: bits in, events and output out. It has no clock, and it schedules its work by bit position, so the
/// same bits give the same events and output however they are cut. Call it from one thread at a time.
/// </summary>
public sealed class StreamTracker
{
    // Long pushes are taken in pieces, so that the history never holds much that is not needed.
    private const int Slice = 1 << 16;

    private readonly TrackerOptions _options;
    private readonly ITrackerSink _sink;
    private readonly TrackerState _state;
    private readonly History _history;
    private readonly LinkFinder _finder;
    private LockedLink? _locked;

    /// <summary>Creates a tracker, new or as a checkpoint left it.</summary>
    /// <param name="options">How it works.</param>
    /// <param name="sink">Receives the events and the output.</param>
    /// <param name="checkpoint">An earlier state. Push the input from its <see cref="TrackerCheckpoint.ResumePosition"/> on.</param>
    /// <exception cref="InvalidInputException">The options are not valid.</exception>
    public StreamTracker(TrackerOptions options, ITrackerSink sink, TrackerCheckpoint? checkpoint = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(sink);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.HistoryBits, TrackerOptions.MinHistoryBits);
        if (options.Search.Validate() is [var mistake, ..])
        {
            throw new InvalidInputException(mistake);
        }

        (_options, _sink) = (options, sink);
        (_state, _history) = checkpoint?.Restore() ?? NewState(options);
        _finder = new LinkFinder(_state, _history, options, sink, NotePeriod);
        _locked = _state.Lock is null ? null : new LockedLink(_state, _history, _finder, options, sink);
    }

    /// <summary>The position of the next bit to be pushed.</summary>
    public long Position => _history.Pushed;

    /// <summary>The present state and the counters.</summary>
    public TrackerStatus Status => new()
    {
        Position = Position,
        Segment = _locked?.Segment,
        RecentErrorRate = _locked?.RecentErrorRate,
        OutputHeld = _locked?.HoldsOutput ?? false,
        AwaitsPackets = _locked?.AwaitsPackets ?? false,
        Outputs = _state.Outputs.Plus(_state.Lock?.Feed.Counts ?? default),
        UnrecognisedBits = _state.UnrecognisedBits,
        HistoryBytes = _history.Bytes,
        BitOrderReversed = _state.BitOrderReversed,
    };

    /// <summary>
    /// With <see cref="TrackerOptions.BackgroundSearch"/>, whether the host has so many streams that <see cref="Push"/> should leave
    /// nearly all of the search for outer layers to <see cref="TakeSearch"/>.
    /// </summary>
    public bool IsHostCrowded { get => _finder.IsHostCrowded; set => _finder.IsHostCrowded = value; }

    /// <summary>While searching, the position from which the bias, the runs and the magnitudes of the input have stayed as they are.</summary>
    public long SteadySince => Math.Max(_state.Schedule.Origin, _state.Schedule.Steady.Since);

    /// <summary>While searching, whether the soft values since then have the magnitudes of a signal. Hard bits never tell.</summary>
    public bool HasSignal => _state.Schedule.Steady.IsSignal;

    /// <summary>While searching, whether they have those of plain noise, in which a signal could only have more than 12% errors.</summary>
    public bool HasOnlyNoise => _state.Schedule.Steady.IsPlainNoise;

    private bool IsSearching => _locked is null && _state.Replay.Count == 0;

    /// <summary>Takes the next soft values. Pushing none lets a restored tracker act on what it already holds.</summary>
    public void Push(ReadOnlySpan<sbyte> values)
    {
        do
        {
            var slice = values[..Math.Min(Slice, values.Length)];
            _history.Append(slice);
            Advance();
            _history.Forget(_locked?.EarliestNeeded ?? _state.Floor, slice.Length);
            values = values[slice.Length..];
        }
        while (!values.IsEmpty);
    }

    /// <summary>The stream is broken here: flushes it, reports a link as lost, and goes on after the missing bits.</summary>
    public void Interrupt(LossReason reason, long missingBits = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(missingBits);
        Flush(reason, missingBits);
    }

    /// <summary>The input has ended: searches what is left and flushes the output. The end itself is no event.</summary>
    public void Finish() => Flush(null, 0);

    /// <summary>
    /// Looks for well-known frames once more, then gives the output that waits for the chain to settle. If a further stage is
    /// found later, the output starts over under that event. Output goes on waiting for the stages of a chain that is known.
    /// </summary>
    public void ReleaseOutput() => ReleaseOutput(TrackerOutputs.None);

    /// <summary>
    /// The same, while outputs that could not start over go on waiting together. They are given from the segment's start when the chain
    /// has settled, the segment ends or all are released. Their bits are then decoded a second time, for as long as the segment lasts.
    /// </summary>
    public void ReleaseOutput(TrackerOutputs except)
    {
        if (_state.Replay.Count == 0 && _locked?.Hurry() is { } refinement)
        {
            _state.Clock = _history.End;
            Refine(refinement);
        }

        if (_state.Lock is { } locked)
        {
            (locked.Outer.Released, locked.Outer.Withheld) = (true, locked.Outer.Released ? locked.Outer.Withheld & except : except);
            Advance();
        }
    }

    /// <summary>Sets the most bits to keep that are unrecognised or wait for their chain to settle, up to the options' figure.</summary>
    public void LimitHistory(long bits)
    {
        _finder.HistoryLimit = (int)Math.Clamp(bits, TrackerOptions.MinHistoryBits, _options.HistoryBits);
        _history.Limit(_finder.HistoryLimit, willFill: IsHostCrowded && IsSearching && _history.All.Length > SearchSchedule.AcquisitionStep);
        if (IsSearching)
        {
            _state.GiveUpBefore(Position - _finder.HistoryLimit);
            _history.Forget(_state.Floor, 0);
        }
    }

    /// <summary>With <see cref="TrackerOptions.BackgroundSearch"/>, the search to run now; null if none is called for.</summary>
    /// <param name="spare">Whether the host has time to spare, so that any new bits are worth a search before its turn.</param>
    public SearchJob? TakeSearch(bool spare = false) =>
        (IsSearching || (_state.Replay.Count == 0 && _locked!.IsPaused)) && _finder.TakeSearch(spare) is { } search ? new SearchJob(search)
        : _state.Replay.Count == 0 && _locked?.TakeJob(spare) is { } layers ? new SearchJob(layers)
        : null;

    /// <summary>
    /// The search for a link to run now, for a host that rations its time in place of following <see cref="TakeSearch"/>. Beyond what is
    /// allowed, it gives the surveys that a change in the input has earned, and those without which bits would leave the history unseen.
    /// </summary>
    /// <param name="allowed">The largest search that the host has time for.</param>
    /// <param name="spare">Whether any new bits are worth that search, before its turn.</param>
    public EarnedSearch? TakeEarnedSearch(SearchSize allowed, bool spare) => IsSearching ? _finder.TakeEarnedSearch(allowed, spare) : null;

    /// <summary>Takes the result of a search. One that events have overtaken is used only as a chain to look out for.</summary>
    public void Accept(SearchOutcome outcome)
    {
        ArgumentNullException.ThrowIfNull(outcome);
        if (outcome.Period is { } period && IsSearching && period.End > _state.Floor && !(period.Start < _state.Last?.End))
        {
            _state.Clock = _history.End;
            NotePeriod(period);
        }

        if (outcome.Layers is var (job, found) && _state.Replay.Count == 0 && _locked?.Accept(job, found) is { } refinement)
        {
            _state.Clock = _history.End;
            Refine(refinement);
            Advance();
        }

        if (outcome.Candidate is not { } candidate || _state.Replay.Count > 0)
        {
            return;
        }

        var view = new LinkView(candidate.Link);
        bool sameBitOrder = _state.BitOrderReversed is null || !candidate.BitOrderReversed;
        if (_locked is null && sameBitOrder && view.FirstIndexFrom(_state.Floor) <= (candidate.From + candidate.To) / 2)
        {
            _state.Clock = _history.End;
            Lock(_finder.Date(candidate), EventKind.Locked);
            Advance();
        }
        else
        {
            _state.Remember(candidate.Link.Chain);
        }
    }

    /// <summary>What the latest bits look like; null while too few are held to say.</summary>
    public InputStatistics? Inspect() => InputStatistics.Of(_history.Between(Position - InputStatistics.WindowBits, Position).Values);

    /// <summary>The state as it is now, with the history that it needs if that is at most <paramref name="maxEmbeddedBits"/>.</summary>
    public TrackerCheckpoint Checkpoint(int maxEmbeddedBits) => TrackerCheckpoint.Of(_state, _history, maxEmbeddedBits);

    private static (TrackerState, History) NewState(TrackerOptions options)
    {
        long start = options.StartPosition;
        var state = new TrackerState { Clock = start, Floor = start, BitOrderReversed = options.BitOrderUnknown ? null : false };
        if (options.Predecessor?.Restore().State is { } earlier)
        {
            (state.Known, state.Settled, state.Last) = (earlier.Known, earlier.Settled, earlier.Last);
        }

        state.Schedule.Restart(start);
        return (state, new History(start, [], reversed: false));
    }

    private void Advance()
    {
        while (_state.Replay.Count > 0 ? Replay() : _locked is null ? Lock(_finder.RunDue(), EventKind.Locked) : Follow(_locked))
        {
            _options.Cancellation.ThrowIfCancellationRequested();
        }
    }

    private bool Follow(LockedLink locked)
    {
        var (ending, refinement) = locked.Follow();
        if (ending is null && refinement is null)
        {
            return false;
        }

        _state.Clock = Math.Max(_state.Clock, locked.Position);
        if (ending is not var (end, successor))
        {
            Refine(refinement!);
            return true;
        }

        var ended = SettleAndClose(end);
        if (successor is null)
        {
            Announce(new StreamEvent(EventKind.Lost, _state.Sequence + 1, _state.Clock, ended) { Reason = LossReason.ChecksFailed });
        }

        return successor is null || Lock(_finder.Begin(successor), ending.Value.LostOuterLayers ? EventKind.Changed : EventKind.Resynced);
    }

    private bool Replay()
    {
        var decision = _state.Replay[0];
        if (Position < decision.Position)
        {
            return false;
        }

        _state.Replay.RemoveAt(0);
        _state.Clock = decision.Position;
        if (_locked is not null && decision.Terms is not { Refines: true })
        {
            Close(_locked, (decision.Kind == EventKind.Lost ? decision.Segment : decision.Previous)?.End ?? decision.Segment?.Start ?? decision.Position);
        }

        Announce(decision);
        return true;
    }

    private void Flush(LossReason? reason, long missingBits)
    {
        for (Advance(); _state.Replay.Count == 0; Advance())
        {
            _state.Clock = Position;
            if (_locked is not null)
            {
                var ended = SettleAndClose(_locked.EndOfInput());
                if (reason is not null)
                {
                    Announce(new StreamEvent(EventKind.Lost, _state.Sequence + 1, Position, ended) { Reason = reason });
                }
            }
            else if (!Lock(_finder.RunLast(), EventKind.Locked))
            {
                break;
            }
        }

        // Only a replay can still be locked here, if its input broke at another place than the first time.
        if (_locked is not null)
        {
            Close(_locked, _history.End);
        }

        _state.GiveUpBefore(Position);
        _history.RestartAt(Position + missingBits);
        _state.Clock = _state.Floor = Position;
        _state.Schedule.Restart(Position);
    }

    // A link begins as its innermost layer, so that is all that can differ from the last one yet.
    private bool Lock(LockTerms? terms, EventKind kindIfSame)
    {
        if (terms is null)
        {
            return false;
        }

        var kind = _state.Last?.Contradicts(terms.Segment) == true ? EventKind.Changed : kindIfSame;
        var previous = kind == EventKind.Locked ? null : _state.Last;
        Announce(new StreamEvent(kind, _state.Sequence + 1, _state.Clock, terms.Segment) { Previous = previous, Terms = terms });
        return true;
    }

    private void Refine(LockTerms terms)
    {
        bool changed = _state.Last is { } last && last.Contradicts(terms.Segment) && !last.Contradicts(_locked!.Segment);
        var kind = changed ? EventKind.Changed : EventKind.Refined;
        Announce(new StreamEvent(kind, _state.Sequence + 1, _state.Clock, terms.Segment) { Previous = changed ? _state.Last : null, Terms = terms });
    }

    private void NotePeriod(PeriodFinding period)
    {
        if (period.IsNewsAfter(_state.Period))
        {
            Announce(new StreamEvent(EventKind.Period, _state.Sequence + 1, _state.Clock, null) { Period = period });
        }
    }

    private void Announce(StreamEvent decision)
    {
        (_state.Sequence, _state.Period) = (decision.Sequence, decision.Period);
        if (decision.Terms is { } terms)
        {
            var feed = new FeedState { EventSequence = decision.Sequence };
            _state.Remember(terms.Segment.Link.Chain);
            if (terms.Refines && _state.Lock is { } lasting)
            {
                // A new innermost layer has to be watched from the start.
                bool sameMonitor = lasting.Terms.Segment.Innermost.Link == terms.Segment.Innermost.Link;
                _state.Lock = sameMonitor ? lasting with { Terms = terms, Feed = feed } : new LockState(terms, WatchState.Begin(terms), feed);
                _state.Outputs = _state.Outputs.Plus(lasting.Feed.Counts);
            }
            else
            {
                _finder.SettleBitOrder(terms.BitOrderReversed);
                _state.Schedule.NoteLock(terms.Segment.Start, chainIsNew: _state.Last is null || decision.Kind == EventKind.Changed);
                _state.GiveUpBefore(terms.Segment.Start);
                _state.Lock = new LockState(terms, WatchState.Begin(terms), feed);
            }

            _locked = new LockedLink(_state, _history, _finder, _options, _sink);
        }

        _sink.OnEvent(decision);
    }

    private Segment SettleAndClose(long end)
    {
        while (_locked!.Look(end, atEnd: true) is { } refinement)
        {
            bool sameMonitor = refinement.Segment.Innermost.Link == _state.Lock!.Terms.Segment.Innermost.Link;
            Refine(refinement);
            end = sameMonitor ? end : _locked.EndBefore(end);
        }

        return Close(_locked, end);
    }

    private Segment Close(LockedLink locked, long end)
    {
        var segment = locked.Close(end);
        end = segment.End!.Value;
        (_locked, _state.Lock, _state.Last, _state.Floor) = (null, null, segment, end);
        _state.Outputs = _state.Outputs.Plus(segment.Outputs);
        _finder.ResumeFrom(end);
        _sink.OnSegmentEnded(segment);
        return segment;
    }
}
