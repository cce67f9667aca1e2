using System.Runtime.CompilerServices;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Convolutional;

/// <summary>A streaming Viterbi decoder for hard or soft values. It starts in no particular state.</summary>
internal sealed class ViterbiDecoder : IBitTransform
{
    // Blocks are fixed so that chunking changes nothing, and short so that a slow stream is not kept waiting.
    private const int BlockBits = 512;

    private readonly ConvolutionalCode _code;
    private readonly WordCounts _counts;
    private readonly Trellis _trellis;
    private readonly int _outputs;
    private readonly int _blockSteps;
    private readonly int _depth;
    private readonly int[] _places;
    private readonly byte[] _decisions;
    private readonly SoftBuffer _partialCycle = new();

    // One value an output and step, from the first undecided step on.
    private readonly SoftBuffer _values = new();
    private int _stepsTaken;

    public ViterbiDecoder(ConvolutionalCode code, WordCounts counts, VectorWidth width)
    {
        (_code, _counts, _outputs) = (code, counts, code.Generators.Count);
        _trellis = new Trellis(code, width);
        _places = Array.ConvertAll(code.Sent, sent => (sent.Step * _outputs) + sent.Output);
        _blockSteps = BlockBits * code.Steps / code.Sent.Length;

        // Paths merge within a few times the memory divided by the redundancy, 1 - rate.
        _depth = Math.Min(1024, 5 * code.ConstraintLength * code.Sent.Length / (code.Sent.Length - code.Steps));
        _decisions = new byte[(_blockSteps + _depth) * _trellis.DecisionBytes];
    }

    public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
    {
        Depuncture(input);
        while (_values.Length >= (_blockSteps + _depth) * _outputs)
        {
            Decide(_blockSteps + _depth, _blockSteps, output);
        }
    }

    public void Finish(SoftBuffer output)
    {
        int steps = _values.Length / _outputs;
        Decide(steps, steps, output);
    }

    private void Depuncture(ReadOnlySpan<sbyte> input)
    {
        if (_code.Puncture is null)
        {
            _values.Append(input);
            return;
        }

        _partialCycle.Append(input);
        int cycles = _partialCycle.Length / _places.Length, cycleValues = _code.Steps * _outputs;
        Span<sbyte> received = _partialCycle.Span, values = _values.Extend(cycles * cycleValues);
        values.Clear();
        for (int cycle = 0, read = 0; cycle < cycles; cycle++)
        {
            foreach (int place in _places)
            {
                values[(cycle * cycleValues) + place] = received[read++];
            }
        }

        _partialCycle.Discard(cycles * _places.Length);
    }

    // Advances to step `seen`, traces the best path back, and gives its first `count` inputs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decide(int seen, int count, SoftBuffer output)
    {
        int bytes = _trellis.DecisionBytes, outputs = _outputs, top = _code.ConstraintLength - 1, corrected = 0;
        Span<sbyte> values = _values.Span, decided = output.Extend(count);
        byte[] decisions = _decisions, words = _trellis.Words;
        _trellis.Advance(values[(_stepsTaken * outputs)..(seen * outputs)], decisions.AsSpan(_stepsTaken * bytes));
        for (int step = seen - 1, state = _trellis.BestState; step >= 0; step--)
        {
            int register = state | ((decisions[(step * bytes) + (state >> 3)] >> (state & 7) & 1) << top);
            if (step < count)
            {
                decided[step] = (sbyte)(Soft.Zero + ((state & 1) * 2 * Soft.One));
                int word = words[register], disagrees = 0;
                for (int j = 0; j < outputs; j++)
                {
                    disagrees |= values[(step * outputs) + j] * (((word >> j & 1) * 2) - 1);
                }

                corrected += disagrees >>> 31;
            }

            state = register >> 1;
        }

        _counts.Corrected += corrected;
        decisions.AsSpan(count * bytes, (seen - count) * bytes).CopyTo(decisions);
        _values.Discard(count * outputs);
        _stepsTaken = seen - count;
    }
}
