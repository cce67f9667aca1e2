using System.Buffers.Binary;

namespace StreamRecog.Daemon.Transports.ZeroMq;

/// <summary>As much of GNU Radio's serialised polymorphic types as it takes to step over a tag and to wrap a PDU. Numbers are big-endian.</summary>
internal static class Pmt
{
    public const int PduHeaderLength = 10;

    private enum Tag : byte
    {
        True, False, Symbol, Int32, Double, Complex, Null, Pair, Vector, Dictionary, UniformVector, UInt64, Tuple, Int64,
    }

    /// <summary>Item sizes of uniform vectors: u8, s8, u16, s16, u32, s32, u64, s64, f32, f64, c32, c64.</summary>
    private static ReadOnlySpan<byte> ItemSizes => [1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16];

    /// <summary>Moves <paramref name="at"/> past one value. False if the bytes are not one.</summary>
    public static bool TrySkip(ReadOnlySpan<byte> bytes, ref int at)
    {
        // Counting the values still owed, and not recursing, means that no nesting can overflow the stack.
        for (long owed = 1; owed > 0; owed--)
        {
            if (at >= bytes.Length || Measure((Tag)bytes[at], bytes[(at + 1)..]) is not var (length, children) || length >= bytes.Length - at)
            {
                return false;
            }

            at += 1 + (int)length;
            owed += children;
        }

        return true;
    }

    /// <summary>Where the items of a PDU lie: it is a pair of metadata and a uniform vector.</summary>
    public static Range? PduItems(ReadOnlySpan<byte> message)
    {
        var vector = 1;
        if (message is not [(byte)Tag.Pair, ..] || !TrySkip(message, ref vector))
        {
            return null;
        }

        var end = vector;
        return TrySkip(message, ref end) && message[vector..] is [(byte)Tag.UniformVector, 0 or 1, _, _, _, _, var padding, ..]
            ? (vector + 7 + padding)..end
            : null;
    }

    /// <summary>The start of a PDU without metadata whose vector holds <paramref name="count"/> bytes.</summary>
    public static void WritePduHeader(Span<byte> header, int count)
    {
        ReadOnlySpan<byte> start = [(byte)Tag.Pair, (byte)Tag.Null, (byte)Tag.UniformVector, 0, 0, 0, 0, 0, 1, 0];
        start.CopyTo(header);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], count);
    }

    private static (long Length, long Children)? Measure(Tag tag, ReadOnlySpan<byte> body) => tag switch
    {
        Tag.True or Tag.False or Tag.Null => (0, 0),
        Tag.Int32 => (4, 0),
        Tag.Double or Tag.UInt64 or Tag.Int64 => (8, 0),
        Tag.Complex => (16, 0),
        Tag.Pair or Tag.Dictionary => (0, 2),
        Tag.Symbol when body.Length >= 2 => (2 + BinaryPrimitives.ReadUInt16BigEndian(body), 0),
        Tag.Vector or Tag.Tuple when body.Length >= 4 => (4, BinaryPrimitives.ReadUInt32BigEndian(body)),
        Tag.UniformVector when body.Length >= 6 && body[0] < ItemSizes.Length =>
            (6 + body[5] + ((long)BinaryPrimitives.ReadUInt32BigEndian(body[1..]) * ItemSizes[body[0]]), 0),
        _ => null,
    };
}
