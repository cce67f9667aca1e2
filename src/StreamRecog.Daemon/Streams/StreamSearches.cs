using StreamRecog.Daemon.Telemetry;
using StreamRecog.Formats;
using StreamRecog.Recognition;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// When one stream of a lasting daemon asks for a search thread. A stream that is up to date searches whatever is new, and rests in
/// between, the longer the longer nothing changes. One with a backlog waits for each search that is due, so that it does not race past a link unseen.
/// A locked stream asks when its tracker wants to look for further stages, and never waits for that.
/// </summary>
internal sealed class StreamSearches(StreamPlan plan, StreamTally tally, StreamInbox inbox, StreamServices services) : IDisposable
{
    /// <summary>A stream that is this far ahead of its last search has searches due often enough.</summary>
    private const int LeadBits = 1 << 15;

    /// <summary>Less than this is no backlog. A slow stream is never held up by a long search, which its acquisitions need not wait for.</summary>
    private const int BacklogBits = 8192;

    /// <summary>For so long a new signal goes first among a crowd: for its probes and its first survey.</summary>
    private const int NewSignalBits = 1 << 16;

    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(50);

    private readonly SearchRest _rest = new(services.Time);
    private readonly SearchThrift _thrift = new(services.Time);
    private SearchTurn? _turn;
    private long _askedAt;
    private bool _hasBacklog;

    /// <summary>The trace that the next search belongs to.</summary>
    public TraceHeaders? Trace { get; set; }

    private bool IsCrowded => services.Searches.IsCrowded;

    /// <summary>Asks for a turn if the stream wants one, and gives up one that it no longer wants.</summary>
    public void Tend(StreamEpoch epoch)
    {
        var segmentStart = epoch.Status()?.Segment?.Start;
        if (segmentStart is not null)
        {
            _rest.Forget();
        }

        if (_turn?.SegmentStart != segmentStart)
        {
            GiveUp();
        }

        if (_turn is null && epoch.IsSearching)
        {
            Ask(epoch);
        }
        else if (_turn is null && !services.Searches.HasDeeperTurn && epoch.TakeDeeperSearch(spare: services.Searches.IsEmpty) is { } job)
        {
            services.Searches.Add(_turn = new(plan.Id, _ => job, Trace, inbox.Wake) { SegmentStart = segmentStart });
        }

        if (IsCrowded && _turn is { MayYield: true, IsUrgent: false } && epoch.Steadiness() is { HasSignal: true, Bits: < NewSignalBits })
        {
            services.Searches.Hasten(_turn);
        }
    }

    /// <summary>The outcome of a turn that has ended. Null if none has, or if it had nothing to search.</summary>
    public SearchOutcome? Collect()
    {
        if (_turn is not { Done.IsCompleted: true } turn)
        {
            return null;
        }

        _turn = null;
        if (turn.Outcome is not null)
        {
            _rest.Note(turn.Duration);
            _thrift.Note(turn.Window.Depth == SearchDepth.Probe ? SearchSize.Probe : turn.Size, turn.Duration);
            tally.Logbook.NoteSearch(turn.Window.Depth, turn.Window.Bits);
        }

        return turn.Outcome;
    }

    /// <summary>Whether the chunk being read is part of a backlog, which lasts until the queue has run empty.</summary>
    public bool IsBacklog(InputChunk chunk, BitFormat format)
    {
        var isBacklog = _hasBacklog || inbox.Bytes >= ChunkPart.BytesOf(BacklogBits, format);
        _hasBacklog = isBacklog && inbox.Bytes > chunk.Payload.Length;
        return isBacklog && MayWait(chunk.QueuedAt);
    }

    /// <summary>The outcome of the next search that is due on the bits read so far, or null when more may be read.</summary>
    /// <param name="epoch">The stream's epoch.</param>
    /// <param name="queuedAt">The timestamp from which the next bits have been waiting.</param>
    /// <param name="beforeBreak">Whether the history is about to be given up, so that all of it is worth a search.</param>
    public async ValueTask<SearchOutcome?> NextOverdueAsync(StreamEpoch epoch, long queuedAt, bool beforeBreak)
    {
        // A crowd that waited for searches of its noise would never catch up again.
        while (!(IsCrowded && epoch.HasOnlyNoise) && epoch.IsSearching && MayWait(queuedAt))
        {
            if (Collect() is { } outcome)
            {
                return outcome;
            }

            // The segment of the one has ended. The other may take long, and the backlog's own searches cover its bits.
            if (_turn is { SegmentStart: not null } || (_turn is { IsSpare: true } && !beforeBreak))
            {
                GiveUp();
            }

            if (_turn is null)
            {
                if (epoch.TakeSearch(spare: beforeBreak) is not { } job)
                {
                    break;
                }

                _askedAt = epoch.Cursor.Position;
                services.Searches.Add(_turn = new(plan.Id, _ => job, Trace, inbox.Wake));
                tally.Logbook.Inspect(epoch); // no round is made while it waits
            }

            // It holds up a partition, and the turns of the crowd's noise hold up nothing.
            if (IsCrowded && !_turn.IsUrgent)
            {
                services.Searches.Hasten(_turn);
            }

            await _turn.Done.WaitAsync(PollTime, services.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            plan.Abandoned.ThrowIfCancellationRequested();
            tally.NoteRound();
        }

        return null;
    }

    /// <summary>Gives up the present turn, as when its epoch has ended.</summary>
    public void Dispose()
    {
        GiveUp();
        _askedAt = 0;
    }

    private void GiveUp()
    {
        _turn?.Dispose();
        _turn = null;
    }

    private bool HasRunAhead(StreamEpoch epoch) => epoch.Cursor.Position - _askedAt >= LeadBits;

    // With patience, waiting must not fill the queue either. At a stop, input that nobody will read again has to be drained in time.
    private bool MayWait(long queuedAt) =>
        (plan.Patience is not { } patience || (services.Time.GetElapsedTime(queuedAt) < patience && !inbox.IsCrowded))
        && (plan.IsStored || !services.Shutdown.Stopping.IsCancellationRequested);

    private void Ask(StreamEpoch epoch)
    {
        var (since, bits, hasSignal) = epoch.Steadiness();
        var allowed = _thrift.Allowance(since, bits, hasSignal);
        var spare = inbox.IsEmpty && !HasRunAhead(epoch) && (allowed is not null || _rest.IsOver);
        SearchJob? Take(SearchTurn turn)
        {
            var earned = epoch.TakeEarnedSearch(allowed ?? SearchSize.None, spare);
            turn.Size = earned?.Size ?? SearchSize.None;
            return earned?.Job ?? (allowed is null ? epoch.TakeSearch(spare) : null);
        }

        _askedAt = epoch.Cursor.Position;
        services.Searches.Add(_turn = new(plan.Id, Take, Trace, inbox.Wake) { IsSpare = spare, MayYield = true });
    }
}
