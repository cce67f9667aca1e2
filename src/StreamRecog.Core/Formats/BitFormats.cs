namespace StreamRecog.Formats;

/// <summary>The names and properties of the formats.</summary>
public static class BitFormats
{
    private static readonly string[] AllNames = ["auto", "packed", "packed-lsb", "unpacked", "s8", "u8", "f32", "ascii", "hex", "numbers"];

    /// <summary>Every format's name, beginning with <c>auto</c>.</summary>
    public static IReadOnlyList<string> Names => AllNames;

    /// <summary>The name that options, settings and results use.</summary>
    public static string Name(this BitFormat format) => AllNames[(int)format];

    /// <summary>Whether the format can carry a confidence with each bit.</summary>
    public static bool IsSoft(this BitFormat format) => format is BitFormat.S8 or BitFormat.U8 or BitFormat.F32 or BitFormat.Numbers;

    /// <summary>Finds a format by its name, in any letter case.</summary>
    /// <exception cref="InvalidInputException">No format has that name.</exception>
    public static BitFormat Parse(string name) => TryParse(name, out var format)
        ? format
        : throw new InvalidInputException($"Unknown format '{name}'. Use one of: {string.Join(", ", AllNames)}.");

    /// <summary>Finds a format by its name, in any letter case.</summary>
    public static bool TryParse(string? name, out BitFormat format)
    {
        var index = Array.FindIndex(AllNames, known => known.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase));
        format = (BitFormat)Math.Max(index, 0);
        return index >= 0;
    }

    internal static bool IsText(this BitFormat format) => format is BitFormat.Ascii or BitFormat.Hex or BitFormat.Numbers;
}
