using StreamRecog.Daemon.Telemetry;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// When one stream of a lasting daemon asks for a search thread. A stream that is up to date searches whatever is new, and rests in
/// between. One with a backlog waits a little for the searches that are due, so that it does not race past a link unseen.
/// A locked stream asks when its tracker wants to look for further stages, and never waits for that.
/// </summary>
internal sealed class StreamSearches(string stream, StreamInbox inbox, StreamServices services) : IDisposable
{
    /// <summary>How far a stream may run ahead of its last search before it waits.</summary>
    private const int LeadBits = 1 << 15;

    /// <summary>Less than this is no backlog. A slow stream is never held up by a long search, which its glances need not wait for.</summary>
    private const int BacklogBytes = 8192;

    /// <summary>Spare searches of one stream take at most a third of a thread.</summary>
    private const int RestFactor = 2;

    /// <summary>The longest that waiting for searches may delay a chunk.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(50);

    private SearchTurn? _turn;
    private long _askedAt;
    private long _endedAt;
    private TimeSpan _rest;

    /// <summary>The trace that the next search belongs to.</summary>
    public TraceHeaders? Trace { get; set; }

    /// <summary>Asks for a turn if the stream wants one, and gives up one that it no longer wants.</summary>
    public void Tend(StreamEpoch epoch)
    {
        var segmentStart = epoch.Status()?.Segment?.Start;
        if (_turn?.SegmentStart != segmentStart)
        {
            GiveUp();
        }

        if (_turn is null && epoch.IsSearching)
        {
            // A fast stream has searches due often enough.
            Ask(epoch, spare: inbox.IsEmpty && !HasRunAhead(epoch) && services.Time.GetElapsedTime(_endedAt) >= _rest);
        }
        else if (_turn is null && !services.Searches.HasDeeperTurn && epoch.TakeDeeperSearch(spare: services.Searches.IsEmpty) is { } job)
        {
            services.Searches.Add(_turn = new(stream, () => job, Trace, inbox.Wake) { SegmentStart = segmentStart });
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
            (_endedAt, _rest) =
                (services.Time.GetTimestamp(), TimeSpan.FromTicks(Math.Min(RestFactor * turn.Duration.Ticks, LongestRest.Ticks)));
        }

        return turn.Outcome;
    }

    /// <summary>The outcome of the next search that should come before a chunk, or null when the chunk may be read.</summary>
    /// <param name="epoch">The stream's epoch.</param>
    /// <param name="queuedAt">The timestamp from which the chunk has been waiting.</param>
    /// <param name="beforeBreak">Whether the history is about to be given up, so that all of it is worth a search.</param>
    public async ValueTask<SearchOutcome?> NextOverdueAsync(StreamEpoch epoch, long queuedAt, bool beforeBreak)
    {
        if (_turn is { IsSpare: true, Done.IsCompleted: false } && HasRunAhead(epoch))
        {
            GiveUp(); // it may take long, and has seen none of the backlog
        }

        if (_turn is { SegmentStart: not null } && epoch.IsSearching)
        {
            GiveUp(); // its segment has ended
        }

        var asked = false;
        while ((beforeBreak || asked || (HasRunAhead(epoch) && inbox.Bytes >= BacklogBytes)) && epoch.IsSearching && MayWait(queuedAt))
        {
            if (_turn is null)
            {
                if (asked)
                {
                    break;
                }

                Ask(epoch, spare: beforeBreak);
                asked = true;
            }

            await _turn!.Done.WaitAsync(PollTime, services.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (Collect() is { } outcome)
            {
                return outcome;
            }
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

    // Waiting must never fill the queue: that would drop chunks, or pause a partition that locked streams share.
    private bool MayWait(long queuedAt) =>
        services.Time.GetElapsedTime(queuedAt) < Patience && !inbox.IsCrowded && !services.Shutdown.Stopping.IsCancellationRequested;

    private void Ask(StreamEpoch epoch, bool spare)
    {
        _askedAt = epoch.Cursor.Position;
        services.Searches.Add(_turn = new(stream, () => epoch.TakeSearch(spare), Trace, inbox.Wake) { IsSpare = spare });
    }
}
