namespace StreamRecog.Benchmarks.Daemon;

internal static class OneStream
{
    private const int Rate = 1_000_000;

    public static async Task RunAsync(DaemonBenchmark benchmark)
    {
        var signal = TestSignal.Link((int)benchmark.Duration.TotalSeconds * Rate, interleaved: true);
        using var decoded = new ScratchFile();
        var (daemon, sender) = await RunningDaemon.ConnectAsync(benchmark, "--decoded", decoded.Path);
        using (sender)
        using (daemon)
        {
            await TestSignal.SendAsync(sender, signal, Rate);
            await daemon.SecondsUntilAsync(() => decoded.DecodedChannelBits > signal.Length - 5000);
            benchmark.Report("Peak memory, one locked stream of 1 Mbit/s", daemon.PeakMegabytes, "MB", atMost: 200);
            benchmark.Report("Processor use", daemon.ProcessorTime / benchmark.Duration, "cores");
            benchmark.Report("Events", daemon.EventCount, "", atMost: 1);
        }
    }
}
