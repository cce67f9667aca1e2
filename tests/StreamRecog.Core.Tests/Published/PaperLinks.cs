using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Block;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Tests.Published;

/// <summary>The chains that the papers work with, and streams of them.</summary>
internal static class PaperLinks
{
    public static ParallelOptions OneThread => new() { MaxDegreeOfParallelism = 1, CancellationToken = TestContext.Current.CancellationToken };

    public static Chain Named(string name) => name switch
    {
        "5,7 B2 M2" => new(Code(3, "5 7"), new ConvolutionalInterleaver(2, 2)),
        "5,7 B3 M2" => new(Code(3, "5 7"), new ConvolutionalInterleaver(3, 2)),
        "5,7 C3 N2 d1" => new(Code(3, "5 7"), new HelicalInterleaver(3, 2, 1)),
        "K7 B6 M3" => new(Code(7, "133 165 171"), new ConvolutionalInterleaver(6, 3)),
        "K12 B5 M4" => new(Code(12, "4767 5723 6265 7455"), new ConvolutionalInterleaver(5, 4)),
        "K5 C3 N2 d5" => new(Code(5, "23 35"), new HelicalInterleaver(3, 2, 5)),
        "K11 C5 N3 d3" => new(Code(11, "2353 2671 3175"), new HelicalInterleaver(5, 3, 3)),
        "2/3 B4 M2" => new(Code(3, "5 7", "10", "11"), new ConvolutionalInterleaver(4, 2)),
        "3/4 C4 N4 d2" => new(Code(3, "5 7", "101", "110"), new HelicalInterleaver(4, 4, 2)),
        "K7 2/3" => new(Code(7, "171 133", "11", "01")),
        "K7 3/4" => new(Code(7, "171 133", "111", "001")),
        "RM(16,5) 48" => new(ReedMuller(1), new HelicalScanInterleaver(12, 4, 1)),
        "RM(16,5) 64" => new(ReedMuller(1), new HelicalScanInterleaver(16, 4, 1)),
        "RM(16,11) 64" => new(ReedMuller(2), new HelicalScanInterleaver(16, 4, 1)),
        _ => throw new ArgumentException($"There is no link {name}.", nameof(name)),
    };

    public static ConvolutionalCode Code(int length, string generators, params string[] puncture) =>
        new(length, generators.Split(' ').Select(octal => Convert.ToInt32(octal, 8)), null, puncture.Length == 0 ? null : puncture);

    /// <summary>Bits from the start of a cycle, or so many after it, once the delay lines have filled.</summary>
    public static sbyte[] Send(Chain chain, int bits, double errorRate = 0, int skip = 0, int seed = 1)
    {
        skip += chain.Period * (1 + (chain.Memory / chain.Period));
        var sent = new SoftBuffer();
        new Transmitter(chain).Push(Noise(bits + skip + chain.Period, seed), sent);
        sbyte[] values = [.. sent.Span.Slice(skip, bits)];
        new NoisyChannel(errorRate, seed + 1000).Apply(values);
        return values;
    }

    public static sbyte[] Noise(int bits, int seed = 1)
    {
        var values = new sbyte[bits];
        new RandomBits(seed).Fill(values);
        return values;
    }

    public static SearchContext Context(sbyte[] values) => new(new SearchWindow(0, values), OneThread);

    private static BlockCode ReedMuller(int order) => new(
        16,
        order == 1 ? 5 : 11,
        from mask in Enumerable.Range(0, 16)
        where int.PopCount(mask) <= order
        select string.Concat(Enumerable.Range(0, 16).Select(point => (point & mask) == mask ? '1' : '0')));
}
