using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Recognition;

public class BiasedPayloadTests
{
    [Theory]
    [InlineData("171,133", 0.12)]
    [InlineData("561,753", 0.08)]
    [InlineData("247,371", 0.1)]
    [InlineData("23,35 block:4,6", 0.06)]
    public void TheCodeIsFoundBehindTheShadowsOfItsPayload(string link, double errorRate)
    {
        var capture = Receive(link, errorRate);
        Assert.Equal([capture.Chain], Recorder.Run(capture.Values, Recorder.Quick).Segments.Select(segment => segment.Link.Chain).Distinct());
    }

    [Theory]
    [InlineData("171,133", 0.17)]
    [InlineData("561,753", 0.14)]
    [InlineData("171,133/10,11", 0.16)]
    public void ShadowsAloneAreNotClaimed(string link, double errorRate) =>
        Assert.Empty(Recorder.Run(Receive(link, errorRate).Values, Recorder.Quick).Segments);

    private static Capture Receive(string link, double errorRate) =>
        Signals.Receive(Links.Parse(link), 100_000, errorRate, seed: 5, payload: count => Signals.Biased(count, 0.2, 6));
}
