using StreamRecog.Bits;

namespace StreamRecog.Formats.Decoding;

internal sealed class PackedDecoder(bool lsbFirst) : FormatDecoder
{
    public override void Decode(ReadOnlySpan<byte> bytes, SoftBuffer output, List<string> warnings) =>
        BytePacking.Unpack(bytes, output.Extend(checked(bytes.Length * 8)), lsbFirst);
}
