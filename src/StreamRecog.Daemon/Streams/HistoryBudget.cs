using StreamRecog.Daemon.Configuration;

namespace StreamRecog.Daemon.Streams;

/// <summary>Shares one allowance of memory among the histories of all streams. A bit of history costs a byte.</summary>
internal static class HistoryBudget
{
    /// <summary>A stream keeps this much whatever the budget, or it could not lock at all.</summary>
    public const int LeastBits = 1 << 16;

    /// <summary>Locked streams keep the little that they need, and the searching ones share the rest equally.</summary>
    public static int BitsForEach(LimitSettings limits, long bytesOfLocked, int searching) =>
        (int)Math.Clamp((limits.HistoryBytes - bytesOfLocked) / Math.Max(1, searching), LeastBits, limits.HistoryBits);
}
