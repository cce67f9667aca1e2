using StreamRecog.Bits;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>Gives each frame's message. A word that cannot be corrected passes as it was received, and is counted.</summary>
internal sealed class FrameDecoder(ReedSolomonCode code, WordCounts counts) : IBitTransform
{
    private readonly SoftBuffer _waiting = new();
    private readonly byte[] _frame = new byte[code.N * code.Depth];

    public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
    {
        if (_waiting.Length > 0)
        {
            int taken = Math.Min(input.Length, code.FrameBits - _waiting.Length);
            _waiting.Append(input[..taken]);
            input = input[taken..];
            if (_waiting.Length == code.FrameBits)
            {
                Decode(_waiting.Span, output);
                _waiting.Clear();
            }
        }

        for (; input.Length >= code.FrameBits; input = input[code.FrameBits..])
        {
            Decode(input, output);
        }

        _waiting.Append(input);
    }

    public void Finish(SoftBuffer output) => _waiting.Clear();

    private void Decode(ReadOnlySpan<sbyte> values, SoftBuffer output)
    {
        code.Alphabet.Read(values, _frame);
        for (int lane = 0; lane < code.Depth; lane++)
        {
            int errors = code.Decoder.Correct(_frame.AsSpan(lane), code.Depth);
            counts.Corrected += errors > 0 ? 1 : 0;
            counts.Failed += errors == WordDecoder.Failed ? 1 : 0;
        }

        code.Alphabet.Write(_frame.AsSpan(0, code.K * code.Depth), output.Extend(code.Cycle.Taken));
    }
}
