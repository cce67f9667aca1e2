using StreamRecog.Algebra;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Stages.Block.Search;

/// <summary>Turns a fitted code and interleaver into a verified sighting.</summary>
internal static class BlockClaim
{
    private const int LeastPeriods = 16;

    // About as many as there are named interleavers with a period of up to 256.
    private const double Log10NamedInterleavers = 5;

    public static Sighting? Verify(SearchWindow window, BlockFit fit)
    {
        var (code, interleaver, phase) = fit;
        var chain = new Front(interleaver).Behind(CodeFamilies.UsualForm(code));
        int checks = code.Length - code.Dimension, offset = Integers.Mod(window.Start + phase, chain.Period);
        double log10Chains = (Math.Log10(2) * (code.Polynomial is null ? code.Dimension * checks : checks)) + (2 * Math.Log10(code.Length))
            + interleaver switch
            {
                null => 0,
                PeriodicInterleaver periodic => periodic.Log10Choices(chain.Period),
                _ => Log10NamedInterleavers,
            };
        var sighting = Verifier.Verify(window, new(chain, offset), log10Chains, LeastPeriods)
            ?? Verifier.Verify(window, new(chain, offset, Inverted: true), log10Chains, LeastPeriods);
        int rank = interleaver is PeriodicInterleaver ? 2 : CodeFamilies.IsInUsualOrder(code) ? 0 : 1;

        // The checks that an interleaved convolutional code has within one period make a block code too, but one without a name.
        int settledAt = chain.Stages[0] is BlockCode { Family: null } ? Convolutional.Search.ConvolutionalRecogniser.LargeInterleaversCost : 0;
        return sighting is null ? null : sighting with { Simplicity = (code.Length, rank), SettledAtCost = settledAt };
    }
}
