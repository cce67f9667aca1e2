using System.Text.Json.Nodes;
using StreamRecog.Algebra;
using StreamRecog.Stages;
using StreamRecog.Stages.Framing;
using StreamRecog.Stages.Scrambling;

namespace StreamRecog.Chains;

/// <summary>The stages of a link in transmit order. Immutable, and equal by value.</summary>
public sealed class Chain : IEquatable<Chain>
{
    /// <summary>The most stages in a chain.</summary>
    public const int MaxStages = 16;

    /// <summary>The greatest period ζ, in bits.</summary>
    public const int MaxPeriod = 1 << 22;

    private const long MaxMemory = 1 << 27;

    private readonly Lazy<Chain[]> _layers;
    private readonly Lazy<OuterLayer?> _outerLayer;
    private readonly Lazy<FrameFormat?> _frames;

    /// <summary>Joins stages into a chain.</summary>
    /// <exception cref="InvalidInputException">There are no stages or too many, or the chain is too large.</exception>
    public Chain(params IEnumerable<Stage> stages)
    {
        Stages = [.. stages];
        if (Stages.Count is 0 or > MaxStages)
        {
            throw new InvalidInputException($"The chain has {Stages.Count} stages; give from 1 to {MaxStages}.");
        }

        long period = 1, memory = 0;
        foreach (var stage in Stages)
        {
            var (taken, given) = stage.Cycle;
            period = Integers.Lcm(period, taken) / taken * given;
            memory = (((memory * given) + taken - 1) / taken) + stage.Spread;
            if (period > MaxPeriod || memory > MaxMemory)
            {
                throw new InvalidInputException(
                    $"The chain's period passes {MaxPeriod} bits, or its memory {MaxMemory}, at its {stage.Type}; use smaller stages.");
            }
        }

        (Period, Memory) = ((int)period, (int)memory);
        (_layers, _outerLayer, _frames) = (new(() => Layering.Split(this)), new(() => OuterLayer.Of(this)), new(() => FrameFormat.Of(Layers[0])));
    }

    /// <summary>The stages in transmit order.</summary>
    public IReadOnlyList<Stage> Stages { get; }

    /// <summary>ζ: the channel bits after which every stage is at the same point of its cycle.</summary>
    public int Period { get; }

    /// <summary>An upper bound on the channel bits over which one payload bit is spread.</summary>
    public int Memory { get; }

    /// <summary>Payload bits for each channel bit.</summary>
    public double Rate => (double)BitsPerPeriodInto(0) / Period;

    /// <summary>Whether the outermost layer has a code or a sync word. Without one, a chain that is told is taken on trust.</summary>
    public bool IsObservable => OuterLayer is { Witness: not StructureWitness };

    /// <summary>The parts that are aligned one after another, the outermost first.</summary>
    internal IReadOnlyList<Chain> Layers => _layers.Value;

    internal bool HasCode => Stages.Any(stage => stage.IsCode);

    internal OuterLayer? OuterLayer => _outerLayer.Value;

    /// <summary>The outermost layer, if its frames can be found one by one.</summary>
    internal FrameFormat? Frames => _frames.Value;

    /// <summary>Reads a list of stages.</summary>
    /// <exception cref="InvalidInputException">A stage is not valid; the message says which and why.</exception>
    public static Chain FromJson(JsonNode? stages) => stages is JsonArray list
        ? new Chain(list.Select(ReadStage))
        : throw new InvalidInputException("\"chain\" must be a list of stages in [ ].");

    /// <summary>The list of stages, as results and chain files hold it.</summary>
    public JsonArray ToJson() => [.. Stages.Select(stage => stage.ToJson())];

    /// <summary>The fields in which this chain differs from an earlier one.</summary>
    public IReadOnlyList<ChainChange> ChangesFrom(Chain previous) => ChainChange.Between(previous, this);

    /// <inheritdoc/>
    public bool Equals(Chain? other) => other is not null && Stages.SequenceEqual(other.Stages);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Chain);

    /// <inheritdoc/>
    public override int GetHashCode() => Stages.Aggregate(0, HashCode.Combine);

    /// <inheritdoc/>
    public override string ToString() => string.Join(" → ", Stages);

    /// <summary>The bits that enter the stage at <paramref name="index"/> in one period of the chain.</summary>
    internal int BitsPerPeriodInto(int index) =>
        Stages.Skip(index).Reverse().Aggregate(Period, (bits, stage) => bits / stage.Cycle.Given * stage.Cycle.Taken);

    private static Stage ReadStage(JsonNode? node, int index)
    {
        try
        {
            return StageTypes.Read(node);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"Stage {index + 1} of the chain: {error.Message}", error);
        }
    }
}
