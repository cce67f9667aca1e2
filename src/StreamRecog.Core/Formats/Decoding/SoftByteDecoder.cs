using System.Numerics;
using System.Runtime.InteropServices;
using StreamRecog.Bits;

namespace StreamRecog.Formats.Decoding;

/// <summary>
/// Reads s8 and u8. A stream that uses only a few small levels, such as ±1, is multiplied by the largest power of two
/// that none of its values so far would overflow; once a value has reached 64, values pass unchanged.
/// </summary>
internal sealed class SoftByteDecoder(bool unsigned) : FormatDecoder
{
    private const int MaxShift = 6;

    private int _shift = MaxShift;

    public override void Decode(ReadOnlySpan<byte> bytes, SoftBuffer output, List<string> warnings)
    {
        var values = output.Extend(bytes.Length);
        Centre(MemoryMarshal.Cast<byte, sbyte>(bytes), values);
        while (_shift > 0)
        {
            var limit = sbyte.MaxValue >> _shift;
            var tooLarge = values.IndexOfAnyExceptInRange((sbyte)-limit, (sbyte)limit);
            Amplify(tooLarge < 0 ? values : values[..tooLarge]);
            if (tooLarge < 0)
            {
                return;
            }

            values = values[tooLarge..];
            _shift--;
        }
    }

    public override void Save(BinaryWriter state) => state.Write(_shift);

    public override void Load(BinaryReader state) => _shift = state.ReadUpTo(MaxShift);

    // The middle of u8 lies between 127 and 128, so those two become -1 and +1.
    private void Centre(ReadOnlySpan<sbyte> bytes, Span<sbyte> values)
    {
        var sources = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(bytes);
        var targets = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(values)[..sources.Length];
        for (var i = 0; i < sources.Length; i++)
        {
            var lanes = sources[i];
            if (unsigned)
            {
                lanes = Vector.Min(lanes ^ new Vector<sbyte>(sbyte.MinValue), new Vector<sbyte>(126));
                lanes -= Vector.GreaterThanOrEqual(lanes, Vector<sbyte>.Zero);
            }

            targets[i] = Vector.Max(lanes, new Vector<sbyte>(-127));
        }

        for (var at = sources.Length * Vector<sbyte>.Count; at < bytes.Length; at++)
        {
            var value = unsigned ? (byte)bytes[at] - (bytes[at] < 0 ? 127 : 128) : bytes[at];
            values[at] = (sbyte)Math.Clamp(value, -127, 127);
        }
    }

    private void Amplify(Span<sbyte> values)
    {
        var at = 0;
        for (; at <= values.Length - Vector<sbyte>.Count; at += Vector<sbyte>.Count)
        {
            (new Vector<sbyte>(values[at..]) << _shift).CopyTo(values[at..]);
        }

        for (; at < values.Length; at++)
        {
            values[at] <<= _shift;
        }
    }
}
