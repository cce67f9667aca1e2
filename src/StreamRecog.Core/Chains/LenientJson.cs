using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamRecog.Stages;

namespace StreamRecog.Chains;

/// <summary>Parses JSON that people have written or edited.</summary>
internal static class LenientJson
{
    /// <summary>Room for a result with some 20,000 segments, or for the largest periodic interleaver.</summary>
    public const int MaxLength = 16 << 20;

    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = 16,
    };

    /// <summary>Parses the text of a <paramref name="subject"/>, such as "chain", that should look like <paramref name="example"/>.</summary>
    /// <exception cref="InvalidInputException">The text is too long, or is not JSON.</exception>
    public static JsonNode? Parse(string text, string subject, string example)
    {
        if (text.Length > MaxLength)
        {
            throw new InvalidInputException($"The {subject} is longer than {MaxLength >> 20} MiB; keep only the part that is needed.");
        }

        try
        {
            var root = JsonNode.Parse(Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF')), null, Options);

            // A string with half a surrogate pair fails only when it is read, so all are read now.
            root?.ToJsonString();
            RefuseRepeatedKeys(root);
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string place = error is JsonException { LineNumber: { } line, BytePositionInLine: var at }
                ? $"at line {line + 1}, byte {at + 1}"
                : $"({StageFields.Shown(error.Message, 120)})";
            throw new InvalidInputException($"The {subject} is not valid JSON {place}; it should read {example}.", error);
        }
    }

    private static void RefuseRepeatedKeys(JsonNode? node)
    {
        if (node is JsonObject json)
        {
            var keys = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            foreach (var (key, value) in json)
            {
                RefuseRepeatedKeys(keys.Add(key) ? value
                    : throw new InvalidInputException(
                        $"\"{StageFields.Shown(key)}\" stands twice in one object, since letter case does not count; remove one."));
            }
        }

        foreach (var item in node as JsonArray ?? Enumerable.Empty<JsonNode?>())
        {
            RefuseRepeatedKeys(item);
        }
    }
}
