using System.Text.Json.Nodes;

namespace StreamRecog.Chains;

/// <summary>One field in which two chains differ.</summary>
/// <param name="Field">The field's path, such as <c>period</c>, <c>chain[1].delay</c>, or <c>chain[1]</c> for a whole stage.</param>
/// <param name="From">The earlier value; null if there was none.</param>
/// <param name="To">The new value; null if there is none.</param>
public sealed record ChainChange(string Field, JsonNode? From, JsonNode? To)
{
    /// <summary>The change as events hold it.</summary>
    public JsonObject ToJson() => new() { ["field"] = Field, ["from"] = From?.DeepClone(), ["to"] = To?.DeepClone() };

    internal static List<ChainChange> Between(Chain from, Chain to)
    {
        List<ChainChange> changes = from.Period == to.Period ? [] : [new("period", from.Period, to.Period)];
        for (int i = 0; i < Math.Max(from.Stages.Count, to.Stages.Count); i++)
        {
            JsonObject? before = from.Stages.ElementAtOrDefault(i)?.ToJson(), after = to.Stages.ElementAtOrDefault(i)?.ToJson();
            if (before is null || after is null)
            {
                changes.Add(new($"chain[{i}]", before, after));
                continue;
            }

            changes.AddRange(before.Concat(after).Select(field => field.Key).Distinct()
                .Where(key => !JsonNode.DeepEquals(before[key], after[key]))
                .Select(key => new ChainChange($"chain[{i}].{key}", before[key], after[key])));
        }

        return changes;
    }
}
