using StreamRecog.Formats;
using StreamRecog.Tracking;

namespace StreamRecog.Cli.Analysis;

/// <summary>One pass over a recording, as <c>analyze</c> or <c>decode</c> asks for it. A path of - is a standard stream.</summary>
internal sealed record AnalysisRequest(string Path)
{
    /// <summary>The command line as it was typed, for suggesting the next one.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    public BitFormat Format { get; init; }

    public long From { get; init; }

    public long? To { get; init; }

    public TrackerOptions Tracking { get; init; } = new();

    /// <summary>Where the chains came from, when they are told and not searched for.</summary>
    public string? ChainPath { get; init; }

    public string? Deinterleaved { get; init; }

    public string? Decoded { get; init; }

    public string? Report { get; init; }

    public BitFormat OutputFormat { get; init; } = BitFormat.Packed;

    public bool Json { get; init; }

    public IEnumerable<(string Option, string? Path)> Outputs =>
        [("--deinterleaved", Deinterleaved), ("--decoded", Decoded), ("--report", Report), ("--json", Json ? "-" : null)];
}
