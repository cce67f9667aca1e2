namespace StreamRecog.Stages.Interleaving;

/// <summary>An interleaver that is a matrix of symbols, whose rows are moved by a step.</summary>
public abstract class SteppedMatrixInterleaver : Interleaver
{
    private protected SteppedMatrixInterleaver(int rows, int columns, int symbolBits)
        : base(symbolBits)
    {
        Rows = InRange(nameof(rows), rows, 1, MaxPeriod);
        Columns = InRange(nameof(columns), columns, 1, MaxPeriod);
        RequireSize((double)rows * columns, (double)rows * columns);
    }

    /// <summary>The matrix's rows.</summary>
    public int Rows { get; }

    /// <summary>The matrix's columns.</summary>
    public int Columns { get; }

    /// <summary>The step, as each kind defines it.</summary>
    public int Step { get; private protected init; }

    /// <inheritdoc/>
    public override IReadOnlyList<(string Name, int Value)> Parameters => [("rows", Rows), ("columns", Columns), ("step", Step)];

    private protected override int Symbols => Rows * Columns;
}
