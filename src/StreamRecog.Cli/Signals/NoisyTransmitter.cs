using StreamRecog.Bits;
using StreamRecog.Chains;

namespace StreamRecog.Cli.Signals;

/// <summary>What a receiver would get from a chain: its bits after the first <paramref name="skip"/>, through a channel.</summary>
internal sealed class NoisyTransmitter(Chain chain, NoisyChannel channel, long skip)
{
    private readonly Transmitter _transmitter = new(chain);
    private long _toSkip = skip;

    /// <summary>The received bits that the caller has not yet discarded.</summary>
    public SoftBuffer Received { get; } = new();

    public void Send(ReadOnlySpan<sbyte> payload)
    {
        var before = Received.Length;
        _transmitter.Push(payload, Received);
        var skipped = (int)Math.Min(_toSkip, Received.Length);
        Received.Discard(skipped);
        _toSkip -= skipped;
        channel.Apply(Received.Span[before..]);
    }
}
