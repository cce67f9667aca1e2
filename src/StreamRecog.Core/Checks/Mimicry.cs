using StreamRecog.Algebra;
using StreamRecog.Stages;

namespace StreamRecog.Checks;

/// <summary>
/// Finds out whether uncoded data merely looks coded. Biased, correlated or patterned bits pass many checks, but then the
/// parts of a check pass too, or the check passes at every shift. A code's check holds only whole and in its place.
/// </summary>
internal static class Mimicry
{
    private const double SuspectShare = 0.5;
    private const double LeastEvidence = 4;
    private const int MostValues = 1 << 14;
    private const int MostTapsForPairs = 16;
    private const int MostShifts = 64;

    public static bool Explains(ParityChecks checks, ReadOnlySpan<sbyte> values)
    {
        foreach (var check in checks.All)
        {
            var total = Syndrome.Total(check, checks.Period, values);
            if (total.Evidence < LeastEvidence || PartsExplain(check, checks.Period, values, total.Bias))
            {
                return true;
            }
        }

        // A low-rate code may rightly have a light check that holds at several shifts, so the longest one is examined.
        return HoldsAtMostShifts(checks.Telltale.Lightest, checks.Period, values);
    }

    public static bool Explains(ParityCheck check, int period, ReadOnlySpan<sbyte> values) =>
        HoldsAtMostShifts(check, period, values) || PartsExplain(check, period, values, Syndrome.Total(check, period, values).Bias);

    /// <summary>
    /// Whether a check behind a short rearrangement holds at most shifts in the channel itself. A shift register's output does
    /// that, such as a scrambler's while it idles, and no code's does.
    /// </summary>
    public static bool HoldsAtMostShifts(ParityCheck check, IndexMap front, int period, ReadOnlySpan<sbyte> channel) =>
        period <= MostShifts && HoldsAtMostShifts(new ParityCheck([.. Placement.Of(check, front, 0).Offsets.Order()]), period, channel);

    /// <summary>Whether some short check holds at all shifts alike, about as well as a channel of this 1 - 2p would let it.</summary>
    public static bool IsRecurrent(ReadOnlySpan<sbyte> channel, double reliability)
    {
        const int Span = 21;
        sbyte[] hard = SearchWindow.Decide([.. channel[..Math.Min(channel.Length, MostValues)]], out int erased);
        var spectrum = WalshSpectrum.OfThread.Of(SlidingRows.Behind(IndexMap.Identity, hard, 0, new ulong[hard.Length]), Span);
        spectrum.DropTrivial();
        var (check, score) = spectrum.Strongest();
        double needed = 0.7 * Math.Pow(reliability, ulong.PopCount(check)) * (hard.Length - erased);
        return Math.Abs(score) > Math.Max(needed, 7 * Math.Sqrt(hard.Length));
    }

    // A short code of low rate has so many checks that one of them may hold at two shifts out of three by coincidence.
    private static bool HoldsAtMostShifts(ParityCheck check, int period, ReadOnlySpan<sbyte> values)
    {
        var shifts = Tally.ByPlace(Syndrome.Of(check, values), 1, period);
        double suspect = SuspectShare * shifts.Max(SureBias);
        return period > 1 && shifts.Count(shifted => SureBias(shifted) > suspect) > 0.7 * period;
    }

    /// <summary>Whether two parts of a check, each biased by itself, account for much of the whole check's bias.</summary>
    public static bool PartsExplain(ParityCheck check, int period, ReadOnlySpan<sbyte> values, double wholeBias, double share = SuspectShare)
    {
        double suspect = share * Math.Abs(wholeBias);
        values = values[..(int)Integers.RoundDown(Math.Min(values.Length, MostValues), period)];
        foreach (int[] part in Parts(check.Taps))
        {
            double bias = SureBias(Syndrome.Total(new ParityCheck(part), period, values));
            if (bias > suspect && bias * SureBias(Syndrome.Total(new ParityCheck([.. check.Taps.Except(part)]), period, values)) > suspect)
            {
                return true;
            }
        }

        return false;
    }

    // Zero unless it stands out from chance.
    private static double SureBias(Tally tally) => Math.Abs(tally.Balance) > LeastEvidence * Math.Sqrt(tally.Tests) ? Math.Abs(tally.Bias) : 0;

    private static IEnumerable<int[]> Parts(int[] taps)
    {
        for (int i = 0; i < taps.Length && taps.Length > 1; i++)
        {
            yield return [taps[i]];
            if (i >= 2)
            {
                yield return taps[..i];
            }

            for (int j = 0; j < i && taps.Length is > 2 and <= MostTapsForPairs; j++)
            {
                yield return [taps[j], taps[i]];
            }
        }
    }
}
