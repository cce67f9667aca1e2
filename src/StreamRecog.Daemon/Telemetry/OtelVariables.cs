namespace StreamRecog.Daemon.Telemetry;

/// <summary>The <c>OTEL_</c> variables, as far as they decide whether the SDK is loaded at all. The SDK reads the rest itself.</summary>
internal sealed class OtelVariables(IEnumerable<KeyValuePair<string, string>> environment)
{
    public const string Metrics = "METRICS";
    public const string Traces = "TRACES";
    public const string Logs = "LOGS";

    private const string Otlp = "OTEL_EXPORTER_OTLP_";

    private readonly Dictionary<string, string> _values = environment
        .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal) && !string.IsNullOrWhiteSpace(variable.Value))
        .ToDictionary(variable => variable.Key, variable => variable.Value.Trim());

    public static OtelVariables None { get; } = new([]);

    public bool IsSdkDisabled => string.Equals(_values.GetValueOrDefault("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase);

    public bool ExportsAnything => Exports(Metrics) || Exports(Traces) || Exports(Logs);

    /// <summary>Nothing is sent unless a variable asks for it, by naming an endpoint or the exporter.</summary>
    public bool Exports(string signal) => !IsSdkDisabled && (_values.TryGetValue($"OTEL_{signal}_EXPORTER", out var exporters)
        ? exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase)
        : _values.ContainsKey(NameFor(signal, "ENDPOINT")));

    /// <summary>An endpoint that is named for this signal alone, and so is used as it stands, with no path added.</summary>
    public Uri? OwnEndpoint(string signal) => _values.TryGetValue($"{Otlp}{signal}_ENDPOINT", out var text) ? new(text) : null;

    /// <summary>The variables with one signal's own in place of the general ones, which are all that a single exporter reads.</summary>
    public Dictionary<string, string?> For(string signal)
    {
        var values = _values.ToDictionary(variable => variable.Key, string? (variable) => variable.Value);
        foreach (var (name, value) in _values.Where(variable => variable.Key.StartsWith($"{Otlp}{signal}_", StringComparison.Ordinal)))
        {
            values[name.Remove(Otlp.Length, signal.Length + 1)] = value;
        }

        return values;
    }

    /// <summary>Values that the SDK would silently replace by its defaults. A mistake never repeats one, since it may hold a password.</summary>
    public IEnumerable<string> Mistakes() =>
        _values.Count == 0 ? [] : ((string[])[Metrics, Traces, Logs]).Where(Exports).SelectMany(MistakesOf).Distinct();

    private IEnumerable<string> MistakesOf(string signal)
    {
        var (endpoint, protocol, headers) = (NameFor(signal, "ENDPOINT"), NameFor(signal, "PROTOCOL"), NameFor(signal, "HEADERS"));
        if (_values.TryGetValue(endpoint, out var text)
            && !(Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https"))
        {
            yield return $"{endpoint}: it must be a URL, such as http://collector:4317";
        }

        if (_values.GetValueOrDefault(protocol) is not (null or "grpc" or "http/protobuf"))
        {
            yield return $"{protocol}: it must be grpc or http/protobuf";
        }

        if (_values.TryGetValue(headers, out var list) && Uri.UnescapeDataString(list).Split(',').Any(header => header.IndexOf('=') < 1))
        {
            yield return $"{headers}: it must be a list of NAME=VALUE, with commas between";
        }
    }

    private string NameFor(string signal, string setting) =>
        _values.ContainsKey($"{Otlp}{signal}_{setting}") ? $"{Otlp}{signal}_{setting}" : Otlp + setting;
}
