using System.Runtime.InteropServices;

namespace StreamRecog.Formats.Detection;

/// <summary>Tells the binary formats apart, on a sample without idle runs.</summary>
internal static class BinaryDetector
{
    private const string RawSamples = "Demodulate it first, and give one bit or soft value for each channel bit.";

    /// <summary>Null when more bytes are needed.</summary>
    public static FormatGuess? Detect(ReadOnlySpan<byte> sample, bool mustDecide)
    {
        var isSure = sample.Length >= FormatDetector.FirstLook / 2;
        if (!sample.ContainsAnyExceptInRange((byte)0, (byte)1))
        {
            return new FormatGuess(BitFormat.Unpacked) { IsSure = isSure };
        }

        if (AreFloats(sample))
        {
            // At four bytes a bit an ample sample comes soon, and it takes one to tell raw samples from soft values.
            var signs = MemoryMarshal.Cast<byte, int>(sample).ToArray().Select(word => word >= 0);
            return mustDecide ? new FormatGuess(BitFormat.F32) { IsSure = isSure, Doubt = DoubtSigns([.. signs]) } : null;
        }

        var histogram = new ByteHistogram(sample);
        if (AreShorts(sample))
        {
            return new FormatGuess(BitFormat.Packed) { IsSure = false, Doubt = $"The input seems to be 16-bit audio or I/Q samples. {RawSamples}" };
        }

        if (histogram.IsSoft())
        {
            var (format, twin) = histogram.IsUnsigned() ? (BitFormat.U8, BitFormat.S8) : (BitFormat.S8, BitFormat.U8);
            var doubt = DoubtSigns([.. sample.ToArray().Select(value => value < 128)]);
            var guess = new FormatGuess(format) { IsSure = isSure, Doubt = doubt, Twin = histogram.IsSignednessClear() ? null : twin };
            return guess.Twin is null || mustDecide ? guess : null;
        }

        return (histogram.IsEven() && sample.Length >= FormatDetector.FirstLook) || mustDecide
            ? new FormatGuess(BitFormat.Packed) { IsSure = isSure && histogram.IsEven(), Twin = BitFormat.PackedLsb }
            : null;
    }

    /// <summary>In floats the top bytes hold a few neighbouring exponents, and the second bytes do not.</summary>
    private static bool AreFloats(ReadOnlySpan<byte> sample)
    {
        const int Window = 8;
        Span<int> top = stackalloc int[128];
        Span<int> second = stackalloc int[128];
        var count = 0;
        for (var at = 0; at + 4 <= sample.Length; at += 4)
        {
            var exponent = sample[at + 3] & 0x7F;
            if (exponent is not (0 or 0x7F))
            {
                top[exponent]++;
                second[sample[at + 1] & 0x7F]++;
                count++;
            }
        }

        for (var first = 1; first + Window < top.Length && count >= 8; first++)
        {
            if (Sum(top.Slice(first, Window)) >= 0.85 * count && Sum(second.Slice(first, Window)) < 0.35 * count)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>In little-endian 16-bit samples the high bytes look like soft values and the low bytes like noise.</summary>
    private static bool AreShorts(ReadOnlySpan<byte> sample)
    {
        var words = MemoryMarshal.Cast<byte, ushort>(sample).ToArray();
        var low = new ByteHistogram([.. words.Select(word => (byte)word)]);
        return new ByteHistogram([.. words.Select(word => (byte)(word >> 8))]).IsSoft() && low.IsEven() && !low.IsSoft();
    }

    /// <summary>Samples of a waveform keep their sign for a while, or in I/Q pairs that of the sample two back. Bits do neither.</summary>
    private static string? DoubtSigns(bool[] signs)
    {
        double Correlation(int lag) => signs.Skip(lag).Zip(signs, (a, b) => a == b ? 1.0 : -1.0).Average();

        var positive = signs.Count(sign => sign);
        if (signs.Length < 100 || Math.Min(positive, signs.Length - positive) < 0.35 * signs.Length)
        {
            return null;
        }

        var (next, nextButOne) = (Correlation(1), Correlation(2));
        return nextButOne > 0.55 && Math.Abs(next) < 0.3 ? $"The input seems to be raw I/Q samples. {RawSamples}" : null;
    }

    private static int Sum(ReadOnlySpan<int> counts)
    {
        var sum = 0;
        foreach (var count in counts)
        {
            sum += count;
        }

        return sum;
    }
}
