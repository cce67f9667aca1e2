namespace StreamRecog.Stages.ReedSolomon;

/// <summary>
/// What a word's count of errors says. Noise lies e errors from some codeword with a chance of C(n, e)·(q-1)^e / q^(n-k).
/// Each outcome, the rarest first, takes a slice of that size from a standard normal and scores the slice's mean. By
/// Jensen's inequality the score of noise is then sub-Gaussian with unit variance.
/// </summary>
internal sealed class ErrorOdds
{
    private readonly ReedSolomonCode _code;
    private readonly int _capacity;
    private readonly float[] _evidence;
    private readonly double _marginOfNoise;

    public ErrorOdds(ReedSolomonCode code)
    {
        (_code, _capacity) = (code, code.Parity / 2);
        _evidence = new float[_capacity + 2];
        double logExactly = -code.Parity * code.SymbolBits * Math.Log(2), logAtMost = double.NegativeInfinity, meanAbove = 0;
        for (int errors = 0; errors <= _capacity; errors++)
        {
            double earlierShare = 1 / (1 + Math.Exp(logExactly - logAtMost)), earlierMean = meanAbove;
            logAtMost = logExactly - Math.Log(1 - earlierShare);
            meanAbove = MeanOfTail(logAtMost);
            _evidence[errors + 1] = (float)((meanAbove - (earlierShare * earlierMean)) / (1 - earlierShare));
            _marginOfNoise += Math.Exp(logExactly) * Margin(errors);
            logExactly += Math.Log((code.N - errors) * code.Field.Order / (errors + 1.0));
        }

        ChanceOfDecoding = Math.Exp(logAtMost);
        _evidence[0] = (float)(-meanAbove * ChanceOfDecoding / (1 - ChanceOfDecoding));
    }

    /// <summary>The share of random words that the decoder accepts.</summary>
    public double ChanceOfDecoding { get; }

    /// <summary>The margin of a word without errors.</summary>
    public int FullMargin => _capacity + 1;

    /// <summary>The standard deviations above noise of a word with this many errors, or of one that failed.</summary>
    public float Evidence(int errors) => _evidence[errors + 1];

    /// <summary>The further errors that would make the word fail.</summary>
    public int Margin(int errors) => errors == WordDecoder.Failed ? 0 : FullMargin - errors;

    /// <summary>The symbol error rate at which words keep this share of the full margin, on average.</summary>
    public double SymbolErrorRate(double marginShare)
    {
        double low = 0, high = 1 - (1.0 / (_code.Field.Order + 1));
        for (int round = 0; round < 30; round++)
        {
            double rate = (low + high) / 2, logChance = _code.N * Math.Log(1 - rate), expected = _marginOfNoise;
            for (int errors = 0; errors <= _capacity; errors++)
            {
                expected += Math.Exp(logChance) * (Margin(errors) - _marginOfNoise);
                logChance += Math.Log((_code.N - errors) * rate / (errors + 1) / (1 - rate));
            }

            (low, high) = expected > marginShare * FullMargin ? (rate, high) : (low, rate);
        }

        return low;
    }

    // The mean of a standard normal over the upper tail that has this chance: the reciprocal of Mills' ratio at its edge.
    private static double MeanOfTail(double logChance)
    {
        // The tail's logarithm is concave, so Newton's steps from beyond the edge never pass it.
        const double Lowest = -6;
        double edge = Math.Sqrt(-2 * Math.Min(0, logChance));
        for (double step = 1; step > 1e-9 && edge > Lowest; edge -= step)
        {
            double ratio = MillsRatio(edge);
            step = (logChance - Math.Log(ratio / Math.Sqrt(Math.Tau)) + (edge * edge / 2)) * ratio;
        }

        return 1 / MillsRatio(Math.Max(Lowest, edge));
    }

    // The tail's chance over the density: a continued fraction far out, and a power series near the middle.
    private static double MillsRatio(double x)
    {
        const int Terms = 80;
        double rest = 0;
        for (int i = Terms; i >= 1; i--)
        {
            rest = x > 3 ? i / (x + rest) : x * x * (1 + rest) / ((2 * i) + 1);
        }

        return x > 3 ? 1 / (x + rest) : (Math.Sqrt(Math.PI / 2) * Math.Exp(x * x / 2)) - (x * (1 + rest));
    }
}
