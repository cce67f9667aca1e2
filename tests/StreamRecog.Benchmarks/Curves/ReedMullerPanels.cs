using StreamRecog.Chains;
using StreamRecog.Stages.Block;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>The cases of Jang, Jeong, Lim and Yoon: two Reed-Muller codes under a 16 × 4 helical scan, on 50,000 bits.</summary>
internal static class ReedMullerPanels
{
    private const int Length = 16;

    public static Panel[] All { get; } =
    [
        new("reed-muller-errors", "Reed-Muller codes, helical scan 16×4, 50,000 bits", "channel errors, %", [0.5, 1, 2, 3, 4, 5, 7, 9, 11, 13],
            [OfOrder(1), OfOrder(2)], (0.5, "paper, (16, 11)"), (2, "paper, (16, 5)")),
    ];

    private static Curve OfOrder(int order)
    {
        var points = Enumerable.Range(0, Length);
        string[] rows = [.. points.Where(mask => int.PopCount(mask) <= order)
            .Select(mask => string.Concat(points.Select(x => (x & mask) == mask ? '1' : '0')))];
        var chain = new Chain(new BlockCode(Length, rows.Length, rows), new HelicalScanInterleaver(16, 4, 1));
        return new Curve($"RM({Length}, {rows.Length})", chain, percent => (50_000, percent / 100));
    }
}
