using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Chains;

namespace StreamRecog.Tests.Support;

/// <summary>Part of a transmission, as a receiver delivers it.</summary>
/// <param name="Chain">What was sent through.</param>
/// <param name="Payload">All that was sent.</param>
/// <param name="Cut">The channel bits that were lost before reception began.</param>
/// <param name="Values">What was received.</param>
internal sealed record Capture(Chain Chain, sbyte[] Payload, int Cut, sbyte[] Values)
{
    /// <summary>φ, if the capture begins at this input position.</summary>
    public int OffsetAt(long position = 0) => Integers.Mod(position - Cut, Chain.Period);

    /// <summary>The share of wrong bits in a decoded stream, at the best shift and polarity. It must hold most of the capture.</summary>
    public double ErrorsIn(IReadOnlyList<sbyte> decoded, bool eitherPolarity = true)
    {
        Assert.InRange(decoded.Count, (0.9 * Values.Length * Chain.Rate) - Chain.Memory, (Values.Length * Chain.Rate) + 400 + Chain.Period);
        int near = (int)(Cut * Chain.Rate), slack = 500 + Chain.Period, middle = decoded.Count / 2;
        int Differences(int shift, int from, int count) => Enumerable.Range(from, count)
            .Count(i => (uint)(i + shift) < Payload.Length && decoded[i] > 0 != Payload[i + shift] > 0);

        int best = Enumerable.Range(Math.Max(-middle, near - slack), 2 * slack).Where(shift => shift + middle + 200 <= Payload.Length)
            .MaxBy(shift => Math.Abs(Differences(shift, middle, 200) - 100));
        double share = (double)Differences(best, 0, decoded.Count) / decoded.Count;
        return eitherPolarity ? Math.Min(share, 1 - share) : share;
    }
}

internal static class Signals
{
    public static sbyte[] Random(int count, long seed)
    {
        var bits = new sbyte[count];
        new RandomBits(seed).Fill(bits);
        return bits;
    }

    /// <summary>Independent bits, of which this share are ones.</summary>
    public static sbyte[] Biased(int count, double ones, long seed) => Noisy([.. Enumerable.Repeat(Soft.Zero, count)], ones, seed);

    public static sbyte[] Unpack(IEnumerable<byte> bytes) => [.. bytes.SelectMany(b => Enumerable.Range(0, 8).Select(i => Soft.Of((b << i & 0x80) != 0)))];

    public static sbyte[] FromText(string digits) => [.. digits.Select(digit => Soft.Of(digit == '1'))];

    public static string ToText(IEnumerable<sbyte> values) => string.Concat(values.Select(value => value > 0 ? '1' : '0'));

    /// <summary>Letters and spaces at about the frequencies of English.</summary>
    public static sbyte[] Prose(int count, int seed) => Unpack(new Random(seed).GetItems("    eeeettttaaaooiinnsshhrrdlcumwfgypb"u8, count / 8));

    public static sbyte[] Inverted(sbyte[] values) => Array.ConvertAll(values, value => (sbyte)-value);

    public static sbyte[] Noisy(sbyte[] bits, double errorRate, long seed, bool soft = false)
    {
        sbyte[] values = [.. bits];
        new NoisyChannel(errorRate, seed, soft).Apply(values);
        return values;
    }

    public static sbyte[] Transmit(Chain chain, sbyte[] payload)
    {
        var sent = new SoftBuffer();
        new Transmitter(chain).Push(payload, sent);
        return sent.Span.ToArray();
    }

    /// <summary>Receives <paramref name="bits"/> from some place in a period, after the delay lines have filled.</summary>
    public static Capture Receive(Chain chain, int bits, double errorRate, int seed, bool soft = false, Func<int, sbyte[]> payload = null)
    {
        int cut = chain.Memory + new Random(seed).Next(chain.Period), count = (int)((cut + bits + (2 * chain.Period)) * chain.Rate) + 64;
        sbyte[] source = payload?.Invoke(count) ?? Random(count, seed);
        return new Capture(chain, source, cut, Noisy(Transmit(chain, source)[cut..(cut + bits)], errorRate, seed, soft));
    }
}
