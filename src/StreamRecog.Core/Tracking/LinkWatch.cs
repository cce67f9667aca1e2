using System.Runtime.CompilerServices;
using StreamRecog.Bits;
using StreamRecog.Detection;
using StreamRecog.Stages;

namespace StreamRecog.Tracking;

/// <summary>Why a watch has stopped going through the input.</summary>
internal enum WatchOutcome
{
    NeedsBits,

    /// <summary>The checks have been failing.</summary>
    Alarm,

    /// <summary>The checks hold, but perhaps only some of them, as after a small slip within a block interleaver.</summary>
    ReviewDue,

    /// <summary>A word of an adaptive link has failed, and may be one of another code.</summary>
    WordFailed,
}

/// <summary>Follows a locked link cell by cell, and keeps its level and error rate current.</summary>
internal sealed class LinkWatch(LinkView view, LockTerms terms, WatchState state, long idleHoldBits, ITrackerSink sink)
{
    private const int Batch = 128;
    private const double DipAlarm = 4;
    private const int CellsAReport = 8;
    private const int MinCellsRemembered = 128;

    // Reviews are costly, so where a slip would move the level, a link whose level stays is reviewed ever more rarely.
    private const int MaxDoublings = 8;
    private const double MovedDeviations = 4;
    private const int MinCellsCompared = 24;

    private readonly Skimming? _skimming = Skimming.For(view);
    private readonly bool _reviewed = view.Detector.CanHoldInPart || !view.Reordering.KeepsOrder;
    private double _slope;

    public bool IsAdaptive { get; init; }

    /// <summary>The input position that the cells scored so far have needed.</summary>
    public long Position => view.EndOf(state.Next + view.Detector.Reach);

    /// <summary>The input up to here belongs to the link for sure. One cell stays back, since the end may lie within it.</summary>
    public long SurePosition => view.EndOf(state.Confirmed - view.CellBits);

    /// <summary>The fewest indices that a review looks at; it may take four times as many.</summary>
    public int ReviewBits { get; } = Math.Max(2048, 6 * terms.Segment.Innermost.Link.Chain.Period);

    private long ComparisonBits => Math.Max(1 << 17, 2L * ReviewBits);

    public long EarliestNeeded
    {
        get
        {
            long reviewed = _reviewed ? Math.Min(state.SuspectSince ?? state.Next, state.Next - (4L * ReviewBits)) : state.Next;
            return view.StartOf(Math.Min(state.Confirmed, reviewed) - view.CellBits - LinkView.IdleLag);
        }
    }

    public double ErrorRate => ErrorRateOf(state.Total);

    public double RecentErrorRate => ErrorRateOf(state.Recent);

    public double Log10FalseAlarm => Math.Min(
        terms.Segment.Log10FalseAlarm,
        FalseAlarm.Log10((1 - terms.PayloadShare) * state.Total.Evidence / Math.Sqrt(Math.Max(1, state.Total.Cells)), terms.Log10Hypotheses));

    private bool MaySkim
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _skimming is not null && state.Total.Cells >= _skimming.After && state.Level.Mean >= _skimming.MinLevel;
    }

    private bool Skims => state.Cusum == 0 && MaySkim;

    /// <summary>Scores the cells that the input holds. Unless it has ended, a few may wait to be skimmed together.</summary>
    public WatchOutcome Advance(Stretch input, bool ended = false)
    {
        Span<CellScore> cells = stackalloc CellScore[Batch];
        Span<bool> idle = stackalloc bool[Batch];
        _slope = state.Level.Slope;
        for (long last = view.LastIndexBefore(input.End); (int)Math.Min(Batch, (last - state.Next) / view.CellBits) is > 0 and int size;)
        {
            bool skims = Skims && !ended;
            if (skims && size < _skimming!.Group)
            {
                break;
            }

            // Where skimming has only paused for a weak cell, most of a whole batch would be scored in vain.
            size = skims ? Skim(_skimming!, input, cells, idle)
                : Score(input, state.Next, cells[..(MaySkim && state.Cusum < Cusum.Slight ? Math.Min(size, _skimming!.Tested) : size)], idle);
            for (int cell = 0; cell < size && (skims || ended || !Skims); cell++)
            {
                if (Take(cells[cell], idle[cell]) is not WatchOutcome.NeedsBits and var outcome)
                {
                    return outcome;
                }
            }
        }

        return WatchOutcome.NeedsBits;
    }

    /// <summary>Waits for the bits of a first review. A lock that was made on few bits may be at a neighbouring alignment.</summary>
    public void PutOffReview()
    {
        Reviewed(null, rivalShare: 1);
        state.NextReview = terms.FirstIndex + ReviewBits;
    }

    /// <summary>Notes a review's result. A link that is suspect, or behind a rival, is looked at again as soon as there are new bits enough.</summary>
    /// <param name="suspectSince">Where the first of successive failed reviews began.</param>
    /// <param name="rivalShare">The share of the evidence that the next best alignment has, and that a slip could leave.</param>
    public void Reviewed(long? suspectSince, double rivalShare)
    {
        double deviation = Math.Sqrt(2 * state.Level.Variance / Math.Max(MinCellsCompared, ComparisonBits / view.CellBits));
        bool slipWouldShow = (1 - rivalShare) * state.Level.Mean > 2 * MovedDeviations * deviation;
        (state.Dip, state.DipStart, state.SuspectSince) = (0, state.Next, suspectSince);
        state.ReviewsPassed = suspectSince is null && slipWouldShow ? Math.Min(MaxDoublings + 1, state.ReviewsPassed + 1) : 0;
        state.NextReview = state.Next + (suspectSince is null && rivalShare <= 1 ? ComparisonBits << Math.Max(0, state.ReviewsPassed - 1) : ReviewBits);
        state.BeforeReview = state.SinceComparison.Cells >= MinCellsCompared ? state.SinceComparison : state.BeforeReview;
        (state.SinceComparison, state.NextComparison) = (default, state.Next + ComparisonBits);
    }

    // Returns the count of cells to take.
    private int Skim(Skimming skimming, Stretch input, Span<CellScore> cells, Span<bool> idle)
    {
        int tested = skimming.Tested, weight = skimming.Group / tested;
        long firstTested = state.Next + ((long)(skimming.Group - tested) * view.CellBits);
        Score(input, firstTested, cells[..tested], idle);
        for (int at = 0; at < tested; at++)
        {
            if (idle[at] || cells[at].Evidence <= state.Level.Mean / 2)
            {
                return Score(input, state.Next, cells[..skimming.Group], idle);
            }

            // Bad groups are tested whole, so without this they would weigh too much in the error rate.
            cells[at] = new CellScore(cells[at].Evidence, weight * cells[at].Balance, weight * cells[at].Tests);
        }

        state.Next = firstTested;
        return tested;
    }

    private int Score(Stretch input, long firstIndex, Span<CellScore> cells, Span<bool> idle)
    {
        view.Score(input, firstIndex, view.CellBits, cells, idle[..cells.Length]);
        return cells.Length;
    }

    private static bool Differ(CellSums a, CellSums b)
    {
        double gap = (a.Evidence / a.Cells) - (b.Evidence / b.Cells);
        double scatter = a.Squares - (a.Evidence * a.Evidence / a.Cells) + b.Squares - (b.Evidence * b.Evidence / b.Cells);

        // The floor keeps rounding from counting on a clean link, whose cells all score alike.
        return gap * gap > 1e-6 + (MovedDeviations * MovedDeviations * Math.Max(0, scatter) / (a.Cells * b.Cells));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WatchOutcome Take(CellScore cell, bool idle)
    {
        var level = state.Level;
        state.Cusum = state.Next < state.TrustedUntil ? 0 : Cusum.After(state.Cusum, level.LogOdds(cell.Evidence, _slope), idle && idleHoldBits > 0);
        state.Next += view.CellBits;
        if (!idle && cell.Tests > 0)
        {
            state.Unconfirmed += CellSums.Of(cell);
        }

        if (state.Cusum == 0)
        {
            Confirm();
        }
        else if (state.Cusum >= Cusum.Alarm)
        {
            return WatchOutcome.Alarm;
        }
        else if (idle && cell.Evidence > level.Mean / 2)
        {
            state.Confirmed = Math.Max(state.Confirmed, state.Next - (idleHoldBits / view.CellBits * view.CellBits));
        }

        if (IsAdaptive && !idle && cell.Evidence < level.Mean / 2)
        {
            return WatchOutcome.WordFailed;
        }

        if (!_reviewed || idle)
        {
            return WatchOutcome.NeedsBits;
        }

        // Noise reaches a dip of s once in e^s tries, so its false alarms thin out as the routine reviews do. The dip stops
        // just above the alarm, so that a burst from which the link recovers is soon forgotten.
        double alarm = DipAlarm + (0.7 * state.ReviewsPassed), fall = 0.2 * level.Mean / level.Variance * ((0.9 * level.Mean) - cell.Evidence);
        state.Dip = double.MinNative(alarm + 1, double.MaxNative(0, state.Dip + fall));
        state.DipStart = state.Dip == 0 ? state.Next : state.DipStart;
        if (state.Next >= state.NextComparison)
        {
            Compare();
        }

        bool dipped = state.Dip >= alarm && state.Next - state.DipStart >= ReviewBits;
        bool due = dipped || state.Next >= state.NextReview;
        return due && state.Cusum < Cusum.Slight ? WatchOutcome.ReviewDue : WatchOutcome.NeedsBits;
    }

    // Over so many cells a loss of a few checks shows, which is too small for a dip.
    private void Compare()
    {
        state.NextComparison = state.Next + ComparisonBits;
        if (state.SinceComparison.Cells < MinCellsCompared)
        {
            return;
        }

        if (state.BeforeReview.Cells == 0 || Differ(state.BeforeReview, state.SinceComparison))
        {
            state.NextReview = state.Next;
        }
        else if (state.Next < state.NextReview)
        {
            state.SinceComparison = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Confirm()
    {
        state.Total += state.Unconfirmed;
        state.Unreported += state.Unconfirmed;
        (state.Confirmed, state.Unconfirmed) = (state.Next, default);
        if (state.Unreported.Cells >= CellsAReport)
        {
            Report();
        }
    }

    private void Report()
    {
        // A weak link needs many cells to show its level, and a strong one can follow a fade sooner.
        var (level, added) = (state.Level, state.Unreported);
        double remembered = Math.Max(MinCellsRemembered, 400 * level.Variance / (level.Mean * level.Mean));
        state.Recent = (state.Recent * (remembered / (remembered + added.Cells))) + added;
        if (state.Recent.Cells >= remembered / 4)
        {
            var recent = state.Recent.Level;
            state.Level = recent with { Mean = Math.Max(recent.Mean, 0.6 * Math.Min(1, terms.Level.Mean)) };
            _slope = state.Level.Slope;
        }

        sink.OnChecks(view.Offset + state.ReportedUntil, view.Offset + state.Next, (1 + (added.Balance / added.Tests)) / 2);

        // A long report ends a spell of cusum, which says nothing of the steady level.
        state.SinceComparison += added.Cells < 2 * CellsAReport ? added : default;
        (state.ReportedUntil, state.Unreported) = (state.Next, default);
    }

    // Until the watch has seen some cells of its own, the search's estimate is the better one.
    private double ErrorRateOf(CellSums sums) =>
        sums.Cells < CellsAReport ? terms.Segment.ErrorRate : view.Detector.ErrorRate(sums.Balance / sums.Tests);
}
