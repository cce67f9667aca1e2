using System.Text.Json.Nodes;

namespace StreamRecog.Tests.Fuzzing;

/// <summary>Spoils JSON: mostly its values, so that the result gets past the parser, and sometimes its text.</summary>
internal static class JsonDamage
{
    private static readonly int[] Edges =
        [-1, 0, 1, 2, 3, 7, 8, 9, 16, 17, 32, 33, 63, 64, 65, 255, 256, 257, 4096, 1 << 16, (1 << 22) + 1, int.MaxValue, int.MinValue];

    private static readonly string[] Oddities =
        ["null", "true", "[]", "{}", "[[]]", "[null]", "\"\"", "1.5", "1e400", "-0", "99999999999", "\"\\ud800\"", "\"a\\n\\u001b\"", "\"٧\"", "\" 1 \""];

    public static string Apply(JsonNode json, Random random)
    {
        for (int changes = random.Next(3); changes > 0; changes--)
        {
            Change(random.OneOf([.. Descendants(json)]), random);
        }

        // The writer refuses some oddities, so they stand as a mark until the text is made.
        string text = json.ToJsonString().Replace("\"odd\"", random.OneOf([.. Oddities, $"\"{new string('9', 5000)}\""]), StringComparison.Ordinal);
        return random.Next(8) > 0 ? text : new string(random.Damage([.. text], () => [random.OneOf([.. "{}[]\",:\\/*09-e\0\uD800"])]));
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (node as JsonArray ?? (node as JsonObject)?.Select(pair => pair.Value) ?? []).OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));

    private static void Change(JsonNode node, Random random) => node.ReplaceWith<JsonNode>((random.Next(5), node) switch
    {
        (0, _) => "odd",
        (_, JsonArray { Count: > 0 } list) => new JsonArray([.. random.GetItems([.. list], random.OneOf(1, 2, 3, 8, 17, 70)).Select(item => item.DeepClone())]),
        (_, JsonObject { Count: > 0 } fields) =>
            new JsonObject(fields.Where(_ => random.Next(4) > 0).Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone()))),
        (_, JsonValue value) when value.TryGetValue(out string text) =>
            new string(random.GetItems([.. "01" + text], random.OneOf(text.Length, text.Length, 1, 33, 300))),
        ( < 3, JsonValue value) when value.TryGetValue(out int number) => number + random.Next(-3, 4),
        _ => random.OneOf(Edges),
    });
}
