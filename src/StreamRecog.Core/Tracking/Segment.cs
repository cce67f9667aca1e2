using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using StreamRecog.Chains;
using StreamRecog.Recognition;
using StreamRecog.Standards;

namespace StreamRecog.Tracking;

/// <summary>A stretch of the input with one chain at one alignment.</summary>
/// <param name="Start">Its first input bit.</param>
/// <param name="End">The input bit after its last; null while it lasts.</param>
/// <param name="Link">The chain, its offset φ and its polarity.</param>
/// <param name="ErrorRate">The estimated share of channel bits that are wrong.</param>
/// <param name="Log10FalseAlarm">The logarithm of a bound on the chance that noise would fit as well, over everything tried.</param>
public sealed record Segment(long Start, long? End, Link Link, double ErrorRate, double Log10FalseAlarm)
{
    /// <summary>The name of the public standard that defines this very chain, if there is one.</summary>
    [JsonIgnore]
    public string? Standard => WellKnownCodes.StandardOf(Link.Chain);

    /// <summary>The output that the segment has given so far.</summary>
    public OutputCounts Outputs { get; init; }

    /// <summary>The next best chains of the search that found it. A checkpoint does not keep them.</summary>
    [JsonIgnore]
    public IReadOnlyList<RunnerUp> RunnersUp { get; init; } = [];

    /// <summary>The segment as results and events hold it.</summary>
    public JsonObject ToJson() => new()
    {
        ["start"] = Start,
        ["end"] = End,
        ["period"] = Link.Chain.Period,
        ["offset"] = Link.Offset,
        ["inverted"] = Link.Inverted,
        ["ber"] = Math.Round(ErrorRate, 6),
        ["log10FalseAlarm"] = Math.Round(Log10FalseAlarm, 1),
        ["standard"] = Standard,
        ["chain"] = Link.Chain.ToJson(),
    };
}
