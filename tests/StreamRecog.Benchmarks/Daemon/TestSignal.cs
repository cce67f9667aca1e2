using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using StreamRecog.Bits;
using StreamRecog.Chains;

namespace StreamRecog.Benchmarks.Daemon;

/// <summary>Soft bytes to feed the daemon, and a sender that keeps to a rate.</summary>
internal static class TestSignal
{
    private const double ErrorRate = 0.01;
    private const string Code = """{"type": "convolutional-code", "constraintLength": 7, "generators": ["171", "133"]}""";
    private const string Interleaver = """{"type": "convolutional-interleaver", "branches": 4, "delay": 2}""";

    /// <summary>The K = 7 code at rate 1/2, with one channel bit in a hundred wrong.</summary>
    public static byte[] Link(int bits, bool interleaved = false)
    {
        var sent = new SoftBuffer();
        new Transmitter(ChainFile.Parse(interleaved ? $"[{Code}, {Interleaver}]" : $"[{Code}]")[0].Chain)
            .Push(RandomValues(bits / 2, 1), sent);
        return Received(sent.Span);
    }

    public static byte[] Noise(int bits) => Received(RandomValues(bits, 2));

    /// <summary>Returns the most seconds by which the daemon's back-pressure made the sender late.</summary>
    public static async Task<double> SendAsync(Socket socket, byte[] bytes, int bitsPerSecond, Action<int>? afterEach = null)
    {
        var (clock, latest, step) = (Stopwatch.StartNew(), 0.0, bitsPerSecond / 20);
        for (var at = 0; at < bytes.Length; at += step)
        {
            var end = Math.Min(at + step, bytes.Length);
            var due = TimeSpan.FromSeconds((double)end / bitsPerSecond);
            await WaitUntilAsync(clock, due);
            await socket.SendAsync(bytes.AsMemory(at..end));
            latest = Math.Max(latest, (clock.Elapsed - due).TotalSeconds);
            afterEach?.Invoke(end);
        }

        return latest;
    }

    public static Task WaitUntilAsync(Stopwatch clock, TimeSpan due) =>
        Task.Delay(TimeSpan.FromTicks(Math.Max(0, (due - clock.Elapsed).Ticks)));

    private static sbyte[] RandomValues(int count, long seed)
    {
        var values = new sbyte[count];
        new RandomBits(seed).Fill(values);
        return values;
    }

    private static byte[] Received(Span<sbyte> values)
    {
        new NoisyChannel(ErrorRate, seed: 3, soft: true).Apply(values);
        return [.. MemoryMarshal.AsBytes(values)];
    }
}
