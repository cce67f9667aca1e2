using System.Numerics;
using System.Runtime.CompilerServices;
using StreamRecog.Algebra;
using StreamRecog.Checks;

namespace StreamRecog.Stages.Block.Search;

/// <summary>Finds the period at which one check holds. It may have been found at a multiple of that, or, weakened, at a divisor.</summary>
internal static class CheckPeriod
{
    public const int Longest = 256;

    // What a place must stand out by, in squared deviations. A multiple of the period pays this for more places.
    private const double Price = 14;

    /// <summary>The period, and the check moved to the place in it where it holds best.</summary>
    /// <param name="window">The window.</param>
    /// <param name="taps">The check.</param>
    /// <param name="bits">How many of the latest bits to look at.</param>
    public static (int Period, int[] Taps) Of(SearchWindow window, int[] taps, int bits)
    {
        int start = Math.Max(0, window.Length - bits);
        int[] relative = Array.ConvertAll(taps, tap => tap - taps[0]);
        short[] signs = Signs(Syndrome.Of(new ParityCheck(relative), window.Fresh.AsSpan(start)));
        var (bestScore, bestPeriod, bestPlace) = (0.0, 1, 0);
        var folded = new short[Longest + 1][];
        for (int period = 1; period <= Longest; period++)
        {
            int multiple = Longest / period * period;
            var (score, place) = Score(folded[multiple] ??= Fold(signs, multiple), period, multiple, signs.Length / multiple);
            (bestScore, bestPeriod, bestPlace) = score > bestScore ? (score, period, place) : (bestScore, bestPeriod, bestPlace);
        }

        int first = Integers.Mod(start + bestPlace, bestPeriod);
        return (bestPeriod, Array.ConvertAll(relative, tap => tap + first));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static short[] Signs(sbyte[] syndrome)
    {
        var signs = new short[syndrome.Length];
        for (int i = 0; i < signs.Length; i++)
        {
            signs[i] = (short)Math.Sign((int)syndrome[i]);
        }

        return signs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static short[] Fold(short[] signs, int period)
    {
        // The last vector of a row runs on into the next, and what it adds past the period is not read.
        var sums = new short[Integers.RoundUp(period, Vector<short>.Count)];
        for (int row = 0; row + sums.Length <= signs.Length; row += period)
        {
            for (int at = 0; at < sums.Length; at += Vector<short>.Count)
            {
                (new Vector<short>(sums, at) + new Vector<short>(signs, row + at)).CopyTo(sums, at);
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Score, int Place) Score(short[] sums, int period, int multiple, int rows)
    {
        var (score, highest, best) = (0.0, 0.0, 0);
        for (int place = 0; place < period; place++)
        {
            double balance = 0;
            for (int at = place; at < multiple; at += period)
            {
                balance += sums[at];
            }

            double square = balance * balance / Math.Max(1, rows * (multiple / period));
            score += Math.Max(0, square - Price);
            (highest, best) = square > highest ? (square, place) : (highest, best);
        }

        // A longer period must win by more than the rows that its folding happens to drop.
        return (score * (1 - (0.01 * Math.Log2(period))), best);
    }
}
