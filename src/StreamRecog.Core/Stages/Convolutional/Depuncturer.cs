using System.Runtime.Intrinsics;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Convolutional;

/// <summary>Puts an erasure wherever a code's puncturing left a value out. It gives only whole cycles.</summary>
internal sealed class Depuncturer : IBitTransform
{
    private const int Lanes = 16;

    private readonly int[] _places;
    private readonly int _cycleValues;
    private readonly SoftBuffer _waiting = new();

    // As many whole cycles as fit a vector are spread by one shuffle.
    private readonly int _cyclesAtOnce;
    private readonly Vector128<sbyte> _sources;
    private readonly Vector128<sbyte> _sent;

    public Depuncturer(ConvolutionalCode code, bool vectorised)
    {
        _places = Array.ConvertAll(code.Sent, sent => (sent.Step * code.Generators.Count) + sent.Output);
        _cycleValues = code.Steps * code.Generators.Count;
        _cyclesAtOnce = vectorised ? Lanes / _cycleValues : 0;
        for (int source = 0; source < _cyclesAtOnce * _places.Length; source++)
        {
            int lane = (source / _places.Length * _cycleValues) + _places[source % _places.Length];
            (_sources, _sent) = (_sources.WithElement(lane, (sbyte)source), _sent.WithElement(lane, (sbyte)-1));
        }
    }

    public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
    {
        _waiting.Append(input);
        int cycles = _waiting.Length / _places.Length, taken = _cyclesAtOnce * _places.Length, given = _cyclesAtOnce * _cycleValues;
        Span<sbyte> received = _waiting.Span[..(cycles * _places.Length)], values = output.Extend(cycles * _cycleValues);
        for (; taken > 0 && received.Length >= Lanes; received = received[taken..], values = values[given..])
        {
            (Vector128.ShuffleNative(Vector128.Create<sbyte>(received), _sources) & _sent).CopyTo(values);
        }

        values.Clear();
        for (int read = 0; read < received.Length; values = values[_cycleValues..])
        {
            foreach (int place in _places)
            {
                values[place] = received[read++];
            }
        }

        _waiting.Discard(cycles * _places.Length);
    }

    public void Finish(SoftBuffer output) => _waiting.Clear();
}
