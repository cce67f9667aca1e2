namespace StreamRecog.Recognition;

/// <summary>How far a search goes before it gives up.</summary>
public enum Effort
{
    /// <summary>Short codes, alone or under a small interleaver, at moderate noise.</summary>
    Quick,

    /// <summary>Also long and punctured codes, large interleavers, and noise up to what the link could bear.</summary>
    Normal,

    /// <summary>Also the unlikely combinations, on more bits. It may take minutes.</summary>
    Deep,
}
