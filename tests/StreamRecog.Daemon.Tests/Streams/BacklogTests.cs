using StreamRecog.Daemon.Streams;
using StreamRecog.Daemon.Tests.Kafka;

namespace StreamRecog.Daemon.Tests.Streams;

/// <summary>A lasting daemon that is handed noise all at once, with a short link further back than a search at its end would look.</summary>
public sealed class BacklogTests
{
    private static readonly string[] Quick = ["search:effort=quick", "idleSeconds=31000000"];

    private static readonly Signal Backlog = new("", [
        .. Signal.Noise(30_000).Values, .. Signal.Of(Signal.Interleaved, 8000).Values, .. Signal.Noise(90_000, seed: 5).Values]);

    [Fact]
    public async Task ATcpSenderWaitsHoweverLongTheSearchesTake()
    {
        var port = Loopback.FreePort();
        await using var daemon = new TestDaemon(
            new DaemonHooks { Time = new HurriedClock() }, null, [$"input=tcp-listen://127.0.0.1:{port}", "format=packed", .. Quick]);
        await daemon.ReadyAsync();
        using var sender = await Loopback.ConnectAsync(port);
        await sender.WriteAsync(Backlog.Packed);

        await AssertFoundAsync(daemon, "default");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AKafkaRecordIsSearchedInsideAndStillCountsAsOne()
    {
        using var kafka = new TestKafka();
        kafka.Send("s", Backlog.Packed, 0, "format=packed", "bit-offset=0", "bit-count=127997");
        kafka.Send("s", Backlog.Packed, 0, "format=packed", "bit-offset=0", "bit-count=127997");
        kafka.Send("s", [0], 0, "format=packed", "bit-offset=128000");
        kafka.Flush();
        await using var daemon = new TestDaemon([.. kafka.Settings, .. Quick]);

        await AssertFoundAsync(daemon, "s");
        await Until(() => daemon.Stream("s").Tracker?.Position == 128_008);
        var counters = daemon.Stream("s").Counters;
        Assert.Equal((128_005, 1, 3), (counters.InputBits, counters.RepeatedChunks, counters.MissingBits));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ACrowdDoesNotWaitForSearchesOfPlainNoiseAndStillFindsALinkInIt()
    {
        const int Streams = 200, Partitions = 8, Record = 10_000, Bits = 7 * Record;
        var random = new Random(1);
        double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        var noise = new Signal("", [.. Enumerable.Range(0, Bits).Select(_ => sbyte.CreateSaturating(Math.Round(25 * Gaussian())))]);
        sbyte[] link = [.. Signal.Of(Signal.Interleaved, 2 * Record).Values.Select(bit => sbyte.CreateSaturating((40 * Math.Sign(bit)) + (12 * Gaussian())))];
        var withLink = new Signal("", [.. noise.Values[..(3 * Record)], .. link, .. noise.Values[(5 * Record)..]]);
        using var kafka = new TestKafka(Partitions, readsInput: false);
        for (var at = 0; at < Bits; at += Record)
        {
            for (var stream = 0; stream < Streams; stream++)
            {
                kafka.Send($"{stream}", (stream == 0 ? withLink : noise).S8[at..(at + Record)], stream % Partitions, "format=s8", $"bit-offset={at}");
            }
        }

        kafka.Flush();
        await using var daemon = new TestDaemon(kafka.Settings);
        await Until(() => daemon.Status.Streams.Count(stream => stream.Snapshot.Tracker?.Position == Bits) == Streams);

        // Waiting for every search that falls due would take twenty for each stream.
        Assert.InRange(daemon.Status.Process.Searches, 1, 4 * Streams);
        await daemon.ExpectAsync("locked", "lost:checks-failed");
        Assert.InRange(daemon.Events[0].Number("data.segment.start"), (3 * Record) - 300, (3 * Record) + 300);
    }

    [Theory]
    [InlineData("udp://127.0.0.1:1", "", 4.0)]
    [InlineData("zmq-sub://127.0.0.1:1", "", 4.0)]
    [InlineData("tcp://127.0.0.1:1", "0.5", 0.5)]
    [InlineData("kafka://127.0.0.1:1", "", null)]
    public void OnlyAnInputThatWouldDropOrASettingLimitsTheWait(string input, string setting, double? seconds)
    {
        var settings = Daemon.Configuration.SettingsLoader.Load(null, TestDaemon.Options($"input={input}", $"searchWaitSeconds={setting}"));
        Assert.Equal(seconds, new StreamPlan("s", settings.Inputs[0], settings, default).Patience?.TotalSeconds);
    }

    private static async Task AssertFoundAsync(TestDaemon daemon, string stream)
    {
        await Until(() => daemon.Stream(stream).Tracker?.Position >= 127_997);
        await daemon.ExpectAsync("locked", "lost:checks-failed"); // the first event already shows the position of the whole chunk
        Assert.InRange(daemon.Events[0].Number("data.segment.start"), 29_700, 30_300);
    }

    /// <summary>To it, the searches take a hundred times as long.</summary>
    private sealed class HurriedClock : TimeProvider
    {
        public override long TimestampFrequency => base.TimestampFrequency / 100;
    }
}
