using StreamRecog.Algebra;
using StreamRecog.Bits;

namespace StreamRecog.Stages;

/// <summary>A stage that only moves or inverts bits. One transmitter and one receiver serve them all.</summary>
public abstract class RearrangingStage : Stage
{
    private IndexMap? _map;

    private protected RearrangingStage()
    {
    }

    /// <inheritdoc/>
    public override (int Taken, int Given) Cycle => (Map.Period, Map.Period);

    internal IndexMap Map => _map ??= CreateMap();

    internal override int Spread => Map.Span;

    internal override IndexMap Rearrangement => Map;

    internal override IBitTransform CreateTransmitter() => new Scatterer(Map);

    internal override IBitTransform CreateReceiver(WordCounts counts) => new Gatherer(Map);

    private protected abstract IndexMap CreateMap();

    private sealed class Scatterer(IndexMap map) : IBitTransform
    {
        private readonly SoftBuffer _waiting = new();
        private readonly SoftBuffer _lines = new();

        public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
        {
            _waiting.Append(input);
            int count = _waiting.Length / map.Period * map.Period;
            _lines.Extend(Math.Max(0, count + map.Span - _lines.Length)).Fill(Soft.Zero);
            Span<sbyte> taken = _waiting.Span[..count], lines = _lines.Span;
            for (int i = 0; i < taken.Length; i++)
            {
                lines[map.PositionOf(i)] = map.Inverts(i) ? (sbyte)-taken[i] : taken[i];
            }

            output.Append(lines[..count]);
            _lines.Discard(count);
            _waiting.Discard(count);
        }
    }

    // Gives each bit as soon as it and all before it have arrived.
    private sealed class Gatherer(IndexMap map) : IBitTransform
    {
        private readonly SoftBuffer _held = new();
        private long _heldStart;
        private long _nextIndex;

        public void Push(ReadOnlySpan<sbyte> input, SoftBuffer output)
        {
            // Only what reaches back into earlier input needs the copy.
            long inputStart = _heldStart + _held.Length;
            bool isLong = input.Length > 2 * (map.Span + map.Period);
            _held.Append(isLong ? input[..(map.Span + map.Period)] : input);
            Give(_held.Span, _heldStart, output);
            if (isLong)
            {
                Give(input, inputStart, output);
                _held.Clear();
                _heldStart = Math.Min(_nextIndex - (_nextIndex % map.Period), inputStart + input.Length);
                _held.Append(input[(int)(_heldStart - inputStart)..]);
            }

            int used = (int)Math.Clamp(_nextIndex - (_nextIndex % map.Period) - _heldStart, 0, _held.Length);
            _held.Discard(used);
            _heldStart += used;
        }

        public void Finish(SoftBuffer output)
        {
            _held.Clear();
            (_heldStart, _nextIndex) = (0, 0);
        }

        private void Give(ReadOnlySpan<sbyte> sent, long sentStart, SoftBuffer output)
        {
            int count = (int)Math.Max(0, map.CompleteBefore(sentStart + sent.Length) - _nextIndex);
            map.Gather(sent, sentStart, _nextIndex, output.Extend(count));
            _nextIndex += count;
        }
    }
}
