namespace StreamRecog.Benchmarks.Daemon;

/// <summary>The daemon has kept up if the sender was never held back for long, and a link after the noise is found without a backlog.</summary>
internal static class NoiseStream
{
    private const int Rate = 5_000_000;

    public static async Task RunAsync(DaemonBenchmark benchmark)
    {
        var (noise, link) = (TestSignal.Noise((int)benchmark.Duration.TotalSeconds * Rate), TestSignal.Link(100_000));
        var (daemon, sender) = await RunningDaemon.ConnectAsync(benchmark);
        using (sender)
        using (daemon)
        {
            benchmark.Report("Longest that 5 Mbit/s of noise was held back", await TestSignal.SendAsync(sender, noise, Rate), "s", atMost: 1);
            benchmark.Report("Processor use", daemon.ProcessorTime / benchmark.Duration, "cores");
            benchmark.Report("Events on the noise", daemon.EventCount, "", atMost: 0);
            await sender.SendAsync(link);

            // A searching stream may hold its input back by 4 s for searches that are due. A true backlog would add to that.
            benchmark.Report("Delay to the lock on a link after it", await daemon.SecondsUntilAsync(() => daemon.Locks > 0), "s", atMost: 6);
            benchmark.Report("Peak memory", daemon.PeakMegabytes, "MB");
        }
    }
}
