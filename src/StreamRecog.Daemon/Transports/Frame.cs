namespace StreamRecog.Daemon.Transports;

/// <summary>What the header of a datagram or message says about its payload.</summary>
internal readonly record struct Frame(Range Payload)
{
    /// <summary>The payload bytes that were lost just before this one.</summary>
    public long MissingBytes { get; init; }

    /// <summary>The sender's count has started over.</summary>
    public bool Restarted { get; init; }

    /// <summary>It came twice, or after its place was given up as a gap.</summary>
    public bool Repeated { get; init; }

    /// <summary>Why it cannot be read.</summary>
    public string? Problem { get; init; }
}
