using System.Runtime.CompilerServices;
using StreamRecog.Algebra;

namespace StreamRecog.Stages.Block.Decoding;

/// <summary>Corrects up to half the designed distance: the error locator by Berlekamp-Massey, and its roots by trying each place.</summary>
internal sealed class BchDecoder : IWordDecoder
{
    private readonly BchDesign _design;
    private readonly byte[] _locatorRoots;

    // For each place, its power of every root of the run.
    private readonly byte[][] _terms;

    public BchDecoder(int length, BchDesign design)
    {
        _design = design;
        var places = Enumerable.Range(0, length);
        _locatorRoots = [.. places.Select(place => design.Field.Power(-design.Step * place))];
        _terms = [.. places.Select(place =>
            Enumerable.Range(design.First, design.Roots).Select(i => design.Field.Power(design.Step * i * place)).ToArray())];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Word? FindErrors(ReadOnlySpan<sbyte> values, Word word, Word syndrome)
    {
        Span<byte> atRoots = stackalloc byte[_design.Roots], locator = stackalloc byte[_design.Roots + 1];
        for (int place = 0; place < values.Length; place++)
        {
            int present = -values[place] >> 31;
            byte[] terms = _terms[place];
            for (int i = 0; i < atRoots.Length; i++)
            {
                atRoots[i] ^= (byte)(terms[i] & present);
            }
        }

        int count = BerlekampMassey.Solve(_design.Field, atRoots, locator);
        if (2 * count > _design.Roots)
        {
            return null;
        }

        Word errors = default;
        for (int place = 0; place < _locatorRoots.Length; place++)
        {
            if (_design.Field.Evaluate(locator[..(count + 1)], _locatorRoots[place]) == 0)
            {
                errors ^= Word.Unit(place);
            }
        }

        return errors.Weight == count ? errors : null;
    }
}
