using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Standards;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>Verifies a proposed convolutional code, and says how long a better one is still to be looked for.</summary>
internal static class CodeVerifier
{
    /// <summary>The cost of the step that tries every short check behind every small interleaver.</summary>
    public const int SmallInterleaversCost = 300;

    /// <summary>With less evidence than this a near miss could pass for the truth, unless it has been compared with its rivals.</summary>
    public const double BeyondDoubt = 18;

    /// <summary>Codes longer than this are rare, and easy to fit to other structure, so they must pass further tests.</summary>
    public const int UsualLength = 7;

    private const double LeastPeriods = 3;
    private const double SparseBias = 0.1;
    private const int HeavyCheck = 13;
    private const int AmpleBits = 250_000;

    // The interleavers and mappings that any effort tries, rounded up.
    private const double Log10Interleavers = 4.5;
    private const double Log10Mappings = 1;

    public static Sighting? Verify(Proposal proposal, SearchWindow window, bool wellKnown)
    {
        var (code, front, offset, values) = proposal;
        if (Polarity.Explain(code, front, values) is not { } chain)
        {
            return null;
        }

        int rank = Array.IndexOf(WellKnownCodes.Common, code) is >= 0 and int common ? common : Array.IndexOf(WellKnownCodes.All, code);
        int outputs = code.Generators.Count;
        double log10Chains = (outputs * Math.Log10(2))
            + (rank >= 0 ? Math.Log10(10.0 * (rank + 1)) : 2 + (outputs * (code.ConstraintLength + code.Steps - 1) * Math.Log10(2)))
            + (front.Interleaver is null ? 0 : Log10Interleavers)
            + (front.Interleaver is PeriodicInterleaver periodic ? periodic.Log10Choices(chain.Period) : 0)
            + (chain.Stages[^1] is Mapping.SymbolMapping ? Log10Mappings : 0);
        if (Verifier.Verify(window, new Link(chain, Integers.Mod(offset, chain.Period)), log10Chains, LeastPeriods) is not { } sighting)
        {
            return null;
        }

        var channel = ChannelOf(sighting, window.Start, window.Fresh);
        double bias = Math.Abs(Tally.Of(channel, 1).Bias);

        // Faint checks, or biased bits, may be the shadow of another code behind an interleaver that has not been tried yet.
        bool doubtful = bias > SparseBias || (!wellKnown && sighting.Evidence < BeyondDoubt && sighting.ErrorRate > 0.04);
        return Mimicry.HoldsAtMostShifts(code.Checks.Telltale.Lightest, front.Map, chain.Period, channel) || IsSparsity(bias, sighting)
            || PlainStructure.IsTestPattern(ChannelOf(sighting, window.Start, window.Values), sighting.ErrorRate)
            || (rank < 0 && EvidenceOfHiddenCheck(code, sighting) < 4)
            || (code.ConstraintLength > UsualLength && rank < 0 && Mimicry.IsRecurrent(channel, 1 - (2 * sighting.ErrorRate)))
            || PayloadShadows.Weigh(code, sighting, window, isStandard: rank >= 0 && code.ConstraintLength >= UsualLength) is not { } weighed
            ? null
            : weighed with
            {
                Simplicity = (code.ConstraintLength, rank < 0 ? int.MaxValue : rank),
                SettledAtCost = Math.Max(wellKnown ? 0 : SettledAtCost(code), doubtful ? SmallInterleaversCost : 0),
                IsPremature = weighed.IsPremature || MayHideDelays(code, sighting, window)
                    || (!wellKnown && (MayHideChecks(code, sighting) || MayBeBlockCode(code, sighting, window))),
            };
    }

    // At high noise a low-rate code shows its lightest check long before the others, and that one alone reads as a punctured code.
    // This is how far a further, heavy check would have stood above noise.
    private static double EvidenceOfHiddenCheck(ConvolutionalCode code, Sighting sighting) => code.Puncture is null
        ? double.PositiveInfinity
        : Math.Pow(1 - (2 * sighting.ErrorRate), HeavyCheck) * Math.Sqrt((double)(sighting.To - sighting.From) / code.Sent.Length);

    private static bool MayHideChecks(ConvolutionalCode code, Sighting sighting) =>
        EvidenceOfHiddenCheck(code, sighting) < 9 && sighting.To - sighting.From < AmpleBits;

    // A block code's checks, each holding at some places only, read as a noisy code until more bits show the places. That takes long
    // at a very low rate. Otherwise a whole glance will do, and a burst that has ended has no more bits to wait for.
    private static bool MayBeBlockCode(ConvolutionalCode code, Sighting sighting, SearchWindow window) =>
        sighting.ErrorRate > 0.03 && (code.Generators.Count > 4 ? sighting.To - sighting.From < 1 << 15 : HasJustBegun(sighting, window));

    // If no generator has the code's length, a shorter code under an interleaver may fit too, and on few bits miss by chance.
    private static bool MayHideDelays(ConvolutionalCode code, Sighting sighting, SearchWindow window) =>
        code.UndelayedLength < code.ConstraintLength && HasJustBegun(sighting, window);

    // Whether the link goes on at the window's end, and has yet to fill a glance.
    private static bool HasJustBegun(Sighting sighting, SearchWindow window)
    {
        const int Edge = WindowSearch.GlanceBits / 8;
        return sighting.To - sighting.From < WindowSearch.GlanceBits - Edge
            && new LinkView(sighting.Link).EndOf(sighting.To) > window.Start + window.Length - Edge;
    }

    // A short interleaver can hide in a punctured code, and the longer the code, the likelier it is that one does.
    private static int SettledAtCost(ConvolutionalCode code) =>
        code.Puncture is null ? 0 : code.ConstraintLength <= UsualLength ? SmallInterleaversCost : int.MaxValue;

    // A payload of mostly zeros biases the coded bits, and with them every sum that involves few payload bits. Such sums can
    // pass for another code on a noisy channel. The power is empirical: their apparent 1 - 2p is near the bias to the 0.2.
    private static bool IsSparsity(double bias, Sighting sighting) => 1 - (2 * sighting.ErrorRate) < Math.Pow(bias, 0.12) && bias > SparseBias;

    private static ReadOnlySpan<sbyte> ChannelOf(Sighting sighting, long start, sbyte[] values)
    {
        var view = new LinkView(sighting.Link);
        return values.AsSpan((int)(view.StartOf(sighting.From) - start)..(int)(view.EndOf(sighting.To) - start));
    }
}
