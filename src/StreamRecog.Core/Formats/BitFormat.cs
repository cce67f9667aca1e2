namespace StreamRecog.Formats;

/// <summary>How bits are laid out in bytes.</summary>
public enum BitFormat
{
    /// <summary>Worked out from the first bytes. For reading only.</summary>
    Auto,

    /// <summary>Eight bits a byte, most significant first.</summary>
    Packed,

    /// <summary>Eight bits a byte, least significant first.</summary>
    PackedLsb,

    /// <summary>One bit a byte, in its lowest place.</summary>
    Unpacked,

    /// <summary>A signed byte a bit; positive is a one.</summary>
    S8,

    /// <summary>An unsigned byte a bit; above 127 is a one.</summary>
    U8,

    /// <summary>A little-endian 32-bit float a bit; positive is a one.</summary>
    F32,

    /// <summary>Text: the digits 0 and 1.</summary>
    Ascii,

    /// <summary>Text: hexadecimal bytes, most significant bit first.</summary>
    Hex,

    /// <summary>Text: a decimal number a bit; positive is a one.</summary>
    Numbers,
}
