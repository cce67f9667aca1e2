using StreamRecog.Stages;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Chains;

/// <summary>Undoes a chain on a stream that begins where every stage begins a cycle.</summary>
internal sealed class Receiver
{
    private readonly Pipeline _deinterleaver;
    private readonly Pipeline? _decoder;
    private int _toDrop;

    /// <summary>Creates a receiver, which may stop at the de-interleaved stream.</summary>
    /// <param name="chain">The stages to undo.</param>
    /// <param name="counts">Receives the counts of corrected and failed words of the innermost code.</param>
    /// <param name="decode">Whether the payload is wanted.</param>
    /// <param name="dropped">The first de-interleaved bits, a whole number of the code's cycles, that are neither given nor decoded.</param>
    public Receiver(Chain chain, WordCounts counts, bool decode, int dropped = 0)
    {
        _toDrop = dropped;
        int split = DeinterleavedAt(chain);
        int counted = chain.Stages.TakeWhile(stage => !stage.IsCode).Count();
        _deinterleaver = Undo(split, chain.Stages.Count);
        _decoder = decode ? Undo(0, split) : null;

        Pipeline Undo(int from, int to) =>
            new(Enumerable.Range(from, to - from).Select(i => chain.Stages[i].CreateReceiver(i == counted ? counts : new WordCounts())).Reverse());
    }

    /// <summary>The index of the stage whose input is the de-interleaved stream; the count of stages if that is the channel.</summary>
    public static int DeinterleavedAt(Chain chain) => chain.Stages.TakeWhile(stage => stage is not Interleaver).Count();

    /// <summary>Takes more channel values. The outputs are valid until the next call.</summary>
    public void Push(ReadOnlySpan<sbyte> input, bool last, out ReadOnlySpan<sbyte> deinterleaved, out ReadOnlySpan<sbyte> decoded)
    {
        deinterleaved = _deinterleaver.Push(input, last);
        int dropped = Math.Min(_toDrop, deinterleaved.Length);
        deinterleaved = deinterleaved[dropped..];
        _toDrop -= dropped;
        decoded = _decoder is null ? default : _decoder.Push(deinterleaved, last);
    }
}
