namespace StreamRecog.Recognition;

/// <summary>The way in which a blind search looks for redundancy.</summary>
public enum SearchMethod
{
    /// <summary>Parity checks, found by correlation. It is the faster and bears the most noise.</summary>
    Auto,

    /// <summary>The published methods, which rest on Gaussian elimination and need nearly clean rows.</summary>
    Rank,
}
