using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Framing.Search;

namespace StreamRecog.Stages.Scrambling.Search;

/// <summary>Finds a scrambler by the structure that appears when it is undone.</summary>
internal sealed class ScramblerRecogniser(SearchOptions options) : IRecogniser
{
    // The most structure that the input may have, as a share of the output's. Structured data stays so under any taps.
    private const double MostBefore = 0.3;

    // Weaker structure is within the reach of patterns that no scrambler made, and could not be followed cell by cell.
    private const double LeastLevel = 1;

    private const double LeastBias = 6;
    private const int TransformedDegree = 17;
    private const int LeastBits = 1 << 12;

    // A code's parity check can pass for taps, so codes get their turn first: the likely ones or, for rare taps, most.
    private const int SettledIfCommon = 70;
    private const int SettledIfRare = 345;

    public IEnumerable<string> Coverage =>
        [$"self-synchronising and additive scramblers of degree {TapSearch.LeastDegree} to {TapSearch.MostDegree}, on biased payloads or text"];

    private IEnumerable<int[]> StandardTaps => options.Catalogue.Stages
        .Select(stage => (stage as SelfSyncScrambler)?.Taps ?? (stage as AdditiveScrambler)?.Taps).OfType<IReadOnlyList<int>>().Select(taps => taps.ToArray());

    private SearchStep[] CostlySteps =>
    [
        new(320, context => Search(context.Window, search => search.Overall(TapSearch.MostDegree))),
        new(1400, context => MaskedCodeSearch.Run(context, CommonTaps.Where(taps => taps[^1] <= TapSearch.MostDegree), options)),
    ];

    private IEnumerable<int[]> CommonTaps => StandardTaps.Concat(TapSearch.Trinomials).DistinctBy(taps => string.Join(',', taps));

    /// <summary>Differential coding. It is claimed only inside another layer: by itself it is any stream with long runs.</summary>
    public static IEnumerable<Sighting> Differential(SearchContext context) =>
        Claim(context.Window, new DifferentialCoding(), log10Chains: 0) is { } sighting ? [sighting with { SettledAtCost = SettledIfCommon }] : [];

    /// <summary>The free-running scrambler with these taps that fits a window.</summary>
    public static Sighting? Additive(SearchWindow window, IReadOnlyList<int> taps) =>
        SeedSearch.Fit(taps, window.Fresh, window.Start) is { } scrambler ? Claim(window, scrambler, 2 * taps[^1] * Math.Log10(2)) : null;

    public IEnumerable<SearchStep> Steps(SearchDepth depth) => depth != SearchDepth.Survey ? [] :
    [
        new(10, context => Search(context.Window, _ => CommonTaps)),
        new(45, context => Search(context.Window, search => search.Overall(TransformedDegree).Concat(search.ByPlace(TransformedDegree)))),
        .. options.Effort == Effort.Quick ? [] : CostlySteps,
    ];

    private static Sighting? Claim(SearchWindow window, Stage stage, double log10Chains)
    {
        var link = new Link(new Chain(stage));
        if (Verifier.Verify(window, link, log10Chains, leastPeriods: LeastBits) is not { Level.Mean: >= LeastLevel } sighting)
        {
            return null;
        }

        var received = new Stretch(window.Start, window.Fresh).Between(sighting.From, sighting.To).Values;
        return StructureWitness.LevelOf(received) <= MostBefore * sighting.Level.Mean ? sighting : null;
    }

    // The checks of a code hold at some places in its own period, which need not be that of bytes.
    private static bool HasAnotherPeriod(SearchWindow window, int[] taps)
    {
        sbyte[] sums = FeedbackStage.Undone([new SelfSyncScrambler(taps)], window.Tail(1 << 16).Fresh);
        return Array.Exists([3, 5, 7, 11, 13], period =>
        {
            var balances = new double[period];
            for (int at = 0; at < sums.Length; at++)
            {
                balances[at % period] += Math.Sign(sums[at]);
            }

            double mean = balances.Average();
            return balances.Sum(balance => (balance - mean) * (balance - mean)) * period / sums.Length > 50 + (4 * period);
        });
    }

    // A longer register's sums, read in the wrong bit order, hold at a few places in the byte under other taps.
    private static bool IsShadowOfOtherBitOrder(SearchWindow window, int[] taps)
    {
        const int MostMoved = 14;
        var tail = window.Tail(1 << 14);
        sbyte[] reversed = [.. tail.Hard];
        ByteOrder.ReverseBits(reversed, tail.Start);
        var (other, own) = (new TapSearch(reversed), new TapSearch(tail.Hard).Bias(taps, 1));
        return Enumerable.Range(TapSearch.MostDegree + 1, Math.Max(0, taps[^1] + MostMoved - TapSearch.MostDegree))
            .Any(degree => Enumerable.Range(1, degree - 1).Any(tap => other.Bias([tap, degree], 1) > 1.2 * Math.Max(LeastBias, own)));
    }

    private IEnumerable<Sighting> Search(SearchWindow window, Func<TapSearch, IEnumerable<int[]>> propose)
    {
        if (window.FreshCount < LeastBits)
        {
            return [];
        }

        var search = new TapSearch(window.Hard);
        double before = search.Bias([], 1);
        return propose(search).DistinctBy(taps => string.Join(',', taps))
            .Select(taps => new { Taps = taps, Near = search.Bias(taps, 1), Far = search.Bias(taps, 8) })
            .Where(each => Math.Max(each.Near, each.Far) > Math.Max(LeastBias, before))
            .OrderByDescending(each => Math.Max(each.Near, each.Far)).Take(2)
            .Select(each => Explain(window, each.Taps, looksAdditive: each.Far > 0.7 * each.Near))
            .OfType<Sighting>();
    }

    private Sighting? Explain(SearchWindow window, int[] taps, bool looksAdditive)
    {
        bool standard = StandardTaps.Any(each => each.SequenceEqual(taps));
        if (!standard && HasAnotherPeriod(window, taps))
        {
            return null;
        }

        // Under steady fill both kinds send the same. An additive one that is reset would pass for the other kind throughout.
        var stage = new SelfSyncScrambler(taps);
        var (selfSync, additive) = (Claim(window, stage, taps[^1] * Math.Log10(2)), looksAdditive ? Additive(window, taps) : null);

        // Within one frame, a standard's randomiser cannot be told from one that runs freely.
        bool mayBeOneFrame = standard && additive?.To - additive?.From <= FrameCodeSearch.LongestFrame;
        var best = additive?.Evidence > 1.05 * (selfSync?.Evidence ?? 0) ? (mayBeOneFrame ? null : additive)
            : !looksAdditive || options.Catalogue.Stages.Contains(stage) ? selfSync : null;
        return best is null || (best == selfSync && IsShadowOfOtherBitOrder(window, taps)) ? null
            : best with { SettledAtCost = standard || taps.Length == 2 ? SettledIfCommon : SettledIfRare };
    }
}
