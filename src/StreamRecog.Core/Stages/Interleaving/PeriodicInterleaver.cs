using System.Text.Json.Nodes;

namespace StreamRecog.Stages.Interleaving;

/// <summary>Any periodic interleaver: input symbol qP + i is sent at qP + positions[i].</summary>
public sealed class PeriodicInterleaver : Interleaver
{
    internal const string TypeName = "periodic-interleaver";

    /// <summary>Describes the interleaver.</summary>
    /// <exception cref="InvalidInputException">Two symbols would be sent in one place, or a position is out of range.</exception>
    public PeriodicInterleaver(IEnumerable<int> positions, int symbolBits = 1)
        : base(symbolBits)
    {
        Positions = [.. positions];
        if (Positions.Count == 0 || Positions.Min() < 0 || Positions.DistinctBy(p => p % Positions.Count).Count() != Positions.Count)
        {
            throw new InvalidInputException(
                "\"positions\" must be a list of P numbers, none negative, that all leave different remainders when divided by P.");
        }

        RequireSize(Positions.Count, Positions.Max() + 1.0);
    }

    /// <inheritdoc/>
    public override string Type => TypeName;

    /// <summary>Where each symbol of a period is sent.</summary>
    public IReadOnlyList<int> Positions { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<(string Name, int Value)> Parameters => [];

    private protected override int Symbols => Positions.Count;

    /// <inheritdoc/>
    public override string Describe() => $"periodic interleaver of {Positions.Count} positions{SymbolSuffix}";

    internal static PeriodicInterleaver Read(StageFields fields) => new(fields.Numbers("positions"), fields.Number("symbolBits", 1));

    /// <summary>The interleavers that a search could have fitted instead: any place in this span for each bit of a chain's period.</summary>
    internal double Log10Choices(int chainPeriod) => chainPeriod * Math.Log10(Map.Span);

    private protected override int PositionOf(int symbol) => Positions[symbol];

    private protected override void WriteFields(JsonObject json)
    {
        json["positions"] = JsonList(Positions.Select(position => (JsonNode)position));
        base.WriteFields(json);
    }
}
