using System.Globalization;

namespace StreamRecog.Recognition;

/// <summary>The whole numbers from <paramref name="Min"/> to <paramref name="Max"/>, both included.</summary>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest.</param>
public readonly record struct IntRange(int Min, int Max)
{
    internal IEnumerable<int> Values => Enumerable.Range(Min, Math.Max(0, Max - Min + 1));

    /// <summary>Reads <c>2..8</c>, <c>2-8</c> or a single number.</summary>
    /// <exception cref="InvalidInputException">The text is none of these.</exception>
    public static IntRange Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] ends = text.Split(["..", "-"], StringSplitOptions.TrimEntries);
        return ends.Length <= 2
            && int.TryParse(ends[0], CultureInfo.InvariantCulture, out int min)
            && int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int max)
            && min <= max
                ? new IntRange(min, max)
                : throw new InvalidInputException($"\"{text}\" is not a range; write the least and the greatest value, as in 2..8, or one value.");
    }

    /// <summary>Whether the value is in the range.</summary>
    public bool Contains(int value) => value >= Min && value <= Max;

    /// <inheritdoc/>
    public override string ToString() => Min == Max ? $"{Min}" : $"{Min}..{Max}";
}
