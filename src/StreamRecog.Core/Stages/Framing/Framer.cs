using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Checks;

namespace StreamRecog.Stages.Framing;

/// <summary>
/// Finds frames in a stream, however it is cut. Where a frame is expected, a fair match of the word will do. Anywhere else
/// the match must be close, and unless it is all but perfect, the frame's code or the next word must bear it out.
/// </summary>
internal sealed class Framer
{
    /// <summary>A bound on the frames' worth of input that waits for a decision.</summary>
    public const int MostFramesHeld = MostMissed + 3;

    /// <summary>-log10 of the chance that noise matches a word so well that it is believed by itself.</summary>
    public const double Sure = 7.7;

    private const int MostMissed = 4;
    private const int ScanBlock = 2048;

    // Each is -log10 of the chance that noise passes at one place.
    private const double Fair = 3;
    private const double Close = 4.7;
    private const double CodeHolds = 4;

    private readonly FramerState _state;
    private readonly Pattern _word;
    private readonly Pipeline _filters;
    private readonly FrameCodeTest? _code;
    private readonly SoftBuffer _values = new();
    private readonly List<Frame> _found = [];
    private readonly sbyte[] _frame;
    private readonly int _bits;
    private readonly int _fair;
    private readonly int _close;
    private readonly int _sure;
    private long _start;

    /// <summary>Creates a framer whose input begins at a position, new or as an earlier one left its state.</summary>
    public Framer(FrameFormat format, FramerState state, long start)
    {
        (_state, _start, _word, _bits) = (state, start, format.Sync.Pattern, format.Bits);
        (_fair, _close, _sure) = (_word.LeastBalance(Fair), _word.LeastBalance(Close), _word.LeastBalance(Sure));
        _filters = new Pipeline(format.Filters.Reverse().Select(filter => filter.CreateReceiver(new WordCounts())));
        (_code, _frame) = (FrameCodeTest.Of(format), new sbyte[_bits]);
        state.Scan = Math.Max(state.Scan, start);
    }

    private enum Hunt
    {
        Found,
        Nothing,
        NeedsBits,
    }

    /// <summary>The position after the last value pushed.</summary>
    public long End => _start + _values.Length;

    /// <summary>The position from which another framer with this state would need the input.</summary>
    public static long EarliestNeeded(FrameFormat format, FramerState state) => EarliestUndecided(state, format.Bits) - format.Reach;

    /// <summary>Takes more values and gives the frames that they settle, valid until the next call.</summary>
    public IReadOnlyList<Frame> Push(ReadOnlySpan<sbyte> values, bool last = false)
    {
        int spent = (int)Math.Clamp(EarliestUndecided(_state, _bits) - _start, 0, _values.Length);
        _values.Discard(spent);
        _start += spent;
        _values.Append(_filters.Push(values));
        _found.Clear();
        while (_state.Expected is { } expected ? Follow(expected, last) : HuntBefore(long.MaxValue, last) == Hunt.Found)
        {
        }

        return _found;
    }

    /// <summary>The values of a frame of the latest push, the right way up and valid until the next call.</summary>
    public ReadOnlySpan<sbyte> Read(Frame frame)
    {
        At(frame.Start)[.._bits].CopyTo(_frame);
        SoftArithmetic.Invert(frame.Inverted ? _frame : default(Span<sbyte>));
        return _frame;
    }

    /// <summary>How well a frame of the latest push fits its code; null if it has none, or holds only fill.</summary>
    public CellScore? CodeScore(Frame frame) => _code?.Score(Read(frame));

    private static long EarliestUndecided(FramerState state, int bits) => Math.Min(state.Scan, state.Expected - ((long)state.Missed * bits) ?? long.MaxValue);

    private ReadOnlySpan<sbyte> At(long position) => _values.Span[(int)(position - _start)..];

    private bool FitsCode(Frame frame) => FrameCodeTest.Surprise(CodeScore(frame)) >= CodeHolds;

    private Frame Match(long position, bool onGrid, bool? inverted = null)
    {
        var (balance, tests) = _word.Match(At(position));
        bool flipped = inverted ?? balance < 0;
        return new Frame(position, flipped, onGrid, flipped ? -balance : balance, tests);
    }

    // Returns false when more bits are needed.
    private bool Follow(long expected, bool last)
    {
        if (expected + _bits > End || expected - ((long)_state.Missed * _bits) < _start)
        {
            bool overtaken = last || expected + _bits <= End;
            (_state.Expected, _state.Missed) = overtaken ? (null, 0) : (_state.Expected, _state.Missed);
            return overtaken;
        }

        var frame = Match(expected, onGrid: true, _state.Inverted);
        frame = -frame.Balance >= _close ? Match(expected, onGrid: true) : frame;
        if (frame.Balance >= (_state.Missed == 0 ? _fair : _close) || (4 * frame.Balance >= _word.Length && FitsCode(frame)))
        {
            Take(frame);
            return true;
        }

        var hunt = HuntBefore(expected + (_bits / 2), last);
        if (hunt == Hunt.Nothing)
        {
            (_state.Expected, _state.Missed) = _state.Run >= 2 && _state.Missed < MostMissed ? (expected + _bits, _state.Missed + 1) : ((long?)null, 0);
        }

        return hunt != Hunt.NeedsBits;
    }

    private Hunt HuntBefore(long until, bool last)
    {
        Span<sbyte> balances = stackalloc sbyte[ScanBlock];
        while (Math.Min(ScanBlock, Math.Min(until, End - _bits + 1) - Math.Min(until, _state.Scan)) is > 0 and long count)
        {
            _word.Correlate(At(_state.Scan), balances[..(int)count]);
            int hit = balances[..(int)count].IndexOfAnyExceptInRange((sbyte)(1 - _close), (sbyte)(_close - 1));
            _state.Scan += hit < 0 ? count : hit;
            if (hit >= 0 && Weigh(_state.Scan, last) is not Hunt.Nothing and var outcome)
            {
                return outcome;
            }

            _state.Scan += hit < 0 ? 0 : 1;
        }

        return _state.Scan >= until ? Hunt.Nothing : Hunt.NeedsBits;
    }

    private Hunt Weigh(long position, bool last)
    {
        // A word that overlaps itself matches fairly well a little too early.
        var frame = Match(position, onGrid: false);
        for (int later = 1; later <= Math.Min(_word.Length, _bits - _word.Extent); later++)
        {
            if (Match(position + later, onGrid: false).Balance > frame.Balance)
            {
                return Hunt.Nothing;
            }
        }

        if (frame.Balance < _sure && !FitsCode(frame))
        {
            if (position + _bits + _word.Extent > End)
            {
                return last ? Hunt.Nothing : Hunt.NeedsBits;
            }

            if (Match(position + _bits, onGrid: true, frame.Inverted).Balance < _fair)
            {
                return Hunt.Nothing;
            }
        }

        Take(frame);
        return Hunt.Found;
    }

    private void Take(Frame frame)
    {
        int inferred = frame.OnGrid ? _state.Missed : 0;
        for (int back = inferred; back > 0; back--)
        {
            _found.Add(new Frame(frame.Start - ((long)back * _bits), _state.Inverted, OnGrid: true, 0, 0));
        }

        _found.Add(frame);
        (_state.Expected, _state.Scan) = (frame.Start + _bits, frame.Start + (_bits / 2) + 1);
        (_state.Run, _state.Missed, _state.Inverted) = (frame.OnGrid ? Math.Min(_state.Run + 1, MostMissed) : 1, 0, frame.Inverted);
        _state.Frames += inferred + 1;
    }
}
