using System.Runtime.InteropServices;

namespace StreamRecog.Formats.Detection;

/// <summary>Tells the binary formats apart, on a sample without idle runs.</summary>
internal static class BinaryDetector
{
    private const string SaveAsF32 = "Save the values as little-endian float32.";

    /// <summary>Null when more bytes are needed.</summary>
    public static FormatGuess? Detect(ReadOnlySpan<byte> sample, bool mustDecide)
    {
        var isSure = sample.Length >= FormatDetector.FirstLook / 2;
        if (!sample.ContainsAnyExceptInRange((byte)0, (byte)1))
        {
            return new FormatGuess(BitFormat.Unpacked) { IsSure = isSure };
        }

        if (FloatShapes.AreDoubles(sample))
        {
            return Unsuitable($"The input seems to be 64-bit floats. {SaveAsF32}");
        }

        if (FloatShapes.AreSingles(sample))
        {
            // At four bytes a bit an ample sample comes soon, and it takes one to tell raw samples from soft values.
            var signs = MemoryMarshal.Cast<byte, int>(sample).ToArray().Select(word => word >= 0);
            return mustDecide ? new FormatGuess(BitFormat.F32) { IsSure = isSure, Doubt = RawSamples.DoubtSigns([.. signs]) } : null;
        }

        if (FloatShapes.AreBigEndianSingles(sample) && isSure)
        {
            return Unsuitable($"The input seems to be big-endian floats. {SaveAsF32}");
        }

        var histogram = new ByteHistogram(sample);
        if (RawSamples.AreShorts(sample))
        {
            return Unsuitable($"The input seems to be 16-bit audio or I/Q samples. {RawSamples.Remedy}");
        }

        if (histogram.IsSoft() || histogram.IsBlurredAndClipped())
        {
            var (format, isClear) = histogram.SoftFormat();
            var twin = format == BitFormat.S8 ? BitFormat.U8 : BitFormat.S8;
            var doubt = RawSamples.DoubtSigns(Array.ConvertAll(sample.ToArray(), value => value < 128));
            var guess = new FormatGuess(format) { IsSure = isSure, Doubt = doubt, Twin = isClear ? null : twin };

            // Slight clipping takes many values to show.
            return mustDecide || (isClear && sample.Length >= 2 * FormatDetector.FirstLook) ? guess : null;
        }

        return (histogram.IsEven() && sample.Length >= FormatDetector.FirstLook) || mustDecide
            ? new FormatGuess(BitFormat.Packed) { IsSure = isSure && histogram.IsEven(), Twin = BitFormat.PackedLsb }
            : null;
    }

    private static FormatGuess Unsuitable(string doubt) => new(BitFormat.Packed) { IsSure = false, Doubt = doubt };
}
