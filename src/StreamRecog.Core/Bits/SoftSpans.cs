using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamRecog.Bits;

/// <summary>
/// Loops that every input value goes through. The framework's own stay on 128-bit vectors until they are compiled again,
/// which on one core is seconds away.
/// </summary>
internal static class SoftSpans
{
    /// <summary>Copies values, with -127 for -128 so that every one can be negated.</summary>
    public static void CopyClamped(ReadOnlySpan<sbyte> values, Span<sbyte> target)
    {
        const sbyte Least = -sbyte.MaxValue;
        var sources = Vector.IsHardwareAccelerated ? MemoryMarshal.Cast<sbyte, Vector<sbyte>>(values) : [];
        var targets = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(target)[..sources.Length];
        for (int i = 0; i < sources.Length; i++)
        {
            targets[i] = Vector.Max(sources[i], new Vector<sbyte>(Least));
        }

        for (int at = sources.Length * Vector<sbyte>.Count; at < values.Length; at++)
        {
            target[at] = Math.Max(values[at], Least);
        }
    }

    public static int CountErasures(ReadOnlySpan<sbyte> values)
    {
        // Most streams have none, and looking for one is quicker than counting.
        var vectors = Vector.IsHardwareAccelerated ? MemoryMarshal.Cast<sbyte, Vector<byte>>(values) : [];
        var least = Vector<byte>.AllBitsSet;
        for (int i = 1; i < vectors.Length; i += 2)
        {
            least = Vector.Min(least, Vector.Min(vectors[i - 1], vectors[i]));
        }

        int passed = Vector.EqualsAny(least, Vector<byte>.Zero) ? 0 : vectors.Length / 2 * 2 * Vector<byte>.Count;
        return values[passed..].Count((sbyte)0);
    }
}
