using System.Globalization;
using System.Text;
using Confluent.Kafka;

namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>The names of record headers, whose values are UTF-8 text.</summary>
internal static class KafkaHeaders
{
    private const int LongestValue = 256;

    public static Headers From(RecordHeaders headers)
    {
        var result = new Headers();
        Add("content-type", headers.ContentType);
        Add("format", headers.Format);
        Add("epoch", headers.Epoch);
        Add("event", headers.Event);
        Add("bit-offset", headers.BitOffset?.ToString(CultureInfo.InvariantCulture));
        Add("bit-count", headers.BitCount?.ToString(CultureInfo.InvariantCulture));
        Add("input-position", headers.InputPosition?.ToString(CultureInfo.InvariantCulture));
        Add("traceparent", headers.TraceParent);
        Add("error", headers.Error);
        return result;

        void Add(string name, string? value)
        {
            if (value is not null)
            {
                result.Add(name, Encoding.UTF8.GetBytes(value));
            }
        }
    }

    /// <summary>The headers of an input record. <see cref="RecordHeaders.Error"/> names the first that cannot be read.</summary>
    public static RecordHeaders ReadInput(Headers? headers)
    {
        string? error = null;
        return new()
        {
            Format = Text("format"),
            Epoch = Text("epoch"),
            BitOffset = Count("bit-offset"),
            BitCount = Count("bit-count"),
            TraceParent = Trace(),
            Error = error,
        };

        string? Text(string name)
        {
            if (headers is null || !headers.TryGetLastBytes(name, out var bytes) || bytes is not { Length: > 0 })
            {
                return null;
            }

            error ??= bytes.Length > LongestValue ? $"its {name} header is longer than {LongestValue} bytes" : null;
            return Encoding.UTF8.GetString(bytes.AsSpan(0, Math.Min(bytes.Length, LongestValue))).Trim();
        }

        long? Count(string name)
        {
            if (Text(name) is not { } text)
            {
                return null;
            }

            // Well below the end of the range, so that sums of positions cannot overflow.
            if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count < 1L << 60)
            {
                return count;
            }

            error ??= $"its {name} header is not a whole number in decimal text";
            return null;
        }

        // A tracing header that is not valid is ignored, as its standard asks.
        string? Trace() => Text("traceparent") is { } text && System.Diagnostics.ActivityContext.TryParse(text, null, out _) ? text : null;
    }
}
