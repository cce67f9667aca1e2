using StreamRecog.Bits;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Mapping;

namespace StreamRecog.Chains;

/// <summary>Says what the bits cannot decide about a chain.</summary>
public static class ChainNotes
{
    private const int MostBitsForRotations = 1 << 16;

    /// <summary>Sentences for the user; none if the bits settle everything.</summary>
    public static IReadOnlyList<string> For(Chain chain)
    {
        ArgumentNullException.ThrowIfNull(chain);
        return [.. Ambiguities(chain), .. chain.Stages.SelectMany(stage => stage.Caveats)];
    }

    // Each is found by trying it: a clean transmission is altered, and the chain still fits it perfectly or does not.
    private static IEnumerable<string> Ambiguities(Chain chain)
    {
        if (!chain.IsObservable)
        {
            yield return "The chain has no code, so the bits cannot show its alignment; its offset is taken as given.";
            yield break;
        }

        int bits = (2 * chain.Memory) + (4 * chain.Period) + WindowSearch.GlanceBits;
        sbyte[] sent = CleanTransmission(chain, bits);
        yield return Fits(chain, Array.ConvertAll(sent, value => (sbyte)-value), upToPolarity: false)
            ? "The code is transparent: an inverted stream fits it too and gives the inverted payload, so the payload's polarity is undecided."
            : "An inverted payload would look like other inverted outputs, so the payload's polarity is undecided unless the chain is known.";

        if (bits <= MostBitsForRotations && SymbolMapping.QpskAmbiguities.Any(rotation => Fits(chain, Send(new Chain(rotation), sent), upToPolarity: true)))
        {
            yield return "A rotated or reflected QPSK constellation also gives valid codewords of this code, with another payload. "
                + "If the payload makes no sense, decode again with a symbol-mapping stage at the end of the chain.";
        }
    }

    private static bool Fits(Chain chain, sbyte[] values, bool upToPolarity) =>
        Verifier.Align(new SearchWindow(0, values), chain, 1) is { ErrorRate: < 1e-6 } fit && (upToPolarity || !fit.Link.Inverted);

    private static sbyte[] CleanTransmission(Chain chain, int bits)
    {
        var payload = new sbyte[(int)((bits + chain.Memory) * chain.Rate)];
        new RandomBits(0).Fill(payload);
        return Send(chain, payload)[(int)Algebra.Integers.RoundDown(chain.Memory, 2 * chain.Period)..];
    }

    private static sbyte[] Send(Chain chain, sbyte[] payload)
    {
        var sent = new SoftBuffer();
        new Transmitter(chain).Push(payload, sent);
        return sent.Span.ToArray();
    }
}
