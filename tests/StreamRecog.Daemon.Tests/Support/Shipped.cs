using System.Text.Json;
using Json.Schema;

namespace StreamRecog.Daemon.Tests.Support;

/// <summary>The files of config/.</summary>
internal static class Shipped
{
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "config", name);

    public static bool Fits(string schemaName, string json)
    {
        using var document = JsonDocument.Parse(json, new() { CommentHandling = JsonCommentHandling.Skip });
        var schema = JsonSchema.FromText(File.ReadAllText(PathOf($"schemas/{schemaName}.schema.json")), new() { SchemaRegistry = new() });
        return schema.Evaluate(document.RootElement, new() { RequireFormatValidation = true }).IsValid;
    }
}
