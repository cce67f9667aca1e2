using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Cli.Signals;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Cli.Demo;

/// <summary>The demo's signal, as s8 bytes. Only these bytes reach the daemon.</summary>
/// <param name="pacer">Keeps the bit rate.</param>
/// <param name="beginning">Is told the position and the story of each scene, as it begins.</param>
internal sealed class DemoTransmitter(Pacer pacer, Action<long, string> beginning)
{
    private static readonly Chain First = new(new ConvolutionalCode(7, [0b111_1001, 0b101_1011]), new ConvolutionalInterleaver(6, 3));
    private static readonly Chain Second = new(new ConvolutionalCode(5, [0b10101, 0b11011, 0b11111]), new HelicalInterleaver(5, 2, 3));

    // Skip is how far into its transmission a scene is first heard.
    private static readonly (Chain Chain, int Bits, double ErrorRate, int Skip, string Story)[] Scenes =
    [
        (First, 60_000, 0.03, 1001, "sends a rate 1/2 code through a convolutional interleaver, at 3% errors"),
        (Second, 60_000, 0.05, 1000, "switches to a rate 1/3 code and a helical interleaver, at 5% errors"),
        (Second, 30_000, 0.5, 0, "fades into noise"),
        (Second, 60_000, 0.02, 1005, "comes back, at 2% errors"),
        (Second, 60_000, 0.02, 1006, "slips by one bit"),
    ];

    public async IAsyncEnumerable<ReadOnlyMemory<byte>> SendAsync(bool endless, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var payload = new sbyte[1024];
        for (long index = 0, position = 0; endless || index < Scenes.Length; index++)
        {
            var (chain, bits, errorRate, skip, story) = Scenes[index % Scenes.Length];
            var source = new RandomBits(seed: index);
            var transmitter = new NoisyTransmitter(chain, new NoisyChannel(errorRate, seed: index, soft: true), skip);
            beginning(position, story);
            position += bits;
            for (int left = bits, count; left > 0; left -= count)
            {
                count = Math.Min(left, pacer.BitsAtOnce);
                while (transmitter.Received.Length < count)
                {
                    source.Fill(payload);
                    transmitter.Send(payload);
                }

                await pacer.WaitAsync(count, cancellation);
                yield return MemoryMarshal.AsBytes(transmitter.Received.Span[..count]).ToArray();
                transmitter.Received.Discard(count);
            }
        }
    }
}
