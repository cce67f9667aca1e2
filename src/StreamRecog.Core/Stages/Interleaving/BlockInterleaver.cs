namespace StreamRecog.Stages.Interleaving;

/// <summary>A matrix that is written by rows and read by columns.</summary>
public sealed class BlockInterleaver : Interleaver
{
    internal const string TypeName = "block-interleaver";

    /// <summary>Describes the interleaver.</summary>
    /// <exception cref="InvalidInputException">A parameter is out of range.</exception>
    public BlockInterleaver(int rows, int columns, int symbolBits = 1)
        : base(symbolBits)
    {
        Rows = InRange(nameof(rows), rows, 1, MaxPeriod);
        Columns = InRange(nameof(columns), columns, 1, MaxPeriod);
        RequireSize((double)rows * columns, (double)rows * columns);
    }

    /// <inheritdoc/>
    public override string Type => TypeName;

    /// <summary>The matrix's rows.</summary>
    public int Rows { get; }

    /// <summary>The matrix's columns.</summary>
    public int Columns { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<(string Name, int Value)> Parameters => [("rows", Rows), ("columns", Columns)];

    private protected override int Symbols => Rows * Columns;

    /// <inheritdoc/>
    public override string Describe() => $"block interleaver, {Rows} rows by {Columns} columns{SymbolSuffix}";

    internal static BlockInterleaver Read(StageFields fields) =>
        new(fields.Number("rows"), fields.Number("columns"), fields.Number("symbolBits", 1));

    private protected override int PositionOf(int symbol) => (symbol % Columns * Rows) + (symbol / Columns);
}
