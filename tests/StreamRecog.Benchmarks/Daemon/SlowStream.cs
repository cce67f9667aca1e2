namespace StreamRecog.Benchmarks.Daemon;

internal static class SlowStream
{
    private const int Rate = 1200;
    private const int Burst = 2000;

    public static async Task RunAsync(DaemonBenchmark benchmark)
    {
        await AfterNoiseAsync(benchmark);
        await LoneBurstAsync(benchmark);
    }

    private static async Task AfterNoiseAsync(DaemonBenchmark benchmark)
    {
        // An hour of noise, of which only the end is paced.
        var noise = TestSignal.Noise(3600 * Rate);
        var pacedFrom = noise.Length - ((int)benchmark.Duration.TotalSeconds * Rate);
        using var decoded = new ScratchFile();
        var (daemon, sender) = await RunningDaemon.ConnectAsync(benchmark, "--decoded", decoded.Path);
        using (sender)
        using (daemon)
        {
            await sender.SendAsync(noise.AsMemory(..pacedFrom));
            var before = daemon.ProcessorTime;
            await TestSignal.SendAsync(sender, noise[pacedFrom..], Rate);
            benchmark.Report("Processor use on noise at 1,200 bit/s", (daemon.ProcessorTime - before) / benchmark.Duration, "cores");

            var behind = 0L;
            var sending = TestSignal.SendAsync(sender, TestSignal.Link(20 * Rate), Rate, sent =>
                behind = decoded.DecodedChannelBits is > 0 and var done ? Math.Max(behind, sent - done) : 0);
            benchmark.Report("Time to lock after an hour of noise", await daemon.SecondsUntilAsync(() => daemon.Locks > 0), "s", atMost: 10);
            await sending;
            benchmark.Report("Longest delay of output behind input", (double)behind / Rate, "s", atMost: 1);
        }
    }

    private static async Task LoneBurstAsync(DaemonBenchmark benchmark)
    {
        using var decoded = new ScratchFile();
        var (daemon, sender) = await RunningDaemon.ConnectAsync(benchmark, "--decoded", decoded.Path);
        using (sender)
        using (daemon)
        {
            await TestSignal.SendAsync(sender, TestSignal.Link(Burst), Rate);
            benchmark.Report("Delay from a lone 2,000-bit burst's end to its lock", await daemon.SecondsUntilAsync(() => daemon.Locks > 0),
                "s", atMost: 10);
            await daemon.SecondsUntilAsync(() => daemon.EventCount > 1);
            benchmark.Report("Payload bits out of its 1,000, once it is idle", decoded.DecodedChannelBits / 2.0, "");
        }
    }
}
