using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>
/// Decodes one word, up to (n - k) / 2 errors. A word is every <c>stride</c>th element of a span, and a place counts
/// its symbols in the order sent. The decoder holds only tables, so threads may share it.
/// </summary>
internal sealed class WordDecoder
{
    public const int Failed = -1;

    /// <summary>The bytes that hold any word, polynomial or list of places.</summary>
    public const int Room = 256;

    private readonly GaloisField _field;
    private readonly FieldVectors _vectors;
    private readonly Syndromes _syndromes;
    private readonly PlaceValues _atPlaces;
    private readonly byte[] _valueScales;
    private readonly int _parity;

    public WordDecoder(ReedSolomonCode code)
    {
        (_field, _vectors, _parity) = (code.Field, FieldVectors.Of(code.Field), code.Parity);
        int[] locators = [.. Enumerable.Range(0, code.N).Select(place => code.RootStep * (code.N - 1 - place))];
        _syndromes = new Syndromes(_field, code.N, _parity, (place, j) => _field.Power(locators[place] * (code.FirstRoot + j)));
        _atPlaces = new PlaceValues(_field, Array.ConvertAll(locators, locator => -locator), Capacity + 1);
        _valueScales = Array.ConvertAll(locators, locator => _field.Power(-locator * code.FirstRoot));
    }

    /// <summary>t, the most errors that can be corrected.</summary>
    public int Capacity => _parity / 2;

    private int Length => _valueScales.Length;

    /// <summary>Writes the places of the errors, ascending, and returns their count or <see cref="Failed"/>.</summary>
    [SkipLocalsInit]
    public int Locate(ReadOnlySpan<byte> word, int stride, Span<byte> places)
    {
        Span<byte> syndromes = stackalloc byte[Room], locator = stackalloc byte[Room];
        _syndromes.Compute(word, stride, syndromes);
        int errors = IsCodeword(syndromes) ? 0 : Locate(syndromes, places, locator);
        if (IsKept(stride))
        {
            RecentWords.OfThread.Add(this, word[..Length], new Diagnosis(errors, syndromes, locator, places));
        }

        return errors;
    }

    /// <summary>Counts errors as <see cref="Locate(ReadOnlySpan{byte}, int, Span{byte})"/> does, but is quicker to refuse noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Sift(ReadOnlySpan<byte> word, int stride, Span<byte> scratch)
    {
        _syndromes.Compute(word, stride, scratch);
        bool refused = _parity <= FieldVectors.Lanes && BerlekampMassey.Length(_vectors, Vector256.Create<byte>(scratch), _parity) > Capacity;
        return refused ? Failed : IsCodeword(scratch) ? 0 : Locate(scratch, scratch);
    }

    /// <summary>Mends the word and returns the count of errors, or leaves it alone and returns <see cref="Failed"/>.</summary>
    [SkipLocalsInit]
    public int Correct(Span<byte> word, int stride)
    {
        if (IsKept(stride) && RecentWords.OfThread.TryFind(this, word[..Length], out var known))
        {
            return Mend(word, stride, known);
        }

        Span<byte> syndromes = stackalloc byte[Room];
        _syndromes.Compute(word, stride, syndromes);
        return IsCodeword(syndromes) ? 0 : Mend(word, stride, syndromes);
    }

    private bool IsKept(int stride) => stride == 1 && _parity <= RecentWords.MaxParity && Length >= RecentWords.MinSymbols;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCodeword(ReadOnlySpan<byte> syndromes) => syndromes[0] == 0 && !syndromes[.._parity].ContainsAnyExcept((byte)0);

    private int Locate(ReadOnlySpan<byte> syndromes, Span<byte> places) => Locate(syndromes, places, stackalloc byte[Room]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Locate(ReadOnlySpan<byte> syndromes, Span<byte> places, Span<byte> locator)
    {
        int errors = _parity <= FieldVectors.Lanes && Vector128.IsHardwareAccelerated
            ? ErrorLocator.Solve(_vectors, syndromes, _parity, locator)
            : BerlekampMassey.Solve(_field, syndromes[.._parity], locator);
        return errors <= Capacity && _atPlaces.FindRoots(locator[..(errors + 1)], places) == errors ? errors : Failed;
    }

    [SkipLocalsInit]
    private int Mend(Span<byte> word, int stride, ReadOnlySpan<byte> syndromes)
    {
        Span<byte> places = stackalloc byte[Room], locator = stackalloc byte[Room];
        return Mend(word, stride, new Diagnosis(Locate(syndromes, places, locator), syndromes, locator, places));
    }

    // Forney: the error at X is Ω(1/X) / X^b over the odd terms of Λ(1/X), with Ω = SΛ.
    [SkipLocalsInit]
    private int Mend(Span<byte> word, int stride, Diagnosis found)
    {
        int errors = found.Errors;
        if (errors <= 0)
        {
            return errors;
        }

        // The locator has zeros before it, so that a load from further back is the locator times a power of x.
        Span<byte> padded = stackalloc byte[FieldVectors.Lanes + (Room / 2)], dividends = stackalloc byte[Room], divisors = stackalloc byte[Room];
        Span<byte> evaluator = stackalloc byte[Room / 2];
        Vector256<byte>.Zero.CopyTo(padded);
        for (int first = 0; first < errors; first += FieldVectors.Lanes)
        {
            Vector256.Create(found.Locator[first..]).CopyTo(padded[(FieldVectors.Lanes + first)..]);
        }

        _atPlaces.Evaluate(found.Locator[..(errors + 1)], oddTerms: true, divisors);
        for (int first = 0; first < errors; first += FieldVectors.Lanes)
        {
            Product(found.Syndromes[..Math.Min(errors, first + FieldVectors.Lanes)], ref padded[FieldVectors.Lanes + first]).CopyTo(evaluator[first..]);
        }

        _atPlaces.Evaluate(evaluator[..errors], oddTerms: false, dividends);
        foreach (int place in found.Places[..errors])
        {
            word[place * stride] ^= _field.Multiply(_field.Divide(dividends[place], divisors[place]), _valueScales[place]);
        }

        return errors;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Vector256<byte> Product(ReadOnlySpan<byte> syndromes, ref byte locator)
    {
        Vector256<byte> sum = default;
        foreach (byte syndrome in syndromes)
        {
            sum ^= _vectors.Multiply(syndrome, Nibbles.Of(Vector256.LoadUnsafe(ref locator)));
            locator = ref Unsafe.Subtract(ref locator, 1);
        }

        return sum;
    }
}
