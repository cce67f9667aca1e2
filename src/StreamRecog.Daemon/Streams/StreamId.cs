using System.Text;
using System.Text.Unicode;

namespace StreamRecog.Daemon.Streams;

/// <summary>A stream's id is one short line of text, so that it is safe in logs and the same in every record's key.</summary>
internal static class StreamId
{
    private const int LongestBytes = 512;

    public static string Check(string id) => FromKey(Encoding.UTF8.GetBytes(id))
        ?? throw new InvalidInputException($"a stream's id is up to {LongestBytes} bytes of text without control characters");

    /// <summary>Null if the key is not such text.</summary>
    public static string? FromKey(ReadOnlySpan<byte> key) =>
        key.Length is > 0 and <= LongestBytes && Utf8.IsValid(key) && Encoding.UTF8.GetString(key) is var id && !id.Any(char.IsControl)
            ? id
            : null;
}
