using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<short>;

namespace StreamRecog.Algebra.Vectors;

internal readonly struct Simd256 : ISimd<V>
{
    public static int Bytes => 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Load<TElement>(ref readonly TElement source, nint index)
        where TElement : struct => Vector256.LoadUnsafe(in source, (nuint)index).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<TElement>(V value, ref TElement target, nint index)
        where TElement : struct => value.As<short, TElement>().StoreUnsafe(ref target, (nuint)index);

    public static V Broadcast16(short value) => Vector256.Create(value);

    public static V Add16(V a, V b) => a + b;

    public static V Subtract16(V a, V b) => a - b;

    public static V Multiply16(V a, V b) => a * b;

    public static V Max16(V a, V b) => Vector256.Max(a, b);

    public static V Abs16(V a) => Vector256.Abs(a);

    public static V Greater16(V a, V b) => Vector256.GreaterThan(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (V Low, V High) Zip16(V a, V b)
    {
        if (Avx2.IsSupported)
        {
            V low = Avx2.UnpackLow(a, b), high = Avx2.UnpackHigh(a, b);
            return (Avx2.Permute2x128(low, high, 0x20), Avx2.Permute2x128(low, high, 0x31));
        }

        var (firstLow, firstHigh) = Vector256.Widen(a.AsUInt16());
        var (secondLow, secondHigh) = Vector256.Widen(b.AsUInt16());
        return ((firstLow | (secondLow << 16)).AsInt16(), (firstHigh | (secondHigh << 16)).AsInt16());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs8(V a) => Vector256.Abs(a.AsSByte()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MinUnsigned8(V a, V b) => Vector256.Min(a.AsByte(), b.AsByte()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V NegateWhere8(V value, V sign)
    {
        var negative = Vector256.IsNegative(sign.AsSByte());
        return ((value.AsSByte() ^ negative) - negative).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Signs8(V a) => a.AsByte().ExtractMostSignificantBits();

    public static V Xor(V a, V b) => a ^ b;

    public static V Select(V mask, V whereSet, V whereClear) => Vector256.ConditionalSelect(mask, whereSet, whereClear);
}
