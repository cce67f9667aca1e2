using System.Runtime.CompilerServices;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Block.Decoding;

/// <summary>
/// Decodes any code, though not every pattern of a long one. Each of many sets of k places is supposed to hold at most one
/// error; the syndrome, written in the other places, then is the rest of the pattern. A pattern is accepted if it weighs
/// less than half of the lightest word known.
/// </summary>
internal sealed class InformationSetDecoder : IWordDecoder
{
    private const int Sets = 64;

    private readonly (Word[] Errors, Word[] Words)[] _sets = new (Word[], Word[])[Sets];
    private readonly int _radius;

    public InformationSetDecoder(LinearCode code)
    {
        var random = new SeededRandom(1);
        int lightest = code.Length;
        for (int set = 0; set < Sets; set++)
        {
            Word[] rows = [.. code.Basis];
            int[] pivots = LinearCode.Reduce(rows, random.Permutation(code.Length));

            // Adding the code word that agrees with a word on the set moves all its errors out of the set.
            Word[] moved = [.. Enumerable.Range(0, code.Length).Select(Word.Unit)];
            for (int row = 0; row < rows.Length; row++)
            {
                moved[pivots[row]] ^= rows[row];
                lightest = Math.Min(lightest, rows[..row].Select(other => (other ^ rows[row]).Weight).Append(rows[row].Weight).Min());
            }

            // An error at a pivot of the dual basis fails that one check alone.
            _sets[set] = (Array.ConvertAll(code.Dual.Pivots, place => moved[place]), rows);
        }

        _radius = (lightest - 1) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Word? FindErrors(ReadOnlySpan<sbyte> values, Word word, Word syndrome)
    {
        foreach (var (ofChecks, words) in _sets)
        {
            var errors = syndrome.Times(ofChecks);
            if (errors.Weight <= _radius)
            {
                return errors;
            }

            foreach (var other in words)
            {
                if ((errors ^ other).Weight <= _radius)
                {
                    return errors ^ other;
                }
            }
        }

        return null;
    }
}
