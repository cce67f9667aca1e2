using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamRecog.Formats.Detection;

/// <summary>Tells the formats apart. It looks at fixed byte counts only, so that chunking cannot change its answer.</summary>
internal static class FormatDetector
{
    /// <summary>The most that is held while a stream opens with nothing but idle bytes.</summary>
    public const int MaxHeldBytes = 1 << 20;

    /// <summary>Enough varied bytes for most streams.</summary>
    public const int FirstLook = 512;

    /// <summary>More varied bytes than this would not make a binary format any clearer.</summary>
    public const int AmpleSample = 4096;

    public static int NextLook(int held) => Math.Max(FirstLook, (int)BitOperations.RoundUpToPowerOf2((uint)held + 1));

    /// <summary>Null when more bytes are needed.</summary>
    public static FormatGuess? Detect(ReadOnlySpan<byte> bytes, BitFormat declared, bool mustDecide)
    {
        var layout = new Decoding.TextLayout(TextDetector.EncodingOf(bytes), DecimalComma: false);
        if (FileSignatures.Describe(bytes) is { } kind)
        {
            return new FormatGuess(BitFormat.Packed) { ForeignKind = kind, Layout = layout };
        }

        // Where the format is declared, this is only a check, and not worth a long wait.
        mustDecide |= declared != BitFormat.Auto && bytes.Length >= TextDetector.LongestTitle;
        var varied = WithoutIdleRuns(bytes);
        if (varied.Length < FirstLook / 2 && !mustDecide)
        {
            return null;
        }

        if (TextDetector.IsText(bytes, layout.Encoding))
        {
            return TextDetector.Detect(bytes, layout.Encoding, mustDecide);
        }

        // One level does not show the format, so the latest bytes are judged until the other comes.
        if (new ByteHistogram(varied).MayBeOneLevel())
        {
            var latest = WithoutIdleRuns(bytes[(Math.Max(0, bytes.Length - AmpleSample) & -sizeof(ulong))..]);
            if (latest.Length >= FirstLook / 2 && !new ByteHistogram(latest).MayBeOneLevel())
            {
                varied = latest;
            }
            else if (!mustDecide)
            {
                return null;
            }
        }

        var guess = BinaryDetector.Detect(varied, mustDecide || varied.Length >= AmpleSample);
        return guess is null ? null : guess with { Layout = layout };
    }

    /// <summary>Silence and preambles look alike in every format. Whole words are dropped, so floats stay aligned.</summary>
    private static ReadOnlySpan<byte> WithoutIdleRuns(ReadOnlySpan<byte> bytes)
    {
        var words = MemoryMarshal.Cast<byte, ulong>(bytes);
        var kept = new List<ulong>();
        for (var i = 0; i < words.Length && kept.Count * sizeof(ulong) < AmpleSample; i++)
        {
            if (i == 0 || words[i] != words[i - 1])
            {
                kept.Add(words[i]);
            }
        }

        return words.IsEmpty ? bytes : MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(kept));
    }
}
