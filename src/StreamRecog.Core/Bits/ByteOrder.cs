using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace StreamRecog.Bits;

/// <summary>Mends a stream that was unpacked from bytes in the wrong bit order.</summary>
internal static class ByteOrder
{
    /// <summary>Reverses each whole group of eight values, where the first value is at input position <paramref name="start"/>.</summary>
    public static void ReverseBits(Span<sbyte> values, long start)
    {
        var bytes = MemoryMarshal.Cast<sbyte, ulong>(values[Math.Min(values.Length, (int)(-start & 7))..]);
        BinaryPrimitives.ReverseEndianness(bytes, bytes);
    }
}
