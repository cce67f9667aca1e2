namespace StreamRecog.Tracking;

/// <summary>How much has been put out, and how much of it had to be mended.</summary>
/// <param name="DeinterleavedBits">The length of the de-interleaved stream, if it is made.</param>
/// <param name="DecodedBits">The length of the decoded stream, if it is made.</param>
/// <param name="CorrectedWords">Words in which the decoder changed a bit. A convolutional code's word is the output of one step.</param>
/// <param name="FailedWords">Words that could not be corrected and were passed on as received.</param>
public readonly record struct OutputCounts(long DeinterleavedBits, long DecodedBits, long CorrectedWords, long FailedWords)
{
    internal OutputCounts Plus(OutputCounts other) => new(
        DeinterleavedBits + other.DeinterleavedBits,
        DecodedBits + other.DecodedBits,
        CorrectedWords + other.CorrectedWords,
        FailedWords + other.FailedWords);
}
