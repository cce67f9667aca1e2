using System.Runtime.CompilerServices;

namespace StreamRecog.Checks;

/// <summary>Sums of syndrome values, soft and hard.</summary>
internal record struct Tally(long Sum, long Squares, int Balance, int Tests)
{
    /// <summary>Standard deviations above noise. Whatever the magnitudes, noise exceeds z with a chance below exp(-z²/2).</summary>
    public readonly double Evidence => Squares == 0 ? 0 : Sum / Math.Sqrt(Squares);

    /// <summary>The share of tests passed less the share failed: (1 - 2p)^w for a true check of weight w.</summary>
    public readonly double Bias => Tests == 0 ? 0 : (double)Balance / Tests;

    public static Tally operator +(Tally a, Tally b) => new(a.Sum + b.Sum, a.Squares + b.Squares, a.Balance + b.Balance, a.Tests + b.Tests);

    /// <summary>Sums every <paramref name="stride"/>th value, from the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Tally Of(ReadOnlySpan<sbyte> syndrome, int stride)
    {
        long sum = 0, squares = 0;
        int passed = 0, failed = 0;
        for (int at = 0; (uint)at < (uint)syndrome.Length; at += stride)
        {
            int value = syndrome[at];
            sum += value;
            squares += value * value;
            passed += -value >>> 31;
            failed += value >>> 31;
        }

        return new Tally(sum, squares, passed - failed, passed + failed);
    }

    /// <summary>Sums every <paramref name="stride"/>th value apart for each place in a cycle of <paramref name="places"/>.</summary>
    public static Tally[] ByPlace(ReadOnlySpan<sbyte> syndrome, int stride, int places)
    {
        var tallies = new Tally[places];
        for (int place = 0; place < places && place * stride < syndrome.Length; place++)
        {
            tallies[place] = Of(syndrome[(place * stride)..], stride * places);
        }

        return tallies;
    }
}
