namespace StreamRecog.Stages.Interleaving;

/// <summary>A matrix that is written by columns and whose row r is sent as row r·step mod rows, as in Inmarsat-C and Aero.</summary>
public sealed class PermutedRowsInterleaver : SteppedMatrixInterleaver
{
    internal const string TypeName = "permuted-rows-interleaver";

    /// <summary>Describes the interleaver.</summary>
    /// <exception cref="InvalidInputException">A parameter is out of range, or two symbols would be sent in one place.</exception>
    public PermutedRowsInterleaver(int rows, int columns, int step, int symbolBits = 1)
        : base(rows, columns, symbolBits) => Step = StepThrough(nameof(step), step, rows);

    /// <inheritdoc/>
    public override string Type => TypeName;

    /// <inheritdoc/>
    public override string Describe() => $"interleaver with permuted rows, {Rows} rows by {Columns} columns, step {Step}{SymbolSuffix}";

    internal static PermutedRowsInterleaver Read(StageFields fields) =>
        new(fields.Number("rows"), fields.Number("columns"), fields.Number("step"), fields.Number("symbolBits", 1));

    private protected override int PositionOf(int symbol) => ((int)((long)symbol * Step % Rows) * Columns) + (symbol / Rows);
}
