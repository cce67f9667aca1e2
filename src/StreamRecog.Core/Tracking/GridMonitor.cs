using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Detection;
using StreamRecog.Features;
using StreamRecog.Stages;

namespace StreamRecog.Tracking;

/// <summary>Monitors a layer on a grid by its detector, and tells a fade from a slip from a bad patch.</summary>
internal sealed class GridMonitor : ILinkMonitor
{
    // A recording can wait long to see whether a link goes on after an idle run. A live stream should not.
    private const int IdleHoldInRecording = 1 << 20;
    private const int IdleHoldLive = 384;

    // By this many standard deviations another alignment must beat the present one.
    private const double DecisiveLead = 3;

    // A guard costs as much to build as a few reviews, which a short link would not repay.
    private const long ReviewsBeforeGuard = 3;

    private readonly LockState _state;
    private readonly History _history;
    private readonly LinkView _view;
    private readonly LinkWatch _watch;
    private readonly AdaptiveLink? _adaptive;
    private readonly Lazy<SlipGuard?> _guard;

    public GridMonitor(LockState state, History history, TrackerOptions options, ITrackerSink sink)
    {
        (_state, _history, Link) = (state, history, state.Terms.Segment.Innermost.Link);
        _view = options.FixedChains && !Link.Chain.IsObservable ? new LinkView(InnerLayer.Trusted, Link.Offset) : new LinkView(Link);
        int idleHold = options.FixedChains ? 0 : options.Recording ? IdleHoldInRecording : IdleHoldLive;
        _adaptive = options.AdaptiveAround(Link);
        _guard = new(() => _view.Detector is IParityDetector parity ? SlipGuard.For(parity.Checks, _view.Reordering) : null);
        _watch = new LinkWatch(_view, state.Terms, state.Watch, idleHold, sink) { IsAdaptive = _adaptive is not null };
    }

    public long Position => _watch.Position;

    public long SurePosition => _watch.SurePosition;

    public long EarliestNeeded => _watch.EarliestNeeded - (Link.Chain.InnerLayer?.Reach ?? 0);

    public double ErrorRate => _watch.ErrorRate;

    public double RecentErrorRate => _watch.RecentErrorRate;

    public double Log10FalseAlarm => _watch.Log10FalseAlarm;

    private Link Link { get; }

    private WatchState Watch => _state.Watch;

    public Ending? Advance(long until, LinkFinder finder)
    {
        while (_watch.Advance(_history.Between(_state.Terms.Floor, until)) is not WatchOutcome.NeedsBits and var outcome)
        {
            var ending = outcome == WatchOutcome.ReviewDue ? Review() : Switched(Position) ?? (outcome == WatchOutcome.Alarm ? Investigate(finder) : null);
            if (ending is not null)
            {
                return ending;
            }
        }

        return null;
    }

    public long EndOfInput()
    {
        ScoreTheRest();
        if (Switched(_history.End) is { } switched)
        {
            return switched.Position;
        }

        if (Watch.Cusum >= Cusum.Slight && OutlastsFade() is { } until)
        {
            Watch.Trust(Watch.Level, until);
            ScoreTheRest();
        }

        return Watch.Cusum < Cusum.Slight ? _history.End : EndAt(Watch.Confirmed, _history.End);
    }

    public Candidate Here()
    {
        double hypotheses = _state.Terms.Log10Hypotheses;
        long index = _view.FirstIndexFrom(SurePosition);
        return new Candidate(Link, index, index, Watch.Level, FalseAlarm.Evidence(hypotheses - Log10FalseAlarm), RecentErrorRate, hypotheses);
    }

    private void ScoreTheRest()
    {
        while (_watch.Advance(_history.Between(_state.Terms.Floor, _history.End), ended: true) is WatchOutcome.ReviewDue or WatchOutcome.WordFailed)
        {
        }
    }

    // A burst of errors just before the end leaves the cusum no time to fall again. This is the index up to which the link
    // still stands out from noise there, unless it has slipped.
    private long? OutlastsFade()
    {
        var window = WindowFrom(Watch.Confirmed, _history.End);
        var cells = new CellScore[(Watch.Next - Watch.Confirmed) / _view.CellBits];
        _view.Score(new Stretch(window.Start, window.Fresh), Watch.Confirmed, _view.CellBits, cells);
        var run = StrongestRun.Of(cells);
        return run.Log10Chance <= FalseAlarm.Log10Limit && !HasLeadingRival(window) ? Watch.Confirmed + ((long)run.To * _view.CellBits) : null;
    }

    // A longer word of another code has come whole only some of this one's later.
    private Ending? Switched(long until)
    {
        long furthest = Watch.Next - Integers.RoundUp(_adaptive?.LongestWord ?? 0, _view.CellBits);
        long first = Math.Max(furthest, Math.Min(Watch.Confirmed, Watch.Next - _view.CellBits));
        for (long index = first; _adaptive is not null && index <= Watch.Next; index += _view.CellBits)
        {
            long start = _view.StartOf(index);
            if (start > _state.Terms.Segment.Start
                && _adaptive.From(_history.Between(start, until), start) is { } other && !other.Link.Chain.Equals(Link.Chain))
            {
                return new Ending(start, other);
            }
        }

        return null;
    }

    private Ending? Investigate(LinkFinder finder)
    {
        var candidate = finder.FindKnown(Math.Max(_state.Terms.Floor, _view.StartOf(Watch.Confirmed)), Position);
        if (candidate?.Link != Link || candidate.To <= Watch.Confirmed)
        {
            return new Ending(EndAt(Watch.Confirmed, Position), candidate?.Link == Link ? null : candidate);
        }

        // The same link is still there, only noisier.
        Watch.Trust(candidate.Level, candidate.To);
        return null;
    }

    private Ending? Review()
    {
        long from = Math.Clamp(Watch.DipStart, Watch.Next - (4L * _watch.ReviewBits), Watch.Next - _watch.ReviewBits);
        if (from < _state.Terms.FirstIndex)
        {
            _watch.PutOffReview();
            return null;
        }

        if (Watch.SuspectSince is null && RivalShareIfPlainlyAligned() is { } rivalShare)
        {
            _watch.Reviewed(null, rivalShare);
            return null;
        }

        from = Integers.RoundUp(from, _view.Detector.Period);
        var window = WindowFrom(from, Position);
        double own = _view.Evidence(window), rival = RivalEvidence(window);
        if (rival > own && Watch.SuspectSince is null && Misaligned(from) is { } ending)
        {
            return ending;
        }

        if (Leads(rival, own) && Successor(window) is { } best)
        {
            return new Ending(EndAt(Watch.SuspectSince ?? from, Position), best);
        }

        // A slip in the middle of the window also looks like a near miss, so only a second such review ends the link.
        var values = new sbyte[Watch.Next + _view.Detector.Reach - from];
        _view.Restore(new Stretch(window.Start, window.Fresh), from, values);
        bool holds = _view.Detector.HoldsThroughout(values, _view.Reordering, from);
        if (!holds && Watch.SuspectSince is { } since)
        {
            return new Ending(EndAt(since, Position), null);
        }

        _watch.Reviewed(holds ? null : from, own > 0 ? rival / own : 1);
        return null;
    }

    // Long words, or a guard's few checks, can confirm the alignment without a look at any other.
    private double? RivalShareIfPlainlyAligned()
    {
        if (_view.Detector.HasLongWords && _view.Detector.Confirms(RestoredFrom(Watch.Next - Integers.RoundDown(_watch.ReviewBits, _view.Detector.Period))))
        {
            return 1;
        }

        return Watch.Next - _state.Terms.FirstIndex >= ReviewsBeforeGuard * _watch.ReviewBits && _guard.Value is { } guard
            && guard.Confirms(RestoredFrom(Integers.RoundDown(Watch.Next - _watch.ReviewBits, guard.Period))) ? guard.RivalShare : null;
    }

    private sbyte[] RestoredFrom(long index)
    {
        var values = new sbyte[Watch.Next - index];
        _view.Restore(_history.Between(_state.Terms.Floor, Position), index, values);
        return values;
    }

    // Where errors come in bursts, a neighbouring alignment's small lead is decisive only over more bits than a review has.
    // If it was ahead before the review's too, there has been no slip, and it is the link's own.
    private Ending? Misaligned(long reviewedFrom)
    {
        long earliest = Math.Max(_state.Terms.FirstIndex, Watch.Next - (4L * _watch.ReviewBits));
        var (all, before) = (WindowFrom(earliest, Position), WindowFrom(earliest, _view.EndOf(Math.Max(earliest, reviewedFrom))));
        return HasLeadingRival(all) && Successor(all) is { } neighbour && new LinkView(neighbour.Link).Evidence(before) > _view.Evidence(before)
            ? new Ending(EndAt(earliest, Position), neighbour)
            : null;
    }

    private SearchWindow WindowFrom(long index, long until)
    {
        var stretch = _history.Between(Math.Max(_state.Terms.Floor, _view.StartOf(index)), until);
        return new SearchWindow(stretch.Start, stretch.Values.ToArray());
    }

    private Candidate? Successor(SearchWindow window) => Verifier.Align(window, Link.Chain, 1) is { } best && best.Link != Link ? best : null;

    private bool HasLeadingRival(SearchWindow window) => window.Length >= _view.Reordering.Span && Leads(RivalEvidence(window), _view.Evidence(window));

    // The most evidence for any other alignment.
    private double RivalEvidence(SearchWindow window) => _view.Detector.Align(Link.Chain.InnerLayer!.Unscrambled(window), _view.Reordering)
        .Select(fit => (fit.IsSure, Link: new Link(Link.Chain, Integers.Mod(window.Start + fit.Phase, Link.Chain.Period), fit.Inverted)))
        .Where(rival => rival.Link != Link)
        .Select(rival => rival.IsSure ? double.PositiveInfinity : new LinkView(rival.Link).Evidence(window))
        .Append(0)
        .Max();

    // Two alignments that share most of their checks share most of their noise too, so a small lead can be decisive.
    private bool Leads(double rival, double own) => (rival - own) * rival > 2 * DecisiveLead * DecisiveLead * Watch.Level.Variance;

    private long EndAt(long index, long known) =>
        Math.Max(_state.Terms.Segment.Start + 1, Edges.End(_view, _history.Between(_state.Terms.Floor, known), Watch.Level, index));
}
