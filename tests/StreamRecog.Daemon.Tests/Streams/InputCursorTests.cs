using StreamRecog.Daemon.Queues;
using StreamRecog.Daemon.Streams;
using StreamRecog.Formats;

namespace StreamRecog.Daemon.Tests.Streams;

public sealed class InputCursorTests
{
    [Theory]
    [InlineData(BitFormat.Packed)]
    [InlineData(BitFormat.Auto)]
    public void PaddingAndBitsSeenBeforeAreLeftOut(BitFormat format)
    {
        var (cursor, bits) = (new InputCursor(format), "");
        foreach (var chunk in new[] { Chunk([0xFF, 0b1010_0000], 0, 11), Chunk([0b0111_0000, 0x80], 9, 9) })
        {
            cursor.Read(chunk, (_, values) => bits += string.Concat(values.ToArray().Select(value => value > 0 ? '1' : '0')));
            cursor = new(cursor.Save());
        }

        Assert.Equal(("11111111101" + "1100001", 18), (bits, cursor.Position));
    }

    [Theory]
    [InlineData(2, 0, 0, null, false)] // a retry of the first chunk
    [InlineData(2, 0, 9, null, true)] // other bits at offset 0
    [InlineData(9, 0, 0, null, true)] // the same recording, sent again
    [InlineData(9, 0, 0, "a", false)] // but not if the producer says that it is the same epoch
    [InlineData(9, 8, 1, null, false)]
    [InlineData(9, 72, 9, "b", true)]
    public void ARestartIsToldFromARepeat(int chunksBefore, long offset, byte content, string? epoch, bool restarts)
    {
        var order = Enumerable.Range(0, chunksBefore)
            .Aggregate(new ChunkOrder(), (before, i) => before.After(Chunk([(byte)i], 8 * i, 8, "a"), 8));
        Assert.Equal(restarts, order.BeginsNewEpoch(Chunk([content], offset, 8, epoch)));
    }

    [Fact]
    public void ASegmentsStartKeepsItsTimeHoweverLongItLasts()
    {
        var times = new ArrivalTimes();
        for (var second = 0; second < 100_000; second++)
        {
            times.Note(1000L * second, DateTimeOffset.UnixEpoch.AddSeconds(second));
            _ = second == 10 ? times.Pin(7500) : default;
        }

        Assert.Equal(DateTimeOffset.UnixEpoch.AddSeconds(7), new ArrivalTimes(times.Save()).Of(7500));
        Assert.Equal(DateTimeOffset.UnixEpoch.AddSeconds(99_990), times.Of(99_990_500));
        Assert.InRange(times.Save().Length, 1, 32);
    }

    private static InputChunk Chunk(byte[] bytes, long offset, long count, string? epoch = null) =>
        new(Payload.Wrap(bytes), default) { Headers = new() { BitOffset = offset, BitCount = count, Epoch = epoch } };
}
