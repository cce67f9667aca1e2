using System.Text.Json.Nodes;

namespace StreamRecog;

/// <summary>Files as a release stored them, from a test project's folder of that name. They are never written anew: a new format adds its own.</summary>
internal static class Released
{
    public static byte[] Read(string name) => File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Released", name));

    /// <summary>Asserts that every value of the stored JSON is still in its place. There may be more.</summary>
    public static void AssertKept(JsonNode? stored, JsonNode? now)
    {
        switch (stored)
        {
            case JsonObject fields:
                Assert.All(fields, field => AssertKept(field.Value, now?[field.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, now?.AsArray().Count);
                Assert.All(items, (item, i) => AssertKept(item, now![i]));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(stored, now), $"{stored?.GetPath()} was {stored} and is {now}.");
                break;
        }
    }
}
