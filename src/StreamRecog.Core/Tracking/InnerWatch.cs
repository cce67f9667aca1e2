using System.Diagnostics.CodeAnalysis;
using StreamRecog.Chains;
using StreamRecog.Recognition;

namespace StreamRecog.Tracking;

/// <summary>What an <see cref="InnerWatch"/> remembers.</summary>
internal sealed class InnerState
{
    public InnerPhase Phase { get; set; }

    /// <summary>The input position of the last look, or of the segment's start.</summary>
    public long Looked { get; set; }

    /// <summary>Whether the host has asked for output although the chain has not settled.</summary>
    public bool Released { get; set; }

    /// <summary>Whether the chain had to settle before the host's search, which then looks at the latest bits instead.</summary>
    public bool SearchIsOwed { get; set; }

    /// <summary>The successive reviews at which an inner layer did not show.</summary>
    public int Strikes { get; set; }
}

/// <summary>Finds the layers inside a segment's outermost one, and later checks that they still hold.</summary>
internal sealed class InnerWatch
{
    private const int MostStrikes = 4;

    // The costs of the costliest steps. Costly ones need many payload bits to find anything.
    private const int Slight = 12;
    private const int Cheap = Peeling.Cheap;
    private const int Costly = 345;
    private const int FewPayloadBits = 1 << 13;
    private const int ManyPayloadBits = 1 << 16;
    private const int OwedBits = 1 << 18;

    private readonly Segment _segment;
    private readonly InnerState _state;
    private readonly TrackerState _stream;
    private readonly History _history;
    private readonly TrackerOptions _options;
    private Link[] _hints;
    private InnerSchedule _schedule;
    private long _jobTakenAt;

    public InnerWatch(LockState state, TrackerState stream, History history, TrackerOptions options)
    {
        (_segment, _state, _stream, _history, _options) = (state.Terms.Segment, state.Inner, stream, history, options);
        _state.Looked = Math.Max(_state.Looked, _segment.Start);
        ReadHints();
        bool nothingToExpect = !_schedule.ExpectsMore && (!IsBlind || stream.Settled.Contains(_segment.Link.Chain));
        if (nothingToExpect || IsFinal)
        {
            _state.Phase = InnerPhase.Settled;
        }
    }

    public bool IsOpening => _state.Phase == InnerPhase.Opening;

    public bool IsSettled => _state.Phase == InnerPhase.Settled;

    /// <summary>Whether output waits for the chain to settle.</summary>
    public bool HoldsOutput => _state is { Phase: InnerPhase.Opening, Released: false };

    private Layer Layers => _segment.Outermost;

    private bool IsBlind => _schedule.IsBlind;

    private bool IsFinal => IsBlind && Peeling.IsFinal(Layers, _options.Search);

    private bool ExpectsNoMore => Layers.Inner is not null && (IsFinal || Array.TrueForAll(_hints, hint => hint.Chain.Layers.Count <= Layers.All.Count));

    /// <summary>The input position of the next look.</summary>
    public long Due(int historyLimit) => _segment.Start + _schedule.Due(_state.Phase, _state.Looked - _segment.Start, historyLimit) ?? long.MaxValue;

    public long EarliestNeeded(int historyLimit) => !IsSettled ? _segment.Start
        : Math.Min(Due(historyLimit) - _schedule.ReviewBits, _state.SearchIsOwed ? _history.End - Math.Min(historyLimit, OwedBits) : long.MaxValue);

    /// <summary>Looks at the segment up to a position, at a time that is due or at its end. Gives other layers if it finds some.</summary>
    public Layer? Open(long until, int historyLimit, bool atEnd, bool hostIsCrowded, ParallelOptions parallelism)
    {
        long due = atEnd ? until : Due(historyLimit);
        bool last = atEnd || due - _segment.Start >= _schedule.OpeningBits(historyLimit), opening = IsOpening;
        var scope = opening ? _schedule.ScopeOf(due - _segment.Start, atEnd, hostIsCrowded) : LookScope.Nothing;
        int cost = scope == LookScope.Full ? CostOf(until, full: last && !_options.Cancellation.IsCancellationRequested) : Slight;
        var found = scope == LookScope.Nothing
            ? null
            : Deeper((Prepare(_segment.Start, until, cost, last) with { OnlyKnownFrames = scope == LookScope.KnownFrames }).Run(parallelism));
        _state.SearchIsOwed = _state.Phase == InnerPhase.JobDue;
        bool goesOn = !last
            || (!atEnd && found is not null && _schedule.BitsForWhatFollows(found).Any(bits => bits > due - _segment.Start && bits <= historyLimit));
        (_state.Looked, _state.Phase) = (due, !opening ? InnerPhase.Settled : goesOn ? InnerPhase.Opening : End(found ?? Layers, cost, until));
        return found;
    }

    /// <summary>A sync word outside the segment's code, looked for after a look that has found nothing inside it.</summary>
    public Sighting? OuterWord(long until, bool hostIsCrowded, ParallelOptions parallelism)
    {
        long from = hostIsCrowded ? Math.Max(_segment.Start, until - (InnerSchedule.CrowdedLook / 2)) : _segment.Start;
        return IsBlind && Layers.Inner is null && until - from >= FewPayloadBits && !(_options.BackgroundSearch && IsOpening)
            ? OuterWordSearch.Run(Layers.Link, _history.Between(from, until), _options.Search, isLastChance: !IsOpening, parallelism)
            : null;
    }

    /// <summary>The blind search for a host to run beside the tracker: after the last look and, if it has time to spare, after the others.</summary>
    public Peeling? TakeJob(bool spare)
    {
        bool early = spare && IsBlind && IsOpening && _options.BackgroundSearch && _state.Looked - _segment.Start >= 2 * FewPayloadBits;
        if (!(early || _state.Phase == InnerPhase.JobDue || _state.SearchIsOwed) || _jobTakenAt == _state.Looked)
        {
            return null;
        }

        _jobTakenAt = _state.Looked;
        var (from, until) = IsSettled ? (_history.End - OwedBits, _history.End) : (_segment.Start, _state.Looked);
        return Prepare(from, until, CostOf(until, full: true), last: !early);
    }

    /// <summary>Takes a job's result, and gives it back if it is news for this segment.</summary>
    public Layer? Accept(Peeling job, Layer found)
    {
        var deeper = Deeper(found);
        if (_state.SearchIsOwed && job.Current == Layers && job.Start >= _segment.Start)
        {
            // The segment's start has gone, so a review will end it, and the next one has the deeper chain from its start.
            _state.SearchIsOwed = !job.IsLastChance && deeper is null;
            if (deeper is not null)
            {
                _stream.Remember(deeper.Flatten().Link.Chain);
                _state.Looked = Math.Max(_state.Looked, _history.End);
                ReadHints();
            }
        }

        if (IsSettled || job.Current != Layers || job.Start != _segment.Start)
        {
            return null;
        }

        _state.Phase = job.IsLastChance ? End(deeper ?? Layers, Math.Min(Costly, job.MostCost), _state.Looked) : _state.Phase;
        return deeper;
    }

    /// <summary>Checks the inner layers. Gives other ones, perhaps fewer, if the segment must end for them.</summary>
    public Layer? Review(long until, int historyLimit, ParallelOptions parallelism)
    {
        _state.Looked = Due(historyLimit);
        bool lastStrike = _state.Strikes == MostStrikes - 1;
        var review = Prepare(_state.Looked - _schedule.ReviewBits, until, lastStrike ? Cheap : _schedule.ExpectsInner ? 0 : Slight, last: false);
        var found = ExpectsNoMore && !lastStrike && review.AllShow() ? Layers : (review with { IsReview = true, Settled = [] }).Run(parallelism);
        var missing = Layers.All.ElementAtOrDefault(found.All.Count)?.Link.Chain;
        _state.Strikes = missing is null || lastStrike ? 0 : _state.Strikes + 1;

        // Frames may pause for any time, and what was told stays.
        return Deeper(found) ?? (lastStrike && missing is { Frames: null } && IsBlind ? found : null);
    }

    [MemberNotNull(nameof(_hints), nameof(_schedule))]
    private void ReadHints()
    {
        _hints = [.. _options.FixedChains ? [] : _stream.Known.Select(chain => new Link(chain)), .. _options.Chains];
        _schedule = new InnerSchedule(Layers, _hints, _options);
    }

    private InnerPhase End(Layer layers, int cost, long until)
    {
        if (cost == Costly)
        {
            _stream.Settle(layers.Flatten().Link.Chain);
        }

        return IsBlind && cost < CostOf(until, full: true) ? InnerPhase.JobDue : InnerPhase.Settled;
    }

    private int CostOf(long until, bool full) => ((until - _segment.Start) * Layers.Link.Chain.Rate) switch
    {
        < FewPayloadBits => Slight,
        >= ManyPayloadBits when full => Costly,
        _ => Cheap,
    };

    // Fewer layers only mean that the inner ones did not show this time.
    private Layer? Deeper(Layer found) =>
        found.All.Select(layer => layer.Link).SequenceEqual(Layers.All.Take(found.All.Count).Select(layer => layer.Link)) ? null : found;

    private Peeling Prepare(long from, long until, int cost, bool last)
    {
        var window = _history.Between(Math.Max(from, _segment.Start), until);
        return new Peeling(Layers, window.Start, window.Values.ToArray(), _hints, IsBlind ? _options.Search : null)
        {
            MostCost = cost == Costly && _options.Search.Effort == Effort.Deep ? int.MaxValue : cost,
            IsLastChance = last,
            Settled = [.. _stream.Settled],
        };
    }
}
