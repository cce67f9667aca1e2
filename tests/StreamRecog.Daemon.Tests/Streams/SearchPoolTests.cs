using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Status;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Tests.Streams;

public sealed class SearchPoolTests
{
    [Fact]
    public async Task AnUrgentTurnCutsALongOneShortAndGoesBeforeThoseThatWait()
    {
        var settings = new DaemonSettings { Limits = new() { SearchThreads = 1 } };
        using var pool = new SearchPool(settings, new ProcessStatus(), TimeProvider.System, NullLogger.Instance);
        var (served, begun) = (new ConcurrentQueue<string>(), new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        SearchTurn Turn(string stream, bool lasts = false) => new(stream, turn =>
        {
            served.Enqueue(stream);
            begun.TrySetResult();
            turn.Unwanted.WaitHandle.WaitOne(lasts ? Timeout.Infinite : 0);
            return null;
        }, null, () => { })
        { MayYield = true };

        SearchTurn[] turns = [Turn("long", lasts: true), Turn("waiting"), Turn("urgent"), Turn("last")];
        Array.ForEach(turns, pool.Add);
        await begun.Task.WaitAsync(TestContext.Current.CancellationToken);
        pool.Hasten(turns[2]);
        await turns[^1].Done.WaitAsync(TestContext.Current.CancellationToken);

        Assert.Equal(["long", "urgent", "waiting", "last"], served);
    }

    [Fact]
    public async Task ALockedStreamsTurnComesThoughUrgentOnesNeverEnd()
    {
        var settings = new DaemonSettings { Limits = new() { SearchThreads = 1 } };
        using var pool = new SearchPool(settings, new ProcessStatus(), TimeProvider.System, NullLogger.Instance);
        var deeper = new SearchTurn("locked", _ => null, null, () => { }) { SegmentStart = 0 };
        var urgentOnes = 0;
        void Ask()
        {
            var turn = new SearchTurn("backlog", _ =>
            {
                if (!deeper.Done.IsCompleted)
                {
                    Ask();
                }

                if (++urgentOnes == 1)
                {
                    pool.Add(deeper);
                }

                return null;
            }, null, () => { });
            pool.Hasten(turn);
            pool.Add(turn);
        }

        Ask();
        await deeper.Done.WaitAsync(Limit, Cancellation);
        Assert.InRange(urgentOnes, 2, 100);
    }
}
