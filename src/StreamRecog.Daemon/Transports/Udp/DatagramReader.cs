using System.Buffers.Binary;

namespace StreamRecog.Daemon.Transports.Udp;

/// <summary>Reads GNU Radio's UDP headers: a little-endian 64-bit sequence number from 1, then in the long form a 16-bit length.</summary>
internal sealed class DatagramReader(int headerLength)
{
    public const int SequenceHeader = 8;
    public const int SequenceAndSizeHeader = 16;

    /// <summary>A number this far behind is a late datagram; further back, the sender has restarted.</summary>
    private const ulong LateWindow = 64;

    /// <summary>No outage loses this many datagrams, so such a jump is another sender.</summary>
    private const ulong LongestJump = 1UL << 32;

    private const ulong LargestNumber = 1UL << 48;

    private ulong? _expected;
    private ulong _lastLeadingNumber;
    private int _countingRun;

    /// <summary>No header was declared, yet the datagrams begin with a number that counts up.</summary>
    public bool SeemsToHaveHeaders => _countingRun >= 3;

    public Frame Read(ReadOnlySpan<byte> datagram)
    {
        var number = datagram.Length >= SequenceHeader ? BinaryPrimitives.ReadUInt64LittleEndian(datagram) : 0;
        if (headerLength == 0)
        {
            _countingRun = number == _lastLeadingNumber + 1 ? _countingRun + 1 : 0;
            _lastLeadingNumber = number;
            return new(..);
        }

        if (datagram.Length < headerLength)
        {
            return new() { Problem = $"a datagram of {datagram.Length} bytes is shorter than its header" };
        }

        if (headerLength == SequenceAndSizeHeader && BinaryPrimitives.ReadUInt16LittleEndian(datagram[SequenceHeader..]) != datagram.Length)
        {
            return new() { Problem = "a datagram's length is not the one in its header; check that the sender's header type is seq-size" };
        }

        if (number > LargestNumber)
        {
            return new() { Problem = "a datagram does not begin with a sequence number; check the sender's header type" };
        }

        var expected = _expected ?? number;
        var restarted = number < expected ? (number == 1 && expected > 2) || expected - number > LateWindow : number - expected > LongestJump;
        if (number < expected && !restarted)
        {
            return new() { Repeated = true };
        }

        // The sender fills every datagram to the same size, so the lost ones were as long as this one.
        _expected = number + 1;
        var lost = restarted ? 0 : (long)(number - expected);
        return new(headerLength..) { Restarted = restarted, MissingBytes = lost * (datagram.Length - headerLength) };
    }
}
