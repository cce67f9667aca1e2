using StreamRecog.Stages;

namespace StreamRecog.Checks;

/// <summary>
/// Tests a stream for one stage's redundancy. This is all that alignment, verification and tracking know of a stage family.
/// The values given to it are as the stage sent them, and begin at the start of one of its cycles.
/// </summary>
internal interface IWitness
{
    /// <summary>The bits in the stage's cycle. A cell is a whole number of cycles.</summary>
    int Period { get; }

    /// <summary>The bits past a cell's end that scoring it reads.</summary>
    int Reach { get; }

    /// <summary>The cycles that it takes to stand out from noise on a fair channel.</summary>
    int PeriodsToShow => 2;

    /// <summary>Whether one erased stretch spoils a whole test, so that only true copies may be erased from what it sees.</summary>
    bool HasLongWords => false;

    /// <summary>Whether the stream could change so that some tests fail and others go on holding.</summary>
    bool CanHoldInPart { get; }

    /// <summary>Scores successive cells of <paramref name="cellBits"/> bits.</summary>
    void Score(ReadOnlySpan<sbyte> values, int cellBits, Span<CellScore> cells);

    /// <summary>The channel error rate at which the tests passed less those failed is this share of all.</summary>
    double ErrorRate(double balance);

    /// <summary>The alignments that fit a window best, when <paramref name="front"/> lies between stage and channel.</summary>
    IEnumerable<Alignment> Align(SearchWindow window, IndexMap front);

    /// <summary>False when some tests, or some places in the period, fail while the rest hold: the sign of a near miss.</summary>
    bool HoldsThroughout(ReadOnlySpan<sbyte> values, IndexMap front, long firstIndex);

    /// <summary>False when bias, correlation or repetition in the values would explain why the tests pass.</summary>
    bool IsOnlyExplanation(ReadOnlySpan<sbyte> values);
}

/// <summary>How well one short stretch passes a witness's tests.</summary>
/// <param name="Evidence">In standard deviations above noise. For noise it is sub-Gaussian with unit variance, at any scale.</param>
/// <param name="Balance">The tests passed less those failed, by hard decisions.</param>
/// <param name="Tests">The tests that met no erasure.</param>
internal readonly record struct CellScore(float Evidence, int Balance, int Tests);

/// <summary>A position in a window at which a cycle begins, whether the bits are inverted, and how well that fits.</summary>
internal sealed record Alignment(int Phase, bool Inverted, double Evidence = 0);
