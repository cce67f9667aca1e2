using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Tests.Support;
using StreamRecog.Tracking;

namespace StreamRecog.Tests.Tracking;

public class SegmentTests
{
    private static readonly TrackerOptions Recording = Recorder.Quick with { Recording = true };

    [Theory]
    [InlineData("171,~133", false)]
    [InlineData("171,133", true)]
    [InlineData("45,73", true)]
    [InlineData("171,133 forney:4,2", false)]
    [InlineData("45,73 block:4,6", true)]
    public void EachBurstHasItsOwnSegmentAndAlignment(string link, bool idleBetween)
    {
        var (values, bursts) = (new List<sbyte>(), new List<(int Start, Capture Capture)>());
        for (int i = 0; i < 3; i++)
        {
            values.AddRange([.. Signals.Random(1700 + (i * 501), 90 + i), .. Signals.Biased(idleBetween ? 1500 : 0, 0.01, i)]);
            bursts.Add((values.Count, Signals.Receive(Links.Parse(link), 2000, 0.02, seed: i)));
            values.AddRange([.. bursts[i].Capture.Values, .. Signals.Biased(idleBetween ? 1500 : 0, 0.01, i)]);
        }

        var run = Recorder.Run([.. values, .. Signals.Random(1000, 99)], Recording);

        Assert.Equal(bursts.Select(burst => new Link(burst.Capture.Chain, burst.Capture.OffsetAt(burst.Start))), run.Segments.Select(each => each.Link));
        foreach (var (burst, segment) in bursts.Zip(run.Segments))
        {
            Assert.InRange(segment.Start - burst.Start, idleBetween ? -600 : -200, 150);
            Assert.InRange(segment.End.Value - burst.Start - 2000, -150, idleBetween ? 600 : 200);
        }
    }

    [Fact]
    public void AnIdlePayloadDoesNotSplitASegment()
    {
        sbyte[] payload = [.. Signals.Random(3000, 1), .. Signals.Biased(20_000, 0, 1), .. Signals.Random(3000, 2)];
        foreach (var options in new[] { Recording, Recorder.Quick })
        {
            var run = Recorder.Run(Signals.Noisy(Signals.Transmit(new Chain(Links.K7), payload), 0.01, 1), options);
            Assert.Equal((0, 52_000), (Assert.Single(run.Segments).Start, run.Segments[0].End));
            Assert.Equal(payload, run.Decoded());
        }
    }

    [Fact]
    public void LoudNoiseIsNotSure()
    {
        sbyte[] Loud(int seed) => [.. Signals.Random(9000, seed).Select(bit => (sbyte)(bit > 0 ? 127 : -127))];
        sbyte[] faint = [.. Signals.Receive(Links.Parse("171,133"), 2000, 0.03, 1, soft: true).Values.Select(value => (sbyte)(value / 4))];
        var segment = Assert.Single(Recorder.Run([.. Loud(1), .. faint, .. Loud(2)], Recording).Segments);

        Assert.InRange(segment.Start, 8700, 9200);
        Assert.InRange(segment.End.Value, 10_800, 11_300);
    }

    [Fact]
    public void TheDeinterleavedStreamIsWhatEnteredTheInterleaver()
    {
        sbyte[] payload = Signals.Random(6000, 3), coded = Signals.Transmit(new Chain(Links.K7), payload);
        var run = Recorder.Run(Signals.Transmit(Links.Parse("171,133 block:6,5"), payload)[30..], Recording);
        Assert.Equal(coded[30..], run.Deinterleaved());
        Assert.Equal(payload[15..], run.Decoded());
        Assert.Equal(new OutputCounts(11_970, 5985, 0, 0), run.Segments[0].Outputs);
    }

    [Fact]
    public void TheOtherBitOrderIsSearchedToo()
    {
        var capture = Signals.Receive(Links.Parse("171,133 forney:5,2"), 16_000, 0.02, seed: 4);
        ByteOrder.ReverseBits(capture.Values, 0);
        var run = Recorder.Run(capture.Values, Recording with { BitOrderUnknown = true }, piece: 1001);

        Assert.Equal(new Link(capture.Chain, capture.OffsetAt()), Assert.Single(run.Segments).Link);
        Assert.Equal(0, capture.ErrorsIn(run.Decoded()), 0.001);
    }

    [Theory]
    [InlineData("23,35 helical:7,5,9", true)]
    [InlineData("171,133 block:65,80", false)]
    [InlineData("171,133 forney:36,20 block:2,3", false)]
    public void AFixedChainIsAlignedInEitherPolarity(string link, bool showsPolarity)
    {
        var capture = Signals.Receive(Links.Parse(link), 60_000, 0.03, seed: 5, soft: true);
        var run = Recorder.Run(Signals.Inverted(capture.Values), Recording with { Chains = [new Link(capture.Chain)], FixedChains = true });

        Assert.Equal(new Link(capture.Chain, capture.OffsetAt(), showsPolarity), Assert.Single(run.Segments).Link);
        Assert.Equal(0, capture.ErrorsIn(run.Decoded(), eitherPolarity: !showsPolarity), 0.02);
    }

    [Fact]
    public void AChainWithoutACodeIsTakenAtItsOffset()
    {
        var chain = Links.Parse("block:3,4");
        sbyte[] payload = Signals.Random(1200, 6);
        var run = Recorder.Run(Signals.Transmit(chain, payload)[7..], Recording with { Chains = [new Link(chain, 5)], FixedChains = true });
        Assert.Equal(payload[12..], run.Decoded());
    }
}
