using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;
using static StreamRecog.Tests.Published.PaperLinks;

namespace StreamRecog.Tests.Published;

public sealed class RankMethodTests
{
    private static readonly SearchOptions Rank = new() { Method = SearchMethod.Rank };

    [Theory]
    [InlineData("K7 B6 M3", 0.01)]
    [InlineData("K12 B5 M4", 0.01)]
    [InlineData("3/4 C4 N4 d2", 0.01)]
    [InlineData("K7 2/3", 0.02)]
    [InlineData("K7 3/4", 0.01)]
    [InlineData("RM(16,5) 48", 0.02)]
    [InlineData("RM(16,11) 64", 0.005)]
    public void APublishedCaseGivesAChainThatExplainsItsStream(string link, double errorRate)
    {
        var chain = Named(link);
        var found = Search(Send(chain, 60_000, errorRate, skip: 5));

        Assert.NotNull(found);
        Assert.Equal((chain.Period, chain.Rate, chain.Stages[0].Type), (found.Link.Chain.Period, found.Link.Chain.Rate, found.Link.Chain.Stages[0].Type));
        Assert.Equal(chain.Stages.Skip(1), found.Link.Chain.Stages.Skip(1));
        Assert.InRange(found.ErrorRate, 0.8 * errorRate, 1.2 * errorRate);
    }

    [Fact]
    public void AnInvertedStreamUnderABlockInterleaverIsFound()
    {
        var chain = new Chain(Code(5, "23 35"), new BlockInterleaver(4, 6));
        sbyte[] inverted = Array.ConvertAll(Send(chain, 50_000, 0.005), value => (sbyte)-value);
        Assert.Equal(chain.Stages[1], Search(inverted)?.Link.Chain.Stages[1]);
    }

    [Fact]
    public void NoiseAndBiasGiveNothing()
    {
        Assert.Null(Search(Noise(20_000)));
        var biased = Enumerable.Repeat(Soft.Zero, 10_000).ToArray();
        new NoisyChannel(0.2, seed: 1).Apply(biased);
        Assert.Null(Search(biased));
    }

    private static Sighting Search(sbyte[] values) => new WindowSearch(SearchDepth.Survey, 0, values, [], Rank, BothBitOrders: false).Run(OneThread);
}
