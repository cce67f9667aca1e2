using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Published;

namespace StreamRecog.Recognition;

/// <summary>One search of one window: a pure function of what it holds, so it can run on any thread.</summary>
/// <param name="Depth">How much is tried.</param>
/// <param name="Start">The input position of the window.</param>
/// <param name="Values">The window.</param>
/// <param name="Known">Chains to try first.</param>
/// <param name="Blind">The bounds of the blind search, or null for none.</param>
/// <param name="BothBitOrders">Whether the window is also tried with each byte's bits reversed.</param>
internal sealed record WindowSearch(SearchDepth Depth, long Start, sbyte[] Values, IReadOnlyList<Chain> Known, SearchOptions? Blind, bool BothBitOrders)
{
    /// <summary>The window of a glance: twice a short burst, so that windows half as far apart hold each burst whole.</summary>
    public const int GlanceBits = 4096;

    private const int FewestFreshBits = 128;
    private const int MostRunnersUp = 6;

    // Chains that describe the same stream differ in evidence only through edges and the choice of checks.
    private const double EqualEvidence = 0.85;

    /// <summary>Steps that cost more than this are left for a later search, unless they are needed to settle a find.</summary>
    public int MostCost { get; init; } = int.MaxValue;

    /// <summary>Whether the input has ended, so that nothing is gained by waiting for a longer window.</summary>
    public bool IsLastChance { get; init; }

    /// <summary>The steps to take in place of all that the depth has.</summary>
    public IReadOnlyList<SearchStep>? OwnSteps { get; init; }

    /// <summary>The window in which a known layer shows as soon as a plain code does in a glance.</summary>
    public static int BitsToAlign(Chain chain) =>
        chain.OuterLayer?.Front.Span + ((long?)chain.OuterLayer?.Witness.PeriodsToShow * chain.Period) is > GlanceBits / 4 and long extra
            ? (int)Math.Min(1 << 28, GlanceBits + extra)
            : GlanceBits;

    /// <summary>The best link in the window, if any.</summary>
    public Sighting? Run(ParallelOptions parallelism) => Run(new SearchWindow(Start, Values), parallelism);

    /// <summary>The same, for a caller that already has the window in its searchable forms.</summary>
    public Sighting? Run(SearchWindow window, ParallelOptions parallelism)
    {
        if (window.FreshCount < FewestFreshBits)
        {
            return null;
        }

        SearchWindow[] orders = BothBitOrders ? PlainStructure.LikelyOrders(window, new SearchWindow(Start, Reversed())) : [window];
        var found = new List<Sighting>();
        Sighting? best = null;
        bool IsWanted(SearchStep step) => best is not null || (!step.OnlyToSettle && step.Cost <= MostCost);

        SearchStep[] steps = [.. Steps()];
        using var lookahead = new Lookahead(parallelism, (step, threads) => [.. orders.SelectMany(order =>
            step.Run(new SearchContext(order, threads) { IsLastChance = IsLastChance }).Select(each => each with { BitOrderReversed = order != window }))]);
        foreach (var step in steps.Where(IsWanted))
        {
            if (best?.SettledAtCost < step.Cost)
            {
                break;
            }

            var next = best is null ? steps.SkipWhile(each => !ReferenceEquals(each, step)).Skip(1).FirstOrDefault(IsWanted) : null;
            found.AddRange(lookahead.Take(step, next));
            best = Simplest(found);
        }

        return best is null || (best.IsPremature && !IsLastChance) ? null : best with { RunnersUp = RunnersUp(best, found) };
    }

    /// <summary>ζ, for when a run has found no link. Only a survey with every step looks for it.</summary>
    public PeriodFinding? FindPeriod(ParallelOptions parallelism) =>
        (Depth, MostCost, Blind) is (SearchDepth.Survey, int.MaxValue, not null) ? PeriodFinding.Of(Start, Values, BothBitOrders, parallelism) : null;

    // The lowest rate accounts for the most redundancy. Of those that fit about equally, the contract asks for the simplest.
    private static Sighting? Simplest(List<Sighting> found)
    {
        if (found.Count <= 1)
        {
            return found.FirstOrDefault();
        }

        // A code explains more than a sync word, and that more than a scrambler.
        static int Weight(Sighting sighting) => sighting.Link.Chain.HasCode ? 2 : sighting.Link.Chain.IsObservable ? 1 : 0;
        found = found.FindAll(sighting => Weight(sighting) == found.Max(Weight));

        // Every true chain sees the same channel. One that needs far more errors to fit leans on a pattern in the payload.
        var rivals = found.Where(sighting => sighting.ErrorRate <= (2 * found.Min(other => other.ErrorRate)) + 0.01)
            .GroupBy(sighting => sighting.Link.Chain.Rate).MinBy(group => group.Key)?.ToList() ?? [];
        return rivals.Where(sighting => sighting.Evidence >= EqualEvidence * rivals.Max(rival => rival.Evidence))
            .OrderBy(sighting => (sighting.Simplicity, sighting.Link.Chain.Stages.Count))
            .ThenByDescending(sighting => Math.Round(50 * Math.Log(sighting.Evidence / rivals[0].Evidence)))
            .ThenBy(sighting => sighting.Link.Chain.Memory)
            .ThenByDescending(sighting => sighting.Evidence)
            .FirstOrDefault();
    }

    private static RunnerUp[] RunnersUp(Sighting best, List<Sighting> found) =>
        [.. found.Select(other => new RunnerUp(other.Link.Chain, other.Evidence / best.Evidence))
            .Concat(best.RunnersUp)
            .Where(other => !other.Chain.Equals(best.Link.Chain))
            .OrderByDescending(other => other.RelativeEvidence)
            .DistinctBy(other => other.Chain)
            .Take(MostRunnersUp)];

    private IEnumerable<SearchStep> Steps() =>
        (OwnSteps ?? (Blind is null ? [] : Recognisers.For(Blind)).SelectMany(recogniser => recogniser.Steps(Depth)))
            .OrderBy(step => step.Cost)
            .Prepend(new SearchStep(0, AlignKnown));

    private IEnumerable<Sighting> AlignKnown(SearchContext context) => Known
        .Select(chain => Verifier.Align(Depth == SearchDepth.Glance ? context.Window.Tail(BitsToAlign(chain)) : context.Window, chain, Known.Count))
        .OfType<Sighting>();

    private sbyte[] Reversed()
    {
        sbyte[] reversed = [.. Values];
        ByteOrder.ReverseBits(reversed, Start);
        return reversed;
    }
}
