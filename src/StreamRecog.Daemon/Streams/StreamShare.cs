namespace StreamRecog.Daemon.Streams;

/// <summary>What one round leaves each stream of the replica.</summary>
/// <param name="HistoryBits">The most history that it may keep.</param>
/// <param name="Streams">The streams that the replica has.</param>
internal sealed record StreamShare(int HistoryBits, int Streams)
{
    // A look inside a new link takes some milliseconds, so more than this many at once would show as lag.
    private const int MaxUncrowded = 128;

    // Rounds and looks at the input's statistics cost as much as the noise itself, so beyond this many streams they become rarer.
    private const int StreamsARound = 1024;

    public bool IsCrowded => Streams > MaxUncrowded;

    /// <summary>Each stream takes part in one round of so many.</summary>
    public int Turns => Math.Max(1, (Streams + StreamsARound - 1) / StreamsARound);

    public TimeSpan InspectionInterval => TimeSpan.FromSeconds((2 * Turns) - 1);
}
