using StreamRecog.Algebra;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>Counts, for every power of α, the words that have it as a root.</summary>
internal sealed class RootCounts(Alphabet alphabet)
{
    private readonly int _order = alphabet.Field.Order;
    private readonly int[] _counts = new int[alphabet.Field.Order];

    public int Words { get; private set; }

    public int this[int exponent] => _counts[exponent];

    /// <summary>Adds the word that is every <paramref name="stride"/>th symbol, and returns how many roots it has.</summary>
    public int Add(ReadOnlySpan<byte> word, int stride, int length)
    {
        Span<byte> spectrum = stackalloc byte[WordDecoder.Room];
        alphabet.Spectrum.Multiply(word, stride, length, spectrum);
        Words++;
        int roots = 0;
        for (int root = 0; spectrum[root.._order].IndexOf((byte)0) is >= 0 and int skipped; root++, roots++)
        {
            root += skipped;
            _counts[root]++;
        }

        return roots;
    }

    /// <summary>
    /// The code whose roots are the evenly spaced run that exceeds <paramref name="bar"/> by most in all, if it has two or more.
    /// A run read backwards is the same code, so the step is the lesser of the two.
    /// </summary>
    public ReedSolomonCode? BestRun(double bar, int length, int depth)
    {
        var best = (Excess: 0.0, Step: 1, First: 0, Count: 0);
        for (int step = 1; 2 * step < _order; step++)
        {
            if (Integers.Gcd(step, _order) != 1)
            {
                continue;
            }

            // Kadane's method, over one lap from the power that is least like a root.
            int gap = Enumerable.Range(0, _order).MinBy(i => _counts[step * i % _order]);
            double excess = 0;
            for (int first = gap + 1, last = first; last < gap + _order; last++)
            {
                excess += _counts[step * last % _order] - bar;
                best = excess > best.Excess + 1e-6 ? (excess, step, first, last + 1 - first) : best;
                (excess, first) = excess > 0 ? (excess, first) : (0, last + 1);
            }
        }

        return best.Count >= 2 && best.Count < length
            ? new ReedSolomonCode(
                alphabet.Bits, length, length - best.Count, alphabet.Field.Polynomial, best.First % _order, best.Step, depth, alphabet.DualBasis)
            : null;
    }
}
