using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamRecog.Bits;

/// <summary>Hard decisions, 64 to a word, the earliest in the least significant place.</summary>
internal sealed class PackedBits
{
    private readonly ulong[] _words;

    public PackedBits(ReadOnlySpan<sbyte> values)
    {
        Length = values.Length;
        _words = new ulong[(values.Length / 64) + 2];
        int at = 0;
        for (; at + 16 <= values.Length; at += 16)
        {
            ulong ones = Vector128.GreaterThan(Vector128.Create(values[at..]), Vector128<sbyte>.Zero).ExtractMostSignificantBits();
            _words[at >> 6] |= ones << at;
        }

        for (; at < values.Length; at++)
        {
            _words[at >> 6] |= (values[at] > 0 ? 1UL : 0) << at;
        }
    }

    public int Length { get; }

    public int this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int)(_words[position >> 6] >> position) & 1;
    }

    /// <summary>The 64 bits from <paramref name="position"/> on; those past the end are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong WordAt(int position) => (_words[position >> 6] >> position) | (_words[(position >> 6) + 1] << 1 << ~position);

    /// <summary>In how many of 64 places the bits from two positions differ.</summary>
    public int Distance(int first, int second) => BitOperations.PopCount(WordAt(first) ^ WordAt(second));
}
