using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Convolutional;

/// <summary>A streaming Viterbi decoder for hard or soft values. It starts in no particular state.</summary>
internal sealed class ViterbiDecoder : IBitTransform
{
    // Blocks are fixed so that chunking changes nothing, and short so that a slow stream is not kept waiting.
    private const int BlockBits = 512;

    // In the fast trellis, the work between two blocks is a tenth of all. A slow stream takes hours to get to the longer ones.
    private const int ShortBlocks = 1 << 15;
    private const int LongerBy = 3;

    // Whole groups of steps, whose values fill whole vectors.
    private const int QuickSteps = 16 * ByteMetrics.Group;

    private readonly WordCounts _counts;
    private readonly Depuncturer? _depuncturer;
    private readonly ITrellis _trellis;
    private readonly int _outputs;
    private readonly int _firstBlockSteps;
    private readonly int _laterBlockSteps;

    // One value an output and step, from the first undecided step on.
    private readonly SoftBuffer _values = new();
    private int _stepsTaken;
    private long _blocks;

    public ViterbiDecoder(ConvolutionalCode code, WordCounts counts, VectorWidth width)
    {
        (_counts, _outputs) = (counts, code.Generators.Count);
        _depuncturer = code.Puncture is null ? null : new Depuncturer(code, width != VectorWidth.Scalar);
        bool quick = ByteTrellis.Suits(code);
        _firstBlockSteps = (int)Integers.RoundDown(BlockBits * code.Steps / code.Sent.Length, quick ? QuickSteps : 1);
        _laterBlockSteps = quick ? LongerBy * _firstBlockSteps : _firstBlockSteps;

        // Paths merge within a few times the memory divided by the redundancy, 1 - rate.
        int depth = Math.Min(1024, 5 * code.ConstraintLength * code.Sent.Length / (code.Sent.Length - code.Steps));
        Depth = Integers.RoundUp(depth, ByteMetrics.Group);
        _trellis = quick ? new ByteTrellis(code, _laterBlockSteps + Depth, width)
            : LongTrellis.Suits(code) ? new LongTrellis(code, _laterBlockSteps + Depth, width)
            : new WideTrellis(code, _laterBlockSteps + Depth, width);
    }

    /// <summary>The steps within which paths merge.</summary>
    public int Depth { get; }

    private int BlockSteps => _blocks < ShortBlocks ? _firstBlockSteps : _laterBlockSteps;

    public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
    {
        if (_depuncturer is null)
        {
            _values.Append(input);
        }
        else
        {
            _depuncturer.Push(input, _values);
        }

        for (int steps; _values.Length >= ((steps = BlockSteps) + Depth) * _outputs;)
        {
            _blocks++;
            Decide(steps + Depth, steps, output);
        }
    }

    public void Finish(SoftBuffer output)
    {
        int steps = _values.Length / _outputs;
        Decide(steps, steps, output);
        _values.Clear();
        _depuncturer?.Finish(_values);
        _trellis.Restart();
        _blocks = 0;
    }

    // Advances to step `seen`, traces the best path back, and gives its first `count` inputs. If the next block has come, it is taken too.
    private void Decide(int seen, int count, SoftBuffer output)
    {
        var values = _values.Span[..(seen * _outputs)];
        int ahead = _values.Length >= (seen + BlockSteps) * _outputs ? BlockSteps : 0;
        if (_stepsTaken < seen)
        {
            _trellis.Advance(values[(_stepsTaken * _outputs)..]);
        }

        _counts.Corrected += _trellis.Decide(values, output.Extend(count), _values.Span.Slice(values.Length, ahead * _outputs));
        _values.Discard(count * _outputs);
        _stepsTaken = seen + ahead - count;
    }
}
