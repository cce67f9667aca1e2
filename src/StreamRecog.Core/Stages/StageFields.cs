using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamRecog.Stages;

/// <summary>Reads the fields of one stage's JSON, in any letter case, with errors that name the field.</summary>
internal readonly struct StageFields(JsonObject json)
{
    /// <summary>A user's text, fit for a message of one line.</summary>
    public static string Shown(string text, int longest = 40) =>
        string.Concat(text.Take(longest).Select(c => char.IsControl(c) ? ' ' : c)) + (text.Length > longest ? "…" : "");

    public bool Has(string name) => json.Find(name) is not null;

    public string Text(string name) => AsText(name, Required(name));

    public int Number(string name) => AsNumber(name, Required(name));

    public int Number(string name, int fallback) => json.Find(name) is { } node ? AsNumber(name, node) : fallback;

    public bool Flag(string name) => json.Find(name) is { } node && AsFlag(name, node);

    /// <summary>One of some words, in any letter case; the first if the field is absent.</summary>
    public string Choice(string name, params string[] words) => json.Find(name) is not { } node
        ? words[0]
        : Array.Find(words, word => word.Equals(AsText(name, node), StringComparison.OrdinalIgnoreCase))
            ?? throw Mismatch(name, node, string.Join(" or ", words));

    public int[] Numbers(string name) => AsList(name, Required(name), AsNumber);

    public string[] Texts(string name) => AsList(name, Required(name), AsText);

    public string[]? OptionalTexts(string name) => json.Find(name) is { } node ? AsList(name, node, AsText) : null;

    public bool[]? OptionalFlags(string name) => json.Find(name) is { } node ? AsList(name, node, AsFlag) : null;

    // Templates and environment variables give 7 as 7.0 or as "7".
    private static int AsNumber(string name, JsonNode? node) =>
        node is JsonValue value && (value.TryGetValue(out int number) || IsWhole(value, out number)) ? number : throw Mismatch(name, node, "a whole number");

    private static bool IsWhole(JsonValue value, out int number) => int.TryParse(
        value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value.ToJsonString(),
        NumberStyles.Float,
        CultureInfo.InvariantCulture,
        out number);

    // People leave the quotes off "171"; the digits mean the same.
    private static string AsText(string name, JsonNode? node) => node?.GetValueKind() switch
    {
        JsonValueKind.String => node.GetValue<string>().Trim(),
        JsonValueKind.Number => node.ToJsonString(),
        _ => throw Mismatch(name, node, "a string"),
    };

    private static bool AsFlag(string name, JsonNode? node) =>
        node is JsonValue value && (value.TryGetValue(out bool flag) || (value.TryGetValue(out string? text) && bool.TryParse(text, out flag)))
            ? flag
            : throw Mismatch(name, node, "true or false");

    private static T[] AsList<T>(string name, JsonNode node, Func<string, JsonNode?, T> item) =>
        node is JsonArray list ? [.. list.Select(each => item(name, each))] : throw Mismatch(name, node, "a list in [ ]");

    private static InvalidInputException Mismatch(string name, JsonNode? node, string wanted) =>
        new($"\"{name}\" holds {Shown(node?.ToJsonString() ?? "null")} where {wanted} belongs.");

    private JsonNode Required(string name) => json.Find(name) ?? throw new InvalidInputException($"\"{name}\" is missing; add it.");
}

internal static class JsonLookup
{
    /// <summary>The value of a key in any letter case.</summary>
    public static JsonNode? Find(this JsonObject json, string name) =>
        json.FirstOrDefault(pair => pair.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;
}
