using StreamRecog.Chains;
using StreamRecog.Recognition;
using StreamRecog.Stages;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Stages.Scrambling.Search;
using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Stages.Scrambling;

public class ScramblerRecognitionTests
{
    [Theory]
    [InlineData(false, false, new[] { 18, 23 })]
    [InlineData(false, true, new[] { 5, 23 })]
    [InlineData(false, true, new[] { 2, 3, 5, 16 })]
    [InlineData(false, true, new[] { 1, 2, 5, 19 })]
    [InlineData(true, false, new[] { 17, 20 })]
    [InlineData(true, true, new[] { 18, 23 })]
    [InlineData(true, true, new[] { 1, 3, 5, 8 })]
    [InlineData(true, true, new[] { 1, 2, 5, 19 })]
    public void AScramblerIsFoundByItsPayload(bool additive, bool prose, int[] taps)
    {
        var capture = Receive(new Chain(Scrambler(additive, taps)), prose, 80_000, 0.001);
        var recorder = Recorder.Run(capture.Values);
        var found = Assert.Single(Assert.Single(recorder.Segments).Link.Chain.Stages);
        Assert.Equal(taps, additive ? ((AdditiveScrambler)found).Taps : ((SelfSyncScrambler)found).Taps);
        Assert.InRange(capture.ErrorsIn(Signals.FromText(recorder.LastPayload())), 0, 0.008);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AScramblerIsFoundUnderACode(bool additive)
    {
        var capture = Receive(new Chain(Scrambler(additive, [14, 15]), Links.K7), prose: true, 100_000, 0.01);
        var recorder = Recorder.Run(capture.Values);
        Assert.Equal(capture.Chain.Stages.Select(stage => stage.Type), Assert.Single(recorder.Segments).Link.Chain.Stages.Select(stage => stage.Type));
        recorder.AssertPayload(capture);
    }

    [Theory]
    [InlineData("171,133", new[] { 18, 23 })]
    [InlineData("25,33,37", new[] { 14, 15 })]
    [InlineData("23,~35", new[] { 1, 3, 5, 8 })]
    public void AScramblerIsFoundOverACode(string code, int[] taps)
    {
        var capture = Signals.Receive(new Chain(Links.Code(code), Scrambler(additive: true, taps)), 40_000, 0.005, seed: 3);
        var search = new WindowSearch(SearchDepth.Survey, 0, capture.Values, [], new SearchOptions(), BothBitOrders: false)
        {
            OwnSteps = [.. new ScramblerRecogniser(new SearchOptions()).Steps(SearchDepth.Survey)],
        };
        var found = search.Run(new ParallelOptions { MaxDegreeOfParallelism = 1 }).Link;
        Assert.Equal(taps, ((AdditiveScrambler)found.Chain.Stages[1]).Taps);
        var recorder = Recorder.Run(capture.Values, Recorder.Recording with { Chains = [found], FixedChains = true });
        Assert.Equal(0, capture.ErrorsIn(recorder.Decoded()), 0.001);
    }

    [Fact]
    public void DifferentialCodingIsFoundUnderACode()
    {
        var capture = Receive(new Chain(new DifferentialCoding(), Links.K7), prose: true, 40_000, 0.01);
        var recorder = Recorder.Run(Signals.Inverted(capture.Values));
        Assert.Equal(capture.Chain, Assert.Single(recorder.Segments).Link.Chain);
        recorder.AssertPayload(capture);
    }

    [Fact]
    public void AToldSequenceIsFoundWhereverItStands()
    {
        var capture = Receive(new Chain(Scrambler(additive: true, [9, 11]), Links.K7), prose: true, 60_000, 0.01);
        Recorder.Run(capture.Values[778..], Recorder.Recording with { Chains = [new Link(capture.Chain)], FixedChains = true }).AssertPayload(capture);
    }

    [Fact]
    public void NoisyFillUnderAScramblerIsNoCode()
    {
        var chain = Frames.Named("g3ruh");
        static sbyte[] FillAndPacket(int seed) => [.. Signals.Unpack(Enumerable.Repeat((byte)0x01, 400)), .. Signals.Random(600, seed)];
        var capture = Signals.Receive(chain, 60_000, 0.02, seed: 1, payload: _ => [.. Enumerable.Range(10, 17).SelectMany(FillAndPacket)]);
        Assert.Equal(chain, Assert.Single(Recorder.Run(capture.Values).Segments).Link.Chain);
    }

    [Fact]
    public void PlainProseUnderACodeGainsNoStage() =>
        Assert.Equal([Links.K7], Assert.Single(Recorder.Run(Receive(new Chain(Links.K7), prose: true, 200_000, 0.01).Values).Segments).Link.Chain.Stages);

    private static Stage Scrambler(bool additive, int[] taps) =>
        additive ? new AdditiveScrambler(taps, "1".PadRight(taps[^1], '0')) : new SelfSyncScrambler(taps);

    private static Capture Receive(Chain chain, bool prose, int bits, double errorRate) =>
        Signals.Receive(chain, bits, errorRate, seed: 4, payload: count => prose ? Signals.Prose(count + 8, 4) : Signals.Biased(count, 0.3, 5));
}
