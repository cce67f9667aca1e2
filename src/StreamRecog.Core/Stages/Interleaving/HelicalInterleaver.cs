namespace StreamRecog.Stages.Interleaving;

/// <summary>Writes groups of symbols down successive columns, each a step lower than the last, and sends the rows.</summary>
public sealed class HelicalInterleaver : Interleaver
{
    internal const string TypeName = "helical-interleaver";

    /// <summary>Describes the interleaver.</summary>
    /// <exception cref="InvalidInputException">A parameter is out of range.</exception>
    public HelicalInterleaver(int columns, int groupSize, int step, int symbolBits = 1)
        : base(symbolBits)
    {
        Columns = InRange(nameof(columns), columns, 1, MaxPeriod);
        GroupSize = InRange(nameof(groupSize), groupSize, 1, MaxPeriod);
        Step = InRange(nameof(step), step, 0, MaxPeriod);
        RequireSize((double)columns * groupSize, (groupSize + ((columns - 1.0) * step)) * columns);
    }

    /// <inheritdoc/>
    public override string Type => TypeName;

    /// <summary>C, the number of columns.</summary>
    public int Columns { get; }

    /// <summary>N, the symbols in a group.</summary>
    public int GroupSize { get; }

    /// <summary>d, the rows by which each column starts lower than the one before.</summary>
    public int Step { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<(string Name, int Value)> Parameters => [("columns", Columns), ("groupSize", GroupSize), ("step", Step)];

    private protected override int Symbols => Columns * GroupSize;

    /// <inheritdoc/>
    public override string Describe() => $"helical interleaver, C = {Columns} columns, groups of N = {GroupSize}, step d = {Step}{SymbolSuffix}";

    internal static HelicalInterleaver Read(StageFields fields) =>
        new(fields.Number("columns"), fields.Number("groupSize"), fields.Number("step"), fields.Number("symbolBits", 1));

    private protected override int PositionOf(int symbol)
    {
        var (column, row) = Math.DivRem(symbol, GroupSize);
        return ((row + (column * Step)) * Columns) + column;
    }
}
