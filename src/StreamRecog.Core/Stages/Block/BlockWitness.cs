using StreamRecog.Checks;

namespace StreamRecog.Stages.Block;

/// <summary>
/// Tests a block code by a light basis of its checks. Unlike a convolutional code's, these may rightly hold at several
/// shifts, as a cyclic code's do, so only their parts are examined for mimicry.
/// </summary>
internal sealed class BlockWitness : IWitness
{
    private const int ChecksExamined = 3;

    // A systematic code sends its payload's biased bits as they are, so parts of a true check can be strongly biased too.
    private const double ExplainedShare = 0.85;

    private readonly ParityChecks _checks;
    private readonly ParityWitness _parity;

    public BlockWitness(LinearCode code)
    {
        _checks = new ParityChecks(code.Length, Array.ConvertAll(code.Dual.LightBasis(), check => new ParityCheck(check.Places)));
        _parity = new ParityWitness(_checks);
    }

    public int Period => _parity.Period;

    public int Reach => _parity.Reach;

    public bool CanHoldInPart => _parity.CanHoldInPart;

    public void Score(ReadOnlySpan<sbyte> values, int cellBits, Span<CellScore> cells) => _parity.Score(values, cellBits, cells);

    public double ErrorRate(double balance) => _parity.ErrorRate(balance);

    public IEnumerable<Alignment> Align(SearchWindow window, IndexMap front) => _parity.Align(window, front);

    public bool HoldsThroughout(ReadOnlySpan<sbyte> values, IndexMap front, long firstIndex) => _parity.HoldsThroughout(values, front, firstIndex);

    public bool IsOnlyExplanation(ReadOnlySpan<sbyte> values)
    {
        foreach (var check in _checks.All.Where(check => check.Taps.Length > 1).Take(ChecksExamined))
        {
            if (Mimicry.PartsExplain(check, Period, values, Syndrome.Total(check, Period, values).Bias, ExplainedShare))
            {
                return false;
            }
        }

        return true;
    }
}
