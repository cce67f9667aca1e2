using System.Collections.Concurrent;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Queues;
using StreamRecog.Daemon.Status;

namespace StreamRecog.Daemon.Streams;

/// <summary>The workers of all live streams. Sources open them here, and the housekeeper's rounds reach them through it.</summary>
internal sealed class StreamDirectory(StreamServices services)
{
    private readonly ConcurrentDictionary<StreamWorker, long> _workers = [];
    private int _count;
    private long _opened;
    private long _rounds;

    public bool IsFull => Volatile.Read(ref _count) >= services.Settings.Limits.Streams;

    /// <param name="id">The stream's id.</param>
    /// <param name="input">The input that carries it.</param>
    /// <param name="budget">The bytes that may be queued for it, and for the streams that share its input.</param>
    /// <param name="store">Where its checkpoints go, if its input can be read again.</param>
    /// <param name="stored">The checkpoint to carry on from.</param>
    public StreamWorker Open(string id, InputSettings input, ByteBudget budget, IStreamStore? store = null, StoredStream? stored = null)
    {
        var plan = new StreamPlan(id, input, services.Settings, store?.Lost ?? services.Shutdown.Abandoned);
        var (status, inbox) = (new StreamStatus(id, plan.Input), new StreamInbox(budget, services.Status.Process, services.Time));
        var tally = new StreamTally(status, services);
        var worker = new StreamWorker(plan, status, inbox, new(plan, tally, inbox, new(id, tally, services), store, services), services);
        _workers[worker] = Interlocked.Increment(ref _opened);
        Interlocked.Increment(ref _count);
        services.Status.Add(worker.Status);
        worker.Start(stored, whenEnded: () =>
        {
            services.Status.Remove(worker.Status);
            Interlocked.Decrement(ref _count);
            _workers.TryRemove(worker, out _);
        });
        return worker;
    }

    public StreamStatus? StatusOf(InputSettings input) => _workers.Select(entry => entry.Key.Status)
        .FirstOrDefault(status => status.Id == input.Stream && status.Input == input.Endpoint.ToString());

    /// <summary>Shares out the history budget, and has the workers whose turn it is look at its timers.</summary>
    public void MakeRound()
    {
        var trackers = _workers.Select(entry => entry.Key.Status.Snapshot.Tracker).ToList();
        var ofLocked = trackers.Where(tracker => tracker?.Segment is not null).Select(tracker => tracker!.HistoryBytes).ToList();
        services.Status.Process.HistoryBytes = trackers.Sum(tracker => tracker?.HistoryBytes ?? 0);
        var share = new StreamShare(HistoryBudget.BitsForEach(services.Settings.Limits, ofLocked, trackers.Count - ofLocked.Count), trackers.Count);
        (services.Searches.IsCrowded, _rounds) = (share.IsCrowded, _rounds + 1);
        foreach (var (worker, number) in _workers)
        {
            if ((number + _rounds) % share.Turns == 0)
            {
                worker.BeginRound(share);
            }
        }
    }
}
