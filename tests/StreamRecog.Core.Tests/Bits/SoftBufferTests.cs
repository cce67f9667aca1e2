using CsCheck;
using StreamRecog.Bits;
using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Bits;

public class SoftBufferTests
{
    [Fact]
    public void ItBehavesAsAQueue() => Gen.Select(Samples.SoftValue.Array[0, 700], Gen.Double.Unit).Array[1, 20].Check(steps =>
    {
        var (buffer, model) = (new SoftBuffer(), new List<sbyte>());
        foreach (var (added, shareDropped) in steps)
        {
            buffer.Append(added);
            model.AddRange(added);
            int dropped = (int)(shareDropped * model.Count);
            buffer.Discard(dropped);
            buffer.Shrink(0);
            model.RemoveRange(0, dropped);
            Assert.True(buffer.Span.SequenceEqual([.. model]));
        }
    });

    [Fact]
    public void PackedBitsGiveAnyWord() => Samples.SoftValue.Array[1, 300].Check(values =>
    {
        var packed = new PackedBits(values);
        for (int at = 0; at < values.Length; at += 7)
        {
            Assert.Equal(values.Skip(at).Take(64).Select((value, i) => value > 0 ? 1UL << i : 0).Aggregate((a, b) => a | b), packed.WordAt(at));
        }
    });

    [Theory]
    [InlineData(0.02, false)]
    [InlineData(0.02, true)]
    [InlineData(0.16, true)]
    public void AChannelGetsItsShareOfSignsWrong(double errorRate, bool soft)
    {
        sbyte[] sent = Signals.Random(200_000, 1), received = Signals.Noisy(sent, errorRate, 1, soft);
        Assert.Equal(errorRate, sent.Zip(received).Count(pair => pair.First > 0 != pair.Second > 0) / 200_000.0, 0.05 * errorRate);
    }
}
