using StreamRecog.Chains;
using StreamRecog.Recognition;
using StreamRecog.Standards;

namespace StreamRecog.Tracking;

/// <summary>What a <see cref="LockedLink"/> remembers.</summary>
internal sealed record LockState(LockTerms Terms, WatchState Watch, FeedState Feed)
{
    public FrameWatchState Frames { get; init; } = new();

    public InnerState Inner { get; init; } = new();
}

/// <summary>A segment while it lasts: it guards the outermost layer, has the inner ones found, and gives the output.</summary>
internal sealed class LockedLink
{
    private readonly LockState _state;
    private readonly TrackerState _stream;
    private readonly History _history;
    private readonly LinkFinder _finder;
    private readonly Catalogue _catalogue;
    private readonly ILinkGuard _guard;
    private readonly InnerWatch _inner;
    private readonly OutputFeed _feed;

    public LockedLink(TrackerState stream, History history, LinkFinder finder, TrackerOptions options, ITrackerSink sink)
    {
        (_state, _stream, _history, _finder, _catalogue) = (stream.Lock!, stream, history, finder, options.Search.Catalogue);
        _guard = _state.Terms.Segment.Outermost.Link.Chain.Frames is { } format
            ? new FrameGuard(_state, format, history, sink)
            : new CheckGuard(_state, history, options, sink);
        _inner = new InnerWatch(_state, stream, history, options);
        _feed = new OutputFeed(_state.Terms.Segment, _state.Feed, options, sink);
    }

    public Segment Segment =>
        _state.Terms.Segment with { ErrorRate = _guard.ErrorRate, Log10FalseAlarm = _guard.Log10FalseAlarm, Outputs = _state.Feed.Counts };

    public double RecentErrorRate => _guard.RecentErrorRate;

    public bool HoldsOutput => _inner.HoldsOutput;

    /// <summary>The input position that the decisions so far have needed.</summary>
    public long Position => Math.Max(_guard.Position, _state.Inner.Looked);

    public long EarliestNeeded =>
        Math.Max(_state.Terms.Floor, Math.Min(Math.Min(_guard.EarliestNeeded, _feed.EarliestNeeded), _inner.EarliestNeeded(_finder.HistoryLimit)));

    /// <summary>Goes through the history until it runs out, the link ends, or more layers are found.</summary>
    public (Ending? Ending, LockTerms? Refinement) Follow()
    {
        while (true)
        {
            long due = _inner.Due(_finder.HistoryLimit);
            var ending = _guard.Advance(Math.Min(due, _history.End), _finder);
            if (!HoldsOutput)
            {
                _feed.Release(_history, _guard.SurePosition);
            }

            if (ending is not null || due > _history.End)
            {
                return (ending, null);
            }

            var turn = _inner.IsSettled ? (Review(), null) : ((Ending?)null, Look(_guard.SurePosition, atEnd: false));
            if (turn != default)
            {
                return turn;
            }
        }
    }

    /// <summary>Where the link ends if the input stops here.</summary>
    public long EndOfInput() => _guard.EndOfInput();

    /// <summary>Looks for more layers up to a position, if the chain has yet to settle.</summary>
    public LockTerms? Look(long until, bool atEnd)
    {
        bool opening = _inner.IsOpening;
        if (_inner.Open(until, _finder.HistoryLimit, atEnd, _finder.IsHostCrowded, _finder.Parallelism) is { } layers)
        {
            return With(layers);
        }

        if (!opening || _inner.OuterWord(until, _finder.IsHostCrowded, _finder.Parallelism) is not { } word)
        {
            return null;
        }

        _stream.Clock = Math.Max(_stream.Clock, Position);
        _stream.Forget(_state.Terms.Segment.Link.Chain);
        return _finder.Begin(word) with { Refines = true };
    }

    public Peeling? TakeJob(bool spare) => _inner.TakeJob(spare);

    public LockTerms? Accept(Peeling job, Layer found) => _inner.Accept(job, found) is { } layers ? With(layers) : null;

    /// <summary>Gives the rest of the output and returns the finished segment.</summary>
    public Segment Close(long end)
    {
        _feed.Release(_history, end, last: true);
        return Segment with { End = end };
    }

    private LockTerms With(Layer layers) => _state.Terms with { Segment = Segment.With(layers, _catalogue) with { Outputs = default }, Refines = true };

    // Other inner layers begin a new segment, whose own opening then finds them.
    private Ending? Review()
    {
        if (_inner.Review(_guard.SurePosition, _finder.HistoryLimit, _finder.Parallelism) is not { } found)
        {
            return null;
        }

        var own = _state.Terms.Segment.Outermost.All;
        bool fewer = found.All.Count < own.Count && found.All.Index().All(layer => layer.Item.Link == own[layer.Index].Link);
        _stream.Remember(found.Flatten().Link.Chain);
        return new Ending(Math.Max(_state.Terms.Segment.Start + 1, _guard.SurePosition), _guard.Here()) { LostInnerLayers = fewer };
    }
}
