using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Status;
using StreamRecog.Daemon.Telemetry;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// The process's CPU budget for costly searches: a fixed number of threads, which streams get in turn. With few streams each is
/// searched as soon as it has news; with many, each waits longer unless a signal has just appeared on it or its input
/// waits. Locked streams never wait for any.
/// </summary>
internal sealed class SearchPool(DaemonSettings settings, ProcessStatus process, TimeProvider time, ILogger logger) : IDisposable
{
    // However many urgent turns keep coming, a locked stream gets one after so many.
    private const int UrgentInARow = 64;

    // A stream has one turn at a time, so the limit on streams bounds this queue.
    private readonly BlockingCollection<SearchTurn> _turns = [];
    private readonly ConcurrentQueue<SearchTurn> _urgent = [];
    private readonly ConcurrentDictionary<SearchTurn, bool> _deeper = [];
    private readonly ConcurrentDictionary<SearchTurn, bool> _running = [];
    private readonly Lock _gate = new();
    private int _started;

    public bool IsEmpty => _turns.Count == 0;

    /// <summary>Whether a locked stream waits for a turn. One at a time may, so that searches for links never queue behind a crowd of them.</summary>
    public bool HasDeeperTurn => !_deeper.IsEmpty;

    /// <summary>Whether the replica has more streams than could each be searched in good time.</summary>
    public bool IsCrowded { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    public void Add(SearchTurn turn)
    {
        lock (_gate)
        {
            if (_turns.IsAddingCompleted)
            {
                return;
            }

            if (turn.SegmentStart is not null)
            {
                _deeper[turn] = true;
            }

            _turns.Add(turn);
            if (_started < settings.Limits.SearchThreads)
            {
                new Thread(Work) { IsBackground = true, Name = $"search {++_started}" }.Start();
            }
        }
    }

    /// <summary>Puts a turn that has been added ahead of the others, and frees a thread for it if one can be.</summary>
    public void Hasten(SearchTurn turn)
    {
        turn.IsUrgent = true;
        _urgent.Enqueue(turn);
        if (_running.Count >= settings.Limits.SearchThreads && !_running.ContainsKey(turn))
        {
            _running.Keys.FirstOrDefault(each => each is { MayYield: true, IsUrgent: false })?.Dispose();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _turns.CompleteAdding();
        }
    }

    private void Work()
    {
        foreach (var turn in _turns.GetConsumingEnumerable())
        {
            process.WaitingSearches = _turns.Count;
            ServeUrgent();
            Serve(turn);
            ServeUrgent();
        }
    }

    private void ServeUrgent()
    {
        for (var served = 1; _urgent.TryDequeue(out var turn); served++)
        {
            Serve(turn);
            if (served % UrgentInARow == 0 && _deeper.Keys.FirstOrDefault() is { } deeper)
            {
                Serve(deeper);
            }
        }
    }

    private void Serve(SearchTurn turn)
    {
        if (!turn.TryBegin())
        {
            return;
        }

        SearchOutcome? outcome = null;
        _deeper.TryRemove(turn, out _);
        _running[turn] = true;
        try
        {
            outcome = turn.TakeJob() is { } job ? Run(job, turn) : null;
        }
        catch (OperationCanceledException)
        {
            // The stream has gone, or the turn has yielded.
        }
        catch (Exception error)
        {
            logger.SearchFailed(turn.Stream, error);
        }

        _running.TryRemove(turn, out _);
        turn.Complete(outcome);
    }

    private SearchOutcome Run(SearchJob job, SearchTurn turn)
    {
        turn.Window = (job.Depth, job.End - job.Start);
        using var span = new SearchSpan(turn.Stream, turn.Trace, turn.Window, process, time);
        var outcome = job.Run(threads: 1, turn.Unwanted);
        span.NoteOutcome(outcome.Found);
        turn.Duration = span.Elapsed;
        return outcome;
    }
}
