using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamRecog.Daemon.Configuration;

/// <summary>Lays the file, the environment and the options over one another, as one JSON tree that has not been judged yet.</summary>
internal static partial class SettingsTree
{
    private const string Prefix = "STREAMRECOG_";
    private const int LargestFile = 4 << 20;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = 16,
    };

    public static JsonObject ReadFile(string path)
    {
        try
        {
            var text = ReadText(path, "configuration");
            return JsonNode.Parse(text, null, Lenient) as JsonObject
                ?? throw new InvalidInputException($"The configuration '{path}' is not a JSON object; see config/streamrecog.jsonc.");
        }
        catch (JsonException error)
        {
            // The parser's own message quotes the text, which may be a password.
            var place = error.LineNumber is { } line ? $"at line {line + 1}, byte {error.BytePositionInLine + 1}" : "(a key stands twice)";
            throw new InvalidInputException($"The configuration '{path}' is not valid JSON {place}; see config/streamrecog.jsonc.");
        }
    }

    /// <summary>Reads a small text file in any encoding that has a byte order mark, or else as UTF-8.</summary>
    public static string ReadText(string path, string what)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new System.Text.StringBuilder();
            var block = new char[4096];
            while (text.Length <= LargestFile && reader.Read(block) is > 0 and var count)
            {
                text.Append(block, 0, count);
            }

            return text.Length <= LargestFile
                ? text.ToString()
                : throw new InvalidInputException($"The {what} '{path}' is larger than {LargestFile >> 20} MiB; check the path.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"Cannot read the {what} '{path}': {error.Message.TrimEnd('.')}. Check the path.", error);
        }
    }

    /// <summary>The settings among environment variables, as paths: <c>STREAMRECOG_KAFKA__GROUP</c> is <c>KAFKA:GROUP</c>.</summary>
    public static IEnumerable<KeyValuePair<string, string>> FromEnvironment(IEnumerable<KeyValuePair<string, string>> variables) => variables
        .Where(variable => variable.Key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) && !NotASetting().IsMatch(variable.Key))
        .OrderBy(variable => variable.Key, StringComparer.Ordinal)
        .Select(variable => KeyValuePair.Create(variable.Key[Prefix.Length..].Replace("__", ":", StringComparison.Ordinal), variable.Value));

    /// <summary>Sets the value at a path such as <c>outputs:events</c> or <c>inputs:0:uri</c>, replacing whatever is in the way.</summary>
    public static void Set(JsonObject root, string path, string value) => Put(root, path.Split(':', Lenient.MaxDepth), value);

    public static void Remove(JsonObject root, string name) => root.Remove(KeyIn(root, name));

    private static JsonNode Put(JsonNode? node, ReadOnlySpan<string> path, string value)
    {
        if (path.IsEmpty)
        {
            return JsonValue.Create(value);
        }

        if (byte.TryParse(path[0], NumberStyles.None, CultureInfo.InvariantCulture, out var index) && node is not JsonObject)
        {
            var list = node as JsonArray ?? [];
            while (list.Count <= index)
            {
                list.Add(null);
            }

            if (Put(list[index], path[1..], value) is var item && item != list[index])
            {
                list[index] = item;
            }

            return list;
        }

        var section = node as JsonObject ?? [];
        var key = KeyIn(section, path[0]);
        section[key] = Put(section[key], path[1..], value);
        return section;
    }

    private static string KeyIn(JsonObject section, string name) =>
        section.Select(entry => entry.Key).FirstOrDefault(key => Spelling.Same(key, name), name);

    // The tests' own variables, and those that Kubernetes makes for a Service whose name begins with streamrecog.
    [GeneratedRegex(@"^STREAMRECOG_TEST_|_SERVICE_(HOST|PORT\w*)$|_PORT(_\d+_\w+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex NotASetting();
}
