using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamRecog.Algebra.Vectors;

/// <summary>Scratch memory that begins on a cache line, because a vector that straddles two lines costs double.</summary>
internal sealed class AlignedBuffer
{
    private const int Line = 64;

    private byte[] _bytes = [];
    private int _start;

    /// <summary>Room for so many elements. What it held stays only while it need not grow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Take<T>(int count)
        where T : struct
    {
        int size = count * Unsafe.SizeOf<T>();
        if (_bytes.Length < size + Line)
        {
            Grow(size);
        }

        return MemoryMarshal.Cast<byte, T>(_bytes.AsSpan(_start, size));
    }

    private void Grow(int size)
    {
        _bytes = GC.AllocateUninitializedArray<byte>(Math.Max(size, _bytes.Length * 3 / 2) + Line, pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0) & (Line - 1));
    }
}
