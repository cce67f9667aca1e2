using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Tests.Support;
using StreamRecog.Tracking;

namespace StreamRecog.Tests.Tracking;

public class SkimmingTests
{
    private const int AllTested = 1 << 24;

    private static readonly Chain Code = new(Links.K7);
    private static readonly Lazy<sbyte[]> Sent = new(() => Signals.Transmit(Code, Signals.Random(AllTested, 1)));
    private static readonly TrackerOptions Watching =
        Recorder.Live with { Chains = [new Link(Code)], FixedChains = true, Deinterleaved = false, Decoded = false };

    [Theory]
    [InlineData(0, 65_536)]
    [InlineData(300, 999)]
    [InlineData(700, 4096)]
    [InlineData(1200, 65_536)]
    public void AConvolutionalCodeEndsWhereItDoesAnywhereInAGroup(int further, int piece)
    {
        int end = AllTested + 200_000 + further;
        sbyte[] values = [.. Signals.Noisy(Sent.Value[..end], 0.02, 2, soft: true), .. Signals.Noisy(Signals.Random(20_000, 3), 0.02, 4, soft: true)];
        Assert.InRange(Assert.Single(Recorder.Run(values, Watching, piece).Segments).End.Value, end - 64, end + 128);
    }

    [Fact]
    public void ALastingLinkDecodesWholeAndAlikeInAnyPieces()
    {
        sbyte[] values = Signals.Noisy(Sent.Value[..(AllTested + 300_000)], 0.03, 2, soft: true);
        sbyte[] Decoded(int piece)
        {
            var (pipeline, output) = (Pipeline.Undoing([Links.K7]), new SoftBuffer());
            for (int at = 0; at < values.Length; at += piece)
            {
                output.Append(pipeline.Push(values.AsSpan(at, Math.Min(piece, values.Length - at)), last: at + piece >= values.Length));
            }

            return [.. output.Span];
        }

        sbyte[] decoded = Decoded(65_536), payload = Signals.Random(values.Length / 2, 1);
        Assert.True(decoded.AsSpan().SequenceEqual(Decoded(333)));
        Assert.Equal(payload.Length, decoded.Length);
        Assert.InRange(Enumerable.Range(0, payload.Length).Count(at => decoded[at] > 0 != payload[at] > 0), 0, payload.Length / 100_000);
    }

    [Fact]
    public void ShortFadesCountInTheErrorRateAsTheyDoWhenEveryCellIsTested()
    {
        const int Fade = 1000, Apart = 20_011;
        sbyte[] values = Signals.Noisy(Sent.Value, 0.005, 2), noise = Signals.Random(values.Length, 3);
        for (int at = Apart; at + Apart < values.Length; at += Apart)
        {
            noise.AsSpan(at, Fade).CopyTo(values.AsSpan(at));
        }

        double ErrorRateOf(sbyte[] some) => Assert.Single(Recorder.Run(some, Watching, 65_536).Segments).ErrorRate;
        Assert.InRange(ErrorRateOf(values) / ErrorRateOf(values[..AllTested]), 0.9, 1.1);
    }
}
