using System.Runtime.CompilerServices;
using StreamRecog.Bits;
using StreamRecog.Checks;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>Scores frames by the errors that the decoder finds in their words. It has scratch space, so it serves one thread.</summary>
internal sealed class FrameReader(ReedSolomonCode code, ErrorOdds odds)
{
    // A cyclic code that has slipped by whole symbols still decodes, with errors at one end of every word. Marking such
    // words down makes the level sag, and that has the alignment reviewed.
    private const float ShareIfWrongAtAnEnd = 0.75f;

    private readonly byte[] _symbols = new byte[code.N * code.Depth];
    private readonly byte[] _places = new byte[WordDecoder.Room];

    // Erasures read as zeros. The syndromes of noise stay uniform while well over n - k symbols of a word are left.
    private readonly int _mostErased = code.Depth * code.SymbolBits * Math.Max(code.K - (3 * code.Parity), 0);
    private readonly int _fewErased = Math.Min(code.FrameBits / 8, code.Cycle.Taken / 2);

    /// <summary>Reads a frame into symbols, or gives none if too much of it is erased.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Read(ReadOnlySpan<sbyte> frame, out bool nearlyWhole)
    {
        int erased = SoftSpans.CountErasures(frame[..code.FrameBits]);
        nearlyWhole = erased <= _fewErased;
        if (!nearlyWhole && erased > _mostErased)
        {
            return [];
        }

        code.Alphabet.Read(frame, _symbols);
        return _symbols;
    }

    /// <summary>Scores the whole frames in <paramref name="values"/> as one cell, and notes their errors if asked to.</summary>
    public CellScore Score(ReadOnlySpan<sbyte> values, ErrorPlaces? places = null, long firstIndex = 0)
    {
        int frames = values.Length / code.FrameBits, margin = 0, words = 0;
        float evidence = 0;
        for (int frame = 0; frame < frames; frame++)
        {
            var symbols = Read(values[(frame * code.FrameBits)..], out bool nearlyWhole);
            for (int lane = 0; lane < code.Depth && !symbols.IsEmpty; lane++)
            {
                int errors = code.Decoder.Locate(symbols[lane..], code.Depth, _places);
                bool wrongAtAnEnd = errors > 0 && code.N == code.Field.Order && (_places[0] == 0 || _places[errors - 1] == code.N - 1);
                evidence += odds.Evidence(errors) * (wrongAtAnEnd ? ShareIfWrongAtAnEnd : 1);
                margin += odds.Margin(errors);
                words += nearlyWhole || errors != WordDecoder.Failed ? 1 : 0;

                // The edges of an erased stretch would look like places that are always wrong.
                if (nearlyWhole && errors != WordDecoder.Failed)
                {
                    places?.Add(firstIndex + (frame * code.FrameBits), lane, _places.AsSpan(0, errors));
                }
                else if (nearlyWhole)
                {
                    places?.AddFailed(lane);
                }
            }
        }

        return new CellScore(evidence / MathF.Sqrt(Math.Max(1, frames * code.Depth)), margin, words * odds.FullMargin);
    }
}
