namespace StreamRecog.Bits;

/// <summary>
/// The library's one form of a bit: an <see cref="sbyte"/> from -127 to 127. Positive is a one, the magnitude is the
/// confidence, and 0 is an erasure that reads as a zero where a decision is forced.
/// </summary>
public static class Soft
{
    /// <summary>A hard one.</summary>
    public const sbyte One = 64;

    /// <summary>A hard zero.</summary>
    public const sbyte Zero = -One;

    /// <summary>The value of a hard bit.</summary>
    public static sbyte Of(bool bit) => bit ? One : Zero;
}
