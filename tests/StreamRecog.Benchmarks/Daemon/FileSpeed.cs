using System.Diagnostics;

namespace StreamRecog.Benchmarks.Daemon;

internal static class FileSpeed
{
    private const int Bits = 400_000_000;

    public static async Task RunAsync(DaemonBenchmark benchmark)
    {
        using var input = new ScratchFile();
        using var output = new ScratchFile();
        await File.WriteAllBytesAsync(input.Path, TestSignal.Link(Bits, interleaved: true));
        foreach (var option in (string[])["--deinterleaved", "--decoded"])
        {
            var clock = Stopwatch.StartNew();
            using var daemon = benchmark.Start("--input", input.Path, "--format", "s8", option, output.Path);
            if (await daemon.ExitStatusAsync() != 0 || output.DecodedChannelBits < Bits - 5000)
            {
                throw new InvalidOperationException("The daemon failed, or its output is short.");
            }

            benchmark.Report($"Input read with {option}, start-up included", Bits / 1e6 / clock.Elapsed.TotalSeconds, "Mbit/s");
        }
    }
}
