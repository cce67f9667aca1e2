namespace StreamRecog.Daemon.Configuration;

/// <summary>Compares names as people type them.</summary>
internal static class Spelling
{
    /// <summary>Letter case and separators make no difference: <c>IDLE_SECONDS</c> is <c>idleSeconds</c>.</summary>
    public static bool Same(string one, string other) => Plain(one) == Plain(other);

    /// <summary>The remedy for an unknown name: the nearest known one, or the list.</summary>
    public static string Advise(string unknown, IReadOnlyCollection<string> known)
    {
        var nearest = unknown.Length > 100 ? null : known.MinBy(name => Distance(Plain(unknown), Plain(name)));
        return nearest is not null && Distance(Plain(unknown), Plain(nearest)) <= 1 + (nearest.Length / 4) ? $"did you mean '{nearest}'?"
            : known.Count == 0 ? "remove it"
            : $"use {string.Join(", ", known)}";
    }

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static int Distance(string one, string other)
    {
        var row = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var diagonal = row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == other[i - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
