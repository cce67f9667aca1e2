using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamRecog.Algebra;

/// <summary>32 bytes, split into the two halves that a byte shuffle can look up.</summary>
internal readonly record struct Nibbles(Vector256<byte> Low, Vector256<byte> High)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Nibbles Of(Vector256<byte> bytes) => new(bytes & Vector256.Create((byte)15), bytes >>> 4);
}

/// <summary>Multiplies 32 elements of GF(2^m) by one, with two shuffles: x·(low + high) = x·low + x·high.</summary>
internal sealed class FieldVectors
{
    public const int Lanes = 32;

    private static readonly ConcurrentDictionary<GaloisField, FieldVectors> Made = new();

    // There is a table for every byte, so that no factor can index past the end.
    private readonly Nibbles[] _tables = new Nibbles[256];

    private FieldVectors(GaloisField field)
    {
        Span<byte> low = stackalloc byte[Lanes], high = stackalloc byte[Lanes];
        for (int factor = 0; factor <= field.Order; factor++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                low[lane] = field.Multiply((byte)factor, (byte)(lane & 15 & field.Order));
                high[lane] = field.Multiply((byte)factor, (byte)((lane << 4) & field.Order));
            }

            _tables[factor] = new Nibbles(Vector256.Create<byte>(low), Vector256.Create<byte>(high));
        }
    }

    public static FieldVectors Of(GaloisField field) => Made.GetOrAdd(field, each => new FieldVectors(each));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<byte> Multiply(byte factor, in Nibbles elements)
    {
        ref var table = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_tables), factor);
        return LookUp(table.Low, elements.Low) ^ LookUp(table.High, elements.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> LookUp(Vector256<byte> table, Vector256<byte> nibbles) => Avx2.IsSupported
        ? Avx2.Shuffle(table, nibbles)
        : Vector256.Create(
            Vector128.ShuffleNative(table.GetLower(), nibbles.GetLower()), Vector128.ShuffleNative(table.GetLower(), nibbles.GetUpper()));
}
