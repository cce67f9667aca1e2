using StreamRecog.Bits;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>Gives each frame's message. A word that cannot be corrected passes as it was received, and is counted.</summary>
internal sealed class FrameDecoder(ReedSolomonCode code, WordCounts counts) : IBitTransform
{
    private readonly SoftBuffer _waiting = new();
    private readonly byte[] _frame = new byte[code.N * code.Depth];
    private readonly int _frameBits = code.BlockBits;
    private readonly int _maxErased = Math.Max(code.Cycle.Taken, code.BlockBits / 2);

    public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
    {
        if (_waiting.Length > 0)
        {
            int taken = Math.Min(input.Length, _frameBits - _waiting.Length);
            _waiting.Append(input[..taken]);
            input = input[taken..];
            if (_waiting.Length == _frameBits)
            {
                Decode(_waiting.Span, output);
                _waiting.Clear();
            }
        }

        for (; input.Length >= _frameBits; input = input[_frameBits..])
        {
            Decode(input, output);
        }

        _waiting.Append(input);
    }

    public void Finish(SoftBuffer output) => _waiting.Clear();

    private void Decode(ReadOnlySpan<sbyte> values, SoftBuffer output)
    {
        Span<bool> failed = stackalloc bool[code.Depth];

        // Erasures read as zeros, so a dropout would pass for the zero word. The start of a frame mostly rules that out.
        bool isErased = SoftSpans.CountErasures(values[..(_frameBits - _maxErased)]) > 0 && SoftSpans.CountErasures(values[.._frameBits]) > _maxErased;
        code.Alphabet.Read(values, _frame);
        for (int lane = 0; lane < code.Depth; lane++)
        {
            int errors = isErased ? WordDecoder.Failed : code.Decoder.Correct(_frame.AsSpan(lane), code.Depth);
            failed[lane] = errors == WordDecoder.Failed;
            counts.Corrected += errors > 0 ? 1 : 0;
        }

        var message = output.Extend(code.Cycle.Taken);
        code.Alphabet.Write(_frame.AsSpan(0, code.K * code.Depth), message);
        for (int lane = 0; lane < code.Depth; lane++)
        {
            counts.Failed += failed[lane] ? 1 : 0;
            for (int symbol = lane; failed[lane] && symbol < code.K * code.Depth; symbol += code.Depth)
            {
                Soft.MarkUncorrected(message.Slice(symbol * code.SymbolBits, code.SymbolBits));
            }
        }
    }
}
