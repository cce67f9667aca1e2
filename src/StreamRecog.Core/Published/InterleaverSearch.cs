using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Published;

/// <summary>A de-interleaver at one alignment.</summary>
/// <param name="Front">The interleaver, or none.</param>
/// <param name="Phase">φ, the place in the window where it begins a cycle.</param>
/// <param name="ZeroSurplus">By how much dependent columns raise the zero-mean ratio behind it, as a mean over row sets.</param>
internal sealed record Deinterleaving(Front Front, int Phase, double ZeroSurplus = 0)
{
    /// <summary>Up to so many of the latest bits behind it.</summary>
    public PackedBits Apply(SearchWindow window, int mostBits)
    {
        long end = Front.Map.CompleteBefore(window.Length - Phase), first = Math.Max(Front.Map.CompleteFrom(-Phase), end - mostBits);
        var restored = new sbyte[Math.Max(0, end - first)];
        Front.Map.Gather(window.Hard, -Phase, first, restored);
        return new PackedBits(restored);
    }
}

/// <summary>
/// Algorithms 4 and 6 of Swaminathan et al.: given ζ, de-interleaves in every way that agrees with it, and keeps the way that
/// gives the greatest zero-mean ratio at one width, a multiple of ζ.
/// </summary>
internal static class InterleaverSearch
{
    /// <summary>The most bits in a code's cycle: the paper's n_max, raised from 5 to take in rate 7/8.</summary>
    public const int MostOutputs = 8;

    // The checks of K = 7 at rate 3/4 span 28 bits.
    private const int NarrowestWidth = 32;
    private const int RowsAColumn = 16;

    // Every round gives fewer hypotheses more row sets.
    private static readonly (int RowSets, int Kept)[] Rounds = [(24, 32), (192, 8), (768, 4)];

    public static int WidthFor(int period) => Integers.RoundUp(NarrowestWidth, period);

    /// <summary>The best few, the best first.</summary>
    public static Deinterleaving[] Best(SearchContext context, IEnumerable<Front> fronts, int period)
    {
        int width = WidthFor(period);
        Deinterleaving[] left =
        [
            .. from front in fronts
               where front == Front.None || Enumerable.Range(2, MostOutputs - 1).Any(n => Integers.Lcm(n, front.Map.Period) == period)
               from phase in Enumerable.Range(0, front.Map.Period)
               select new Deinterleaving(front, phase),
        ];
        foreach (var (rowSets, kept) in Rounds)
        {
            int tried = Math.Max(2, rowSets * NarrowestWidth * NarrowestWidth / (width * width));
            int bits = width * Math.Max(RowSet.MostHeldOut + (2 * RowSet.PivotRows(width)), Math.Min(RowsAColumn * tried, 4096));
            left = [.. context.Map(left, each => each with { ZeroSurplus = MeanSurplus(each.Apply(context.Window, bits), width, tried) })
                .Where(each => each.ZeroSurplus > 0 || each.Front == Front.None)
                .OrderByDescending(each => each.ZeroSurplus)
                .Where((each, place) => place < kept || each.Front == Front.None)];
        }

        return left;
    }

    private static double MeanSurplus(PackedBits bits, int width, int rowSets) =>
        RowSet.Fits(bits.Length, width) ? Enumerable.Range(0, rowSets).Average(new DataMatrix(bits, width).ZeroSurplus) : 0;
}
