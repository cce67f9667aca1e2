using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Stages;

namespace StreamRecog.Chains;

/// <summary>Where the cycles of a layer lie in a segment, when they follow one another without a gap, and the steps that undo it.</summary>
internal sealed class LayerGrid
{
    /// <summary>More than any decoder needs to forget the state that it was started in.</summary>
    public const int WarmUpBits = 2048;

    private readonly Chain _chain;
    private readonly Aligner _aligner;
    private readonly long _firstInput;
    private readonly int _deinterleavedAPeriod;
    private readonly int _decodedAPeriod;
    private readonly long _dropped;

    /// <summary>Places a layer.</summary>
    /// <param name="link">The layer at its place.</param>
    /// <param name="from">Where the segment begins, in the layer's input.</param>
    /// <param name="arriving">The position of the first value that will be pushed.</param>
    /// <param name="keepsClipped">Whether a first frame that lacks up to a quarter is kept, with erasures for what is missing.</param>
    public LayerGrid(Link link, long from, long arriving, bool keepsClipped = false)
    {
        var (chain, offset, inverted) = link;
        (_deinterleavedAPeriod, _decodedAPeriod) = (chain.BitsPerPeriodInto(chain.DeinterleavedAt), chain.BitsPerPeriodInto(0));
        int period = chain.Period, frames = FramesAPeriod(chain), frameBits = period / frames;

        // A frame that nothing checks would come out wrong unnoticed.
        keepsClipped &= chain.Stages[0] is not { IsCode: true, FrameBits: > 0, ChecksWords: false };
        long first = Integers.RoundUp(from - offset - (keepsClipped ? frameBits / 4 : 0), frameBits), origin = Integers.RoundDown(first, period);
        long begin = arriving > from ? Math.Max(origin, Integers.RoundUp(arriving - offset, period)) : origin;
        long framesSkipped = Math.Max(0, begin - first) / frameBits;
        (_firstInput, _aligner) = (offset + first, new Aligner(arriving - offset - begin, inverted));
        _dropped = Math.Max(0, first - begin) / frameBits * (_deinterleavedAPeriod / frames);
        FirstPayloadPosition = first / frameBits * (_decodedAPeriod / frames);
        Skipped = (framesSkipped * (_deinterleavedAPeriod / frames), framesSkipped * (_decodedAPeriod / frames));
        _chain = chain.Stages[^1].Mask is { } mask
            ? new Chain([.. chain.Stages.SkipLast(1), mask.StartingAt(mask.RunsFreely ? offset + begin : begin)])
            : chain.Stages is [var only] && only.FromFrame((int)(Math.Max(0, first - begin) / frameBits)) is { } later ? new Chain(later)
            : chain;
    }

    /// <summary>Where the segment's payload begins, in the next layer's positions.</summary>
    public long FirstPayloadPosition { get; }

    /// <summary>The output that came before the first of these steps, counted from the start of the segment.</summary>
    public (long Deinterleaved, long Decoded) Skipped { get; }

    /// <summary>All that a layer gives for some values, and where that begins in the next layer's positions.</summary>
    public static (long Start, sbyte[] Values) PayloadOf(Link link, long start, sbyte[] values)
    {
        const int Slice = 1 << 16;
        var grid = new LayerGrid(link, start, start);
        var (deinterleaving, decoding) = grid.Steps(stage => stage.CreateReceiver(new WordCounts()));
        var (pipeline, payload) = (new Pipeline([.. deinterleaving, .. decoding]), new SoftBuffer());
        for (int at = 0; at < values.Length; at += Slice)
        {
            payload.Append(pipeline.Push(values.AsSpan(at, Math.Min(Slice, values.Length - at)), at + Slice >= values.Length));
        }

        return (grid.FirstPayloadPosition, [.. payload.Span]);
    }

    /// <summary>The steps up to the layer's de-interleaved stream, and those after it. Call it once.</summary>
    public (IBitTransform[] Deinterleaving, IEnumerable<IBitTransform> Decoding) Steps(Func<Stage, IBitTransform> receiver) => (
        [_aligner, .. _chain.Stages.Skip(_chain.DeinterleavedAt).Reverse().Select(receiver), new Aligner(-_dropped, inverts: false)],
        _chain.Stages.Take(_chain.DeinterleavedAt).Reverse().Select(receiver));

    /// <summary>The input position of an output bit, by its count from the start of the segment.</summary>
    public long InputPositionOf(long outputBit, bool decoded)
    {
        int bitsAPeriod = decoded ? _decodedAPeriod : _deinterleavedAPeriod;
        var (periods, rest) = Math.DivRem(outputBit, bitsAPeriod);
        return _firstInput + (periods * _chain.Period) + (rest * _chain.Period / bitsAPeriod);
    }

    // A long code under a short interleaver can have a period of many frames, too many to lose at the start of a segment.
    private static int FramesAPeriod(Chain chain)
    {
        if (chain.Stages is [var only] && only.FromFrame(0) is not null)
        {
            return only.Cycle.Taken / only.FrameBits;
        }

        int split = chain.DeinterleavedAt, frameBits = split == 0 ? 0 : new Chain(chain.Stages.Take(split)).Period;
        bool framesLead = chain.Period > WarmUpBits && chain.Stages.Skip(split).All(stage => stage.Cycle.Given < frameBits);
        int frames = framesLead ? chain.BitsPerPeriodInto(split) / frameBits : 1;
        return chain.Period % frames == 0 ? frames : 1;
    }
}
