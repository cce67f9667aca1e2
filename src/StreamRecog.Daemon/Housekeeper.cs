using Microsoft.Extensions.Hosting;
using StreamRecog.Daemon.Status;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon;

/// <summary>The one timer behind every stream's searches, silences, checkpoints and status.</summary>
internal sealed class Housekeeper(StreamDirectory streams, ProcessStatus process, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, time);
        do
        {
            streams.MakeRound();
            process.LastHeartbeat = time.GetTimestamp();
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
