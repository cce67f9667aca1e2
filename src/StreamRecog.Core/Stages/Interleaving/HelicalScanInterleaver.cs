using StreamRecog.Algebra;

namespace StreamRecog.Stages.Interleaving;

/// <summary>A matrix that is written by rows and read along diagonals, which fall by the step from one column to the next.</summary>
public sealed class HelicalScanInterleaver : SteppedMatrixInterleaver
{
    internal const string TypeName = "helical-scan-interleaver";

    /// <summary>Describes the interleaver.</summary>
    /// <exception cref="InvalidInputException">A parameter is out of range.</exception>
    public HelicalScanInterleaver(int rows, int columns, int step, int symbolBits = 1)
        : base(rows, columns, symbolBits) => Step = InRange(nameof(step), step, 0, MaxPeriod);

    /// <inheritdoc/>
    public override string Type => TypeName;

    /// <inheritdoc/>
    public override string Describe() => $"helical scan interleaver, {Rows} rows by {Columns} columns, step {Step}{SymbolSuffix}";

    internal static HelicalScanInterleaver Read(StageFields fields) =>
        new(fields.Number("rows"), fields.Number("columns"), fields.Number("step"), fields.Number("symbolBits", 1));

    private protected override int PositionOf(int symbol)
    {
        var (row, column) = Math.DivRem(symbol, Columns);
        return (Integers.Mod(row - ((long)column * Step), Rows) * Columns) + column;
    }
}
