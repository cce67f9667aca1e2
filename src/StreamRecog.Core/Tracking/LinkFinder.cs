using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Published;
using StreamRecog.Recognition;
using StreamRecog.Stages.Framing;

namespace StreamRecog.Tracking;

/// <summary>The searching half of a tracker: it runs the searches that are due on the history, and dates what they find.</summary>
internal sealed class LinkFinder(TrackerState state, History history, TrackerOptions options, ITrackerSink sink, Action<PeriodFinding> onPeriod)
{
    // Fewer new bits than this are not worth a search of their own.
    private const int FewestNewBits = 128;

    private readonly ParallelOptions _thisThread = new() { CancellationToken = options.Cancellation, MaxDegreeOfParallelism = 1 };
    private readonly ParallelOptions _allCores = new()
    {
        CancellationToken = options.Cancellation,
        MaxDegreeOfParallelism = Environment.ProcessorCount,
    };

    public int HistoryLimit { get; set; } = options.HistoryBits;

    public bool IsHostCrowded { get => field && options.BackgroundSearch; set; }

    /// <summary>
    /// The threads for a look inside a link. A host that runs searches itself has no others to lend. After a cancellation
    /// one short look is still allowed, so that the output that waits for it is not lost.
    /// </summary>
    public ParallelOptions Parallelism =>
        options.Cancellation.IsCancellationRequested ? new() { MaxDegreeOfParallelism = 1 } : options.BackgroundSearch ? _thisThread : _allCores;

    private SearchSchedule Schedule => state.Schedule;

    private Effort Effort => options.Search.Effort;

    // The outermost layers of the known chains.
    private Chain[] Known => [.. state.Known.Select(chain => chain.Layers[0])
        .Where(layer => !options.FixedChains || options.Chains.Any(link => link.Chain.Layers[0].Equals(layer)))
        .Union(options.Chains.Select(link => link.Chain.Layers[0]))];

    /// <summary>Runs the searches that the bits so far have made due, until one finds a link.</summary>
    public LockTerms? RunDue()
    {
        if (options.FixedChains && options.Chains.FirstOrDefault(link => !link.Chain.IsObservable) is { } trusted)
        {
            return history.End > state.Floor ? OnTrust(trusted) : null;
        }

        while (NextDue() is var (depth, due) && due <= history.End)
        {
            state.Clock = Math.Max(state.Clock, due);
            state.GiveUpBefore(due - HistoryLimit);
            Schedule.Done(depth, due);
            if ((Run(depth, due) ?? (depth == SearchDepth.Glance && Schedule.IsBurstLookDue ? FindBurst(due) : null)) is { } sighting)
            {
                return Date(sighting);
            }
        }

        return null;
    }

    /// <summary>The input stops here: searches what no search has seen.</summary>
    public LockTerms? RunLast()
    {
        long end = history.End;
        bool inline = !options.BackgroundSearch, lastChance = Schedule.OwesFullSurvey(end, state.Last is null);
        var sighting = (end > Schedule.Glanced ? Run(SearchDepth.Glance, end) : null)
            ?? FindBurst(end)
            ?? (inline && end - Schedule.Probed >= FewestNewBits ? Run(SearchDepth.Probe, end) : null)
            ?? (inline && (Schedule.IsWorthSurveying(end) || lastChance) ? Run(SearchDepth.Survey, end, lastChance) : null);
        return sighting is null ? null : Date(sighting);
    }

    /// <summary>The search that a host should run now, if any. With spare time it need not wait for the schedule.</summary>
    public WindowSearch? TakeSearch(bool spare)
    {
        long end = history.End, unsurveyed = end - Schedule.Surveyed;
        SearchDepth? depth =
            Schedule.Due(SearchDepth.Survey, Effort) <= end ? SearchDepth.Survey
            : Schedule.Due(SearchDepth.Probe, Effort) <= end ? SearchDepth.Probe
            : !spare ? null
            : end - Schedule.Probed >= 4 * FewestNewBits ? SearchDepth.Probe
            : unsurveyed >= Math.Clamp((Schedule.Surveyed - Schedule.Origin) / 4, 1024, 1 << 15) ? SearchDepth.Survey
            : null;
        if (depth is null)
        {
            return null;
        }

        Schedule.Done(depth.Value, end);
        return Prepare(depth.Value, end) with { MostCost = spare ? int.MaxValue : Schedule.MostCost() };
    }

    /// <summary>Looks for the known chains alone between two positions.</summary>
    public Sighting? FindKnown(long from, long to) => Prepare(SearchDepth.Probe, from, to, Known, blind: false).Run(_thisThread);

    /// <summary>Finds where a link began. If another lies unnoticed before it, that one is returned, to be dealt with first.</summary>
    public LockTerms Date(Sighting sighting)
    {
        if (state.BitOrderReversed is null)
        {
            SettleBitOrder(sighting.BitOrderReversed);
        }

        var terms = Begin(sighting);
        while (LookBack(terms.Segment, state.Remember(terms.Segment.Link.Chain)) is { } earlier)
        {
            terms = Begin(earlier);
        }

        return terms;
    }

    /// <summary>The terms of a link with nothing to be looked for before it.</summary>
    public LockTerms Begin(Sighting sighting)
    {
        var input = history.Between(state.Floor, state.Clock);
        var format = sighting.Link.Chain.Frames;
        if (format is not null)
        {
            sighting = FrameVerifier.Earliest(input, sighting);
        }

        var (index, start) = format is null
            ? Edges.Start(input, sighting, options.FixedChains)
            : (sighting.From, Math.Max(state.Floor, sighting.Link.Offset + sighting.From - format.Reach));
        var segment = Named(new Segment(start, null, sighting.Link, sighting.ErrorRate, sighting.Log10FalseAlarm) { RunnersUp = sighting.RunnersUp });
        return new LockTerms(segment, state.Floor, index, Math.Max(index, sighting.From), sighting.Level, sighting.Log10Hypotheses, history.Reversed);
    }

    public void SettleBitOrder(bool reversed)
    {
        state.BitOrderReversed = reversed;
        if (reversed && !history.Reversed)
        {
            history.ReverseBitOrder();
        }
    }

    private (SearchDepth Depth, long Due) NextDue()
    {
        var next = (Depth: SearchDepth.Glance, Due: Schedule.Due(SearchDepth.Glance, Effort));
        for (var depth = SearchDepth.Probe; depth <= SearchDepth.Survey && !options.BackgroundSearch; depth++)
        {
            next = Schedule.Due(depth, Effort) is var due && due < next.Due ? (depth, due) : next;
        }

        return next;
    }

    // Earlier bursts of a link may have been too weak to be found blind, and a weak link may have ended between surveys.
    private Sighting? LookBack(Segment found, bool chainIsNew)
    {
        int bits = WindowSearch.BitsToAlign(found.Link.Chain);
        for (long from = state.Floor; chainIsNew && found.Start - from >= SearchSchedule.GlanceStep / 2; from += bits / 2)
        {
            var glance = Prepare(SearchDepth.Glance, from, Math.Min(found.Start, from + bits), [found.Link.Chain], blind: false);
            if (glance.Run(_thisThread) is { } burst)
            {
                return burst;
            }
        }

        if (!options.Recording || found.Start - state.Floor < WindowSearch.GlanceBits || !Schedule.IsWorthSurveying(found.Start))
        {
            return null;
        }

        Schedule.Done(SearchDepth.Survey, found.Start);
        return Run(SearchDepth.Survey, found.Start, lookingBack: true);
    }

    private Sighting? Run(SearchDepth depth, long end, bool lastChance = false, bool lookingBack = false)
    {
        var search = Prepare(depth, end) with { IsLastChance = lastChance, MostCost = lastChance ? int.MaxValue : Schedule.MostCost() };
        using var scope = depth == SearchDepth.Glance ? null : sink.OnSearch(depth, search.Start, end);
        var sighting = search.Run(depth == SearchDepth.Glance ? _thisThread : _allCores);

        // A search that looks back from a link runs before that link is announced, and must not put a period in between.
        if (sighting is null && !lookingBack && search.FindPeriod(_allCores) is { } period)
        {
            onPeriod(period);
        }

        return sighting;
    }

    private WindowSearch Prepare(SearchDepth depth, long end)
    {
        // A chain that needs a long window is glanced at as often as that window is half renewed.
        long glances = (end - Schedule.Origin) / SearchSchedule.GlanceStep;
        var known = Array.FindAll(Known, chain => depth != SearchDepth.Glance || glances % (WindowSearch.BitsToAlign(chain) / WindowSearch.GlanceBits) == 0);
        int bits = known.Aggregate(SearchSchedule.WindowBits(depth, Effort), (most, chain) => Math.Max(most, WindowSearch.BitsToAlign(chain)));
        return Prepare(depth, Math.Max(state.Floor, end - bits), end, known, !options.FixedChains);
    }

    private WindowSearch Prepare(SearchDepth depth, long from, long to, Chain[] known, bool blind)
    {
        var window = history.Between(from, to);
        return new WindowSearch(depth, window.Start, window.Values.ToArray(), known, blind ? options.Search : null, state.BitOrderReversed is null);
    }

    // A lone frame is shorter than the gaps between surveys, and longer than a glance.
    private Sighting? FindBurst(long end)
    {
        long from = Math.Max(state.Floor, end - SearchSchedule.BurstLookBits);
        return options.FixedChains ? null
            : (Prepare(SearchDepth.Glance, from, end, [], blind: true) with { OwnSteps = Recognisers.ForBursts(options.Search) }).Run(_thisThread);
    }

    private LockTerms OnTrust(Link told)
    {
        state.Clock = Math.Max(state.Clock, state.Floor + 1);
        var link = told with { Chain = told.Chain.Layers[0], Offset = told.Offset % told.Chain.Layers[0].Period };
        long index = state.Floor - link.Offset;
        return new LockTerms(Named(new Segment(state.Floor, null, link, 0, 0)), state.Floor, index, index, new Level(NoWitness.Trust, 1), 0, history.Reversed);
    }

    private Segment Named(Segment segment) => segment.With(segment.Outermost, options.Search.Catalogue);
}
