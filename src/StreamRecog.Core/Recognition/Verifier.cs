using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Stages.Framing;

namespace StreamRecog.Recognition;

/// <summary>The one gate through which every claim passes, whichever search proposed it.</summary>
internal static class Verifier
{
    // Streams are looked at anew after about this many bits, and each look is one more chance for noise.
    private const double BitsALook = 1024;

    // A faint link is found where it was luckiest, by about this many deviations. Held to that level, it would soon be lost.
    private const double Luck = 2.5;
    private const double Faint = 1;

    // Plain data mimics a code only at error rates above this, and under a rare scrambler only one out of very many.
    private const double Noisy = 0.01;
    private const double Log10ManyChains = 4;

    /// <summary>
    /// Accepts a link if it stands far above noise on fresh bits, over at least <paramref name="leastPeriods"/> periods, holds
    /// at every place in its period, and is not mimicked by plain structure in the data.
    /// </summary>
    public static Sighting? Verify(SearchWindow window, Link link, double log10Chains, double leastPeriods)
    {
        var view = new LinkView(link);
        var (first, cells) = view.ScoreFresh(window);
        var run = StrongestRun.Of(cells);
        double log10Hypotheses = log10Chains + run.Log10Choices
            + Math.Log10(2.0 * link.Chain.Period * (1 + (Math.Max(0, window.Start + window.Length) / BitsALook)));
        long from = first + ((long)run.From * view.CellBits), to = first + ((long)run.To * view.CellBits);
        if (FalseAlarm.Log10(run.Evidence, log10Hypotheses) > FalseAlarm.Log10Limit || to - from < leastPeriods * link.Chain.Period)
        {
            return null;
        }

        var values = new sbyte[to - from + view.Witness.Reach];
        view.Restore(new Stretch(window.Start, window.Fresh), from, values);
        if (!view.Witness.IsOnlyExplanation(values) || !view.Witness.HoldsThroughout(values, view.Front, from))
        {
            return null;
        }

        var sums = cells[run.From..run.To].Where(cell => cell.Tests > 0).Aggregate(default(CellSums), (sum, cell) => sum + CellSums.Of(cell));
        var level = sums.Level.Mean < Faint ? sums.Level with { Mean = sums.Level.Mean * (1 - (Luck / run.Evidence)) } : sums.Level;
        double errorRate = view.Witness.ErrorRate(sums.Balance / sums.Tests);
        var received = new Stretch(window.Start, window.Values).Between(view.StartOf(from), view.EndOf(to));
        return errorRate > Noisy && PlainStructure.ShowsFewerErrors(received.Values, errorRate, anyScrambler: log10Chains > Log10ManyChains)
            ? null
            : new Sighting(link, from, to, level, run.Evidence, errorRate, log10Hypotheses);
    }

    /// <summary>Finds the alignment of a layer that is already known, and verifies it.</summary>
    public static Sighting? Align(SearchWindow window, Chain chain, int chainsTried)
    {
        if (chain.Frames is not null)
        {
            return FrameVerifier.Verify(new Stretch(window.Start, window.Values), chain, Math.Log10(chainsTried));
        }

        if (chain.OuterLayer is not (var witness, var front) layer || window.Length < front.Span)
        {
            return null;
        }

        window = witness.HasLongWords ? window.ForLongWords : window;

        // On part of one long period many phases fit alike; a window that holds little more cannot be asked for more.
        double leastPeriods = Math.Min(2, 0.5 * (window.Length - front.Span) / chain.Period);
        return witness.Align(layer.Unscrambled(window), front)
            .Select(fit => new Link(chain, Integers.Mod(window.Start + fit.Phase, chain.Period), fit.Inverted))
            .Select(link => Verify(window, link, Math.Log10(chainsTried), leastPeriods))
            .FirstOrDefault(sighting => sighting is not null);
    }
}
