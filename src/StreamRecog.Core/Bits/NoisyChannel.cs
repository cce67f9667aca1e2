namespace StreamRecog.Bits;

/// <summary>A seeded channel that gets a given share of the bits wrong. Its noise does not depend on chunking.</summary>
public sealed class NoisyChannel
{
    private const double SignalLevel = 32;

    private readonly double _errorRate;
    private readonly double? _deviation;
    private SeededRandom _random;

    /// <summary>Creates a channel.</summary>
    /// <param name="errorRate">The share of signs that come out wrong, from 0 to 0.5.</param>
    /// <param name="seed">Chooses the noise.</param>
    /// <param name="soft">Adds Gaussian noise, where otherwise bits are flipped.</param>
    public NoisyChannel(double errorRate, long seed, bool soft = false)
    {
        if (errorRate is not (>= 0 and <= 0.5))
        {
            throw new InvalidInputException($"The error rate is {errorRate}; give a share from 0 to 0.5, such as 0.02.");
        }

        _errorRate = errorRate;
        _deviation = soft && errorRate > 0 ? 1 / DeviationsToTail(errorRate) : null;
        _random = new SeededRandom((ulong)seed ^ 0x6E6F697365);
    }

    /// <summary>Adds the noise in place.</summary>
    public void Apply(Span<sbyte> bits)
    {
        foreach (ref sbyte bit in bits)
        {
            if (_deviation is { } deviation)
            {
                double level = SignalLevel * ((bit > 0 ? 1 : -1) + (deviation * _random.NextGaussian()));
                bit = (sbyte)double.CopySign(Math.Clamp(Math.Round(Math.Abs(level)), 1, sbyte.MaxValue), level);
            }
            else if (_errorRate > 0 && _random.NextUniform() < _errorRate)
            {
                bit = (sbyte)-bit;
            }
        }
    }

    // Walks the normal density inwards from far out until the tail holds the wanted share.
    private static double DeviationsToTail(double share)
    {
        const double Step = 1e-4;
        double x = 8;
        for (double tail = 0; tail < share && x > 2 * Step; x -= Step)
        {
            tail += Step * Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI);
        }

        return x;
    }
}
