using StreamRecog.Algebra;
using StreamRecog.Stages.ReedSolomon;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Standards;

namespace StreamRecog.Stages.Framing.Search;

/// <summary>Finds the Reed-Solomon code, and the randomiser over it, with which some frames begin.</summary>
/// <param name="frames">What follows each sync word, the right way up. All have the same length.</param>
/// <param name="randomisers">The sequences that may lie over the code, in order of preference.</param>
internal sealed class FrameCodeSearch(IReadOnlyList<sbyte[]> frames, IReadOnlyList<AdditiveScrambler> randomisers)
{
    /// <summary>The logarithm of a bound on the count of codes, depths, lengths and randomisers that are tried.</summary>
    public const double Log10Hypotheses = 10;

    public const int LongestFrame = 8 * Longest * 8;

    private const int Longest = 255;
    private const int FewestRoots = 6;
    private const int FramesTried = 3;
    private const int FramesWeighed = 16;

    private static readonly int[] Depths = [1, 2, 3, 4, 5, 8];

    private static readonly ReedSolomonCode[] WellKnown =
        [.. WellKnownReedSolomon.Entries.Where(entry => entry.Code is { SymbolBits: 8, Parity: >= 16 }).Select(entry => entry.Code.Resized(Longest, 1)).Distinct()];

    private int Bytes => frames[0].Length / 8;

    /// <summary>The stages of a code that fills the frames, well known or not.</summary>
    public Stage[]? Filling() => frames[0].Length % 8 != 0 ? null : Best(Candidates(WellKnownFilling)) ?? Best(Candidates(AnyFilling));

    /// <summary>The stages of a well-known code of any length, for when the frames' end is not known.</summary>
    public Stage[]? OfAnyLength() => Best(Candidates(WellKnownOfAnyLength));

    private static byte[] Symbols(sbyte[] frame, Alphabet alphabet)
    {
        var symbols = new byte[frame.Length / 8];
        alphabet.Read(frame, symbols);
        return symbols;
    }

    // A shortened word with zeros after it is a word of the cyclic code. So the decoder finds a length that is wrong by a few symbols.
    private static int? LengthNear(ReedSolomonCode code, byte[] symbols, int depth, int guess)
    {
        Span<byte> word = stackalloc byte[Longest];
        for (int place = 0; place < guess; place++)
        {
            word[place] = symbols[place * depth];
        }

        return code.Decoder.Sift(word, 1, stackalloc byte[WordDecoder.Room]) != WordDecoder.Failed && code.Decoder.Correct(word, 1) != WordDecoder.Failed
            ? word.LastIndexOfAnyExcept((byte)0) + 1
            : null;
    }

    private IEnumerable<int> FillingDepths => Depths.Where(depth => Bytes % depth == 0 && Bytes / depth is > 2 * FewestRoots and <= Longest);

    private IEnumerable<Stage[]> Candidates(Func<sbyte[][], IEnumerable<ReedSolomonCode>> search) =>
        from randomiser in randomisers.Append(null)
        from code in search([.. frames.Take(FramesWeighed).Select(frame => FrameScramblerSearch.Undone(randomiser, frame))]).Distinct()
        select randomiser is null ? (Stage[])[code] : [code, randomiser.With(code.FrameBits, randomiser.IsLsbFirst)];

    private IEnumerable<ReedSolomonCode> WellKnownFilling(sbyte[][] plain) =>
        from code in WellKnown
        from symbols in plain.Take(2 * FramesTried).Select(frame => Symbols(frame, code.Alphabet))
        from depth in FillingDepths
        where Bytes / depth > code.Parity && LengthNear(code, symbols, depth, Bytes / depth) is not null
        select code.Resized(Bytes / depth, depth);

    private IEnumerable<ReedSolomonCode> WellKnownOfAnyLength(sbyte[][] plain) =>
        from code in WellKnown
        from symbols in plain.Take(FramesTried).Select(frame => Symbols(frame, code.Alphabet))
        from depth in Depths
        let longest = Math.Min(Longest, Bytes / depth)
        from step in Enumerable.Range(0, Math.Max(0, longest - code.Parity) / (code.Parity / 4))
        let found = LengthNear(code, symbols, depth, longest - (step * code.Parity / 4))
        where found > code.Parity
        from length in Enumerable.Range(found.Value, 2).Where(length => length <= longest)
        select code.Resized(length, depth);

    private IEnumerable<ReedSolomonCode> AnyFilling(sbyte[][] plain)
    {
        var alphabets = GaloisField.PrimitivePolynomials(8).Select(polynomial => Alphabet.Of(polynomial))
            .Append(Alphabet.Of(Alphabet.CcsdsPolynomial, dualBasis: true));
        foreach (var (alphabet, depth) in alphabets.SelectMany(_ => FillingDepths, (alphabet, depth) => (alphabet, depth)))
        {
            // Only words without errors show their roots, and a random word has about one.
            RootCounts all = new(alphabet), clean = new(alphabet);
            foreach (byte[] symbols in plain.Where(frame => FrameCodeTest.Varies(frame)).Select(frame => Symbols(frame, alphabet)))
            {
                if (all.Add(symbols, depth, Bytes / depth) >= FewestRoots)
                {
                    clean.Add(symbols, depth, Bytes / depth);
                }
            }

            if (clean.Words > 0 && clean.BestRun(0.6 * clean.Words, Bytes / depth, depth) is { Parity: >= FewestRoots - 2 } code)
            {
                yield return code;
            }
        }
    }

    // A randomiser's sequence can itself be a codeword. The code then fits with and without it, and the payload decides.
    private Stage[]? Best(IEnumerable<Stage[]> candidates)
    {
        var weighed = candidates.Select(stages => (Stages: stages, Surprise: Surprise(stages))).ToList();
        return weighed.Where(each => each.Surprise - Log10Hypotheses >= 3 && each.Surprise >= weighed.Max(other => other.Surprise) - 0.5)
            .Select(each => each.Stages)
            .MaxBy(stages => Math.Round(Math.Max(0, FrameScramblerSearch.Structure(stages.ElementAtOrDefault(1) as AdditiveScrambler, Messages(stages)))));
    }

    private IEnumerable<sbyte[]> Messages(Stage[] stages) => frames.Take(FramesWeighed).Select(frame => frame[..stages[0].Cycle.Taken]);

    private double Surprise(Stage[] stages)
    {
        var code = (ReedSolomonCode)stages[0];
        var test = new FrameCodeTest(code, stages[1..]);
        return frames.Take(FramesWeighed).Select(frame => frame[..code.FrameBits])
            .Select(frame => (Frame: frame, Surprise: FrameCodeTest.Surprise(test.Score(frame))))
            .Where(each => each.Surprise > 0
                && randomisers.All(randomiser => FrameCodeTest.Varies(FrameScramblerSearch.Undone(randomiser, each.Frame), FrameCodeTest.MendedBytes(code))))
            .Sum(each => each.Surprise);
    }
}
