using StreamRecog.Bits;

namespace StreamRecog.Published;

/// <summary>
/// Jang et al.'s test for the period of an interleaved block code. A Reed-Muller code leaves dependent rows at some wrong widths
/// too, but only at multiples of the period does their count grow in step with the width, to the code's whole redundancy.
/// </summary>
internal static class DependentRowCount
{
    // Row sets bring their own delays, which is how the paper would treat a stream that is not synchronised.
    private const int RowSets = 512;
    private const int RowSetsRead = 8;

    /// <summary>The candidates that have rows with a low ones-to-zeros ratio, from the greatest share of such rows down.</summary>
    public static IEnumerable<int> Periods(PackedBits bits, IEnumerable<int> candidates) =>
        from width in candidates
        let share = (double)At(bits, width) / width
        where share > 0
        orderby share descending, width
        select width;

    private static int At(PackedBits bits, int width)
    {
        var matrix = new DataMatrix(bits, width);
        return Enumerable.Range(0, RowSets).OrderByDescending(matrix.ZeroSurplus).Take(RowSetsRead).Max(rowSet => matrix.Read(rowSet).DependentRows);
    }
}
