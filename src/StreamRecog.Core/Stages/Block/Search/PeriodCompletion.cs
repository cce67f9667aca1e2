using StreamRecog.Algebra;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.Block.Search;

/// <summary>Goes from a period to a verified block code and interleaver. The alignment need not be known.</summary>
internal sealed class PeriodCompletion(SearchContext context, SearchOptions options, int scannedRows, long patience)
{
    private const long PatienceAtKnownPeriod = 400_000_000;
    private const int ChecksFolded = 4;

    private readonly HashSet<int> _tried = [];

    /// <summary>
    /// The entry point for a method that has found ζ by other means. A multiple or a divisor of ζ will do, since the checks
    /// show their own period. Returns the simplest chain of a code of up to 32 bits, or of a cyclic code, or nothing.
    /// </summary>
    public static List<Sighting> FromPeriod(SearchContext context, int period, SearchOptions options)
    {
        var completion = new PeriodCompletion(context, options, PeriodColumns.MostRows, PatienceAtKnownPeriod);
        var sighting = period > CheckPeriod.Longest ? null : CyclicScan.At(context.Window, period, options) ?? completion.At(period, null, null);
        return sighting is null ? [] : [sighting];
    }

    /// <summary>Follows up one check that was found at some period.</summary>
    public Sighting? From(Lead lead)
    {
        var (period, taps) = CheckPeriod.Of(context.Window, lead.Check.Taps, lead.Period);
        return At(period, taps, period % (lead.Layout?.Branches ?? 1) == 0 && period % (lead.Layout?.Stride ?? 1) == 0 ? lead.Layout : null)
            ?? (lead.Period % period == 0 ? At(lead.Period, lead.Check.Taps, lead.Layout) : null);
    }

    // The binary image of a Reed-Solomon code is a block code too, but is that family's to report. Any k of its symbols
    // determine a word.
    private static bool IsCodeOverSymbols(LinearCode code) => Enumerable.Range(3, 6).Any(bits =>
    {
        int symbols = code.Length / bits, message = code.Dimension / bits;
        return code.Length % bits == 0 && code.Dimension % bits == 0 && symbols < 1 << bits && symbols - message >= 2 && message >= 2
            && Enumerable.Range(0, 1 << symbols).Where(chosen => int.PopCount(chosen) == message).All(chosen =>
                code.Pick([.. Enumerable.Range(0, code.Length).Where(place => (chosen >> (place / bits) & 1) != 0)]).Dimension == code.Dimension);
    });

    // All the rows that can be had, unless the link began only within the ones that were scanned.
    private PeriodColumns? Matrix(int period, int[]? check)
    {
        PeriodColumns? all = PeriodColumns.Of(context.Window, period, PeriodColumns.MostRows), scanned = PeriodColumns.Of(context.Window, period, scannedRows);
        return all is not null && check?[^1] < PeriodColumns.Reach && Math.Abs(all.Bias(check)) < 0.7 * Math.Abs(scanned!.Bias(check)) ? scanned : all;
    }

    private Sighting? At(int period, int[]? first, Layout? layout) => At(period, first, layout, out _);

    private Sighting? At(int period, int[]? first, Layout? layout, out bool patterned)
    {
        patterned = false;
        if (!_tried.Add(period) || Matrix(period, first) is not { } matrix)
        {
            return null;
        }

        var search = new WordSearch(matrix, (ulong)(patience + period));
        bool complete = search.Run(first, layout, patience, context.Parallelism.CancellationToken);
        if (patterned = search.IsPatterned)
        {
            return null;
        }

        // A weak check that holds in full at a longer period shows more redundancy there, unless it is only the payload's pattern.
        var owns = search.Weakest.Take(ChecksFolded).Select(check => CheckPeriod.Of(context.Window, check.Taps, period)).ToList();
        if (owns.Find(own => period % own.Period != 0) is ( > 0, _) longer)
        {
            int joint = Integers.Lcm(period, longer.Period);
            bool payload = false;
            var sighting = At(joint <= CheckPeriod.Longest ? joint : longer.Period, longer.Taps, null, out payload);
            if (!payload)
            {
                return sighting;
            }
        }

        int shorter = owns.Aggregate(1, (all, own) => Integers.Lcm(all, own.Period));
        return (shorter < period && owns.Count > 0 ? At(shorter, owns[0].Taps, null) : null) ?? (complete ? Claim(search.Groups, period) : null);
    }

    private Sighting? Claim(WordGroups groups, int period)
    {
        // Interleaved parity bits alone are more likely the lightest checks of a longer code, such as a sum of symbols.
        if (IsCodeOverSymbols(groups.All[0].Checks.Dual) || (groups.All[0].Checks.Dimension == 1 && groups.All[0].Span > groups.All[0].Columns.Length))
        {
            return null;
        }

        return new ChainFit(groups, period, options).Simplest() is { } fit ? BlockClaim.Verify(context.Window, fit) : null;
    }
}
