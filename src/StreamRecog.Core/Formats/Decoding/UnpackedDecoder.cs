using System.Numerics;
using StreamRecog.Bits;

namespace StreamRecog.Formats.Decoding;

/// <summary>Only a byte's lowest bit counts, since GNU Radio's correlators put flags in the others.</summary>
internal sealed class UnpackedDecoder : FormatDecoder
{
    public override void Decode(ReadOnlySpan<byte> bytes, SoftBuffer output, List<string> warnings)
    {
        var values = output.Extend(bytes.Length);
        var at = 0;
        for (; at <= bytes.Length - Vector<byte>.Count; at += Vector<byte>.Count)
        {
            var ones = Vector.AsVectorSByte(Vector.Equals(new Vector<byte>(bytes[at..]) & Vector<byte>.One, Vector<byte>.One));
            Vector.ConditionalSelect(ones, new Vector<sbyte>(Soft.One), new Vector<sbyte>(Soft.Zero)).CopyTo(values[at..]);
        }

        for (; at < bytes.Length; at++)
        {
            values[at] = Soft.Of((bytes[at] & 1) != 0);
        }
    }
}
