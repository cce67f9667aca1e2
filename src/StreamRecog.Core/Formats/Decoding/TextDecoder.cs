using System.Text;
using StreamRecog.Bits;

namespace StreamRecog.Formats.Decoding;

/// <summary>
/// Reads ascii, hex and numbers. A line is held until it is known to be data, so that the digits in a title never become bits;
/// a line of any length streams, because its first <see cref="HeldCharacters"/> settle that.
/// </summary>
internal sealed class TextDecoder(BitFormat format, TextLayout layout) : FormatDecoder
{
    private const int HeldCharacters = 256;
    private const byte Gap = (byte)' ';

    private readonly CharacterDecoder _characters = new(layout.Encoding);
    private readonly TextValues _values = new(format);

    // The line so far, without comments and with one space for each run of separators.
    private readonly byte[] _held = new byte[HeldCharacters];
    private int _length;
    private Place _place;
    private byte _previous;
    private bool _dataHasBegun;
    private long _line = 1;
    private long _wordsLeftOut;

    private enum Place : byte
    {
        Line,
        LineComment,
        BlockComment,
    }

    /// <summary>For telling the formats apart: the characters that were read as values, and those that could not be.</summary>
    public (long Read, long Rejected) Tally { get; private set; }

    /// <summary>For telling the formats apart: receives each word that is read.</summary>
    public Action<ReadOnlySpan<byte>>? WordRead { get; init; }

    public override void Decode(ReadOnlySpan<byte> bytes, SoftBuffer output, List<string> warnings)
    {
        foreach (var value in bytes)
        {
            var character = _characters.Next(value);
            if (character != CharacterDecoder.None)
            {
                Take((byte)character, output, warnings);
            }
        }
    }

    public override void Finish(SoftBuffer output, List<string> warnings)
    {
        Release(_length, output, warnings);
        _characters.Reset();
        _place = Place.Line;
        if (_wordsLeftOut > 1)
        {
            WarnOnce(warnings, $"In all, {_wordsLeftOut} words among the data are not {format.Name()} values and were left out.");
        }
    }

    public override void Save(BinaryWriter state)
    {
        state.WriteBlock(_held.AsSpan(0, _length));
        state.Write([(byte)_place, _previous]);
        state.Write(_dataHasBegun);
        state.Write(_line);
        state.Write(_wordsLeftOut);
        _characters.Save(state);
        _values.Scaler.Save(state);
    }

    public override void Load(BinaryReader state)
    {
        var text = state.ReadBlock(HeldCharacters - 1);
        text.CopyTo(_held, 0);
        (_length, _place, _previous) = (text.Length, state.ReadEnum<Place>(), state.ReadByte());
        (_dataHasBegun, _line, _wordsLeftOut) = (state.ReadBoolean(), state.ReadInt64(), state.ReadInt64());
        _characters.Load(state);
        _values.Scaler.Load(state);
    }

    private void Take(byte character, SoftBuffer output, List<string> warnings)
    {
        var before = _previous;
        _previous = character;
        if (character is (byte)'\n' or (byte)'\r')
        {
            Release(_length, output, warnings);
            _line += character == '\n' && before == '\r' ? 0 : 1;
            _place = _place == Place.BlockComment ? _place : Place.Line;
        }
        else if (_place == Place.Line)
        {
            TakeInLine((char)character, (char)before, output, warnings);
        }
        else if (_place == Place.BlockComment && character == '/' && before == '*')
        {
            (_place, _previous) = (Place.Line, Gap);
        }
    }

    private void TakeInLine(char character, char before, SoftBuffer output, List<string> warnings)
    {
        switch (character)
        {
            case '#' or '%':
            case '/' when before == '/':
                _place = Place.LineComment;
                return;
            case '*' when before == '/':
                (_place, _previous) = (Place.BlockComment, Gap);
                return;
            case '[' or '{' when !_dataHasBegun && Count(_held.AsSpan(0, _length)).Others > 0:
                _length = 0; // the declaration before an array
                return;
            case ',' when layout.DecimalComma && char.IsAsciiDigit(before):
                _held[_length++] = (byte)'.';
                break;
            case <= ' ' or ',' or ';' or ':' or '|' or '/' or '"' or '\'' or '[' or ']' or '{' or '}' or '(' or ')':
            case '\\':
            case '-' when format == BitFormat.Hex && char.IsAsciiHexDigit(before):
                if (_length > 0 && _held[_length - 1] != Gap)
                {
                    _held[_length++] = Gap;
                }

                break;
            case 'x' when before == '\\':
                break;
            default:
                _held[_length++] = (byte)character;
                break;
        }

        if (_length == HeldCharacters)
        {
            ReleasePartOfLine(output, warnings);
        }
    }

    private void ReleasePartOfLine(SoftBuffer output, List<string> warnings)
    {
        // The last word may go on, so it stays. One that fills most of the space is a run of digits, which can be cut anywhere.
        var end = _held.AsSpan().LastIndexOf(Gap) + 1;
        Release(end >= HeldCharacters / 2 ? end : HeldCharacters, output, warnings, longLine: true);
    }

    private void Release(int count, SoftBuffer output, List<string> warnings, bool longLine = false)
    {
        ReadOnlySpan<byte> text = _held.AsSpan(0, count);
        var (inValues, others) = Count(text);

        // Before the data, one foreign word makes a line a title, unless it is only the label of a long row. Later, the majority decides.
        var isData = others == 0 || (_dataHasBegun ? inValues > others : longLine && inValues > 4 * others);
        if (!isData && !_dataHasBegun && 2 * inValues >= others)
        {
            WarnOnce(warnings, $"Line {_line} was taken for a title and left out, though part of it reads as {format.Name()} data.");
        }

        foreach (var range in text.Split(Gap))
        {
            var word = text[range];
            if (word.IsEmpty)
            {
                continue;
            }

            if (others == 0 || (isData && _values.IsValue(word)))
            {
                _values.Append(word, output);
                WordRead?.Invoke(word);
                _dataHasBegun = true;
                Tally = (Tally.Read + word.Length, Tally.Rejected);
            }
            else
            {
                LeaveOut(word, warnings);
            }
        }

        _held.AsSpan(count, _length - count).CopyTo(_held);
        _length -= count;
    }

    private void LeaveOut(ReadOnlySpan<byte> word, List<string> warnings)
    {
        Tally = (Tally.Read, Tally.Rejected + word.Length);
        if (_dataHasBegun && ++_wordsLeftOut == 1)
        {
            var shown = Encoding.ASCII.GetString(word[..Math.Min(word.Length, 24)]);
            WarnOnce(warnings, $"Line {_line} holds text that is not {format.Name()} data; from '{shown}' on, such text was left out.");
        }
    }

    private (int InValues, int Others) Count(ReadOnlySpan<byte> text)
    {
        var (inValues, others) = (0, 0);
        foreach (var range in text.Split(Gap))
        {
            var word = text[range];
            (word.IsEmpty || _values.IsValue(word) ? ref inValues : ref others) += word.Length;
        }

        return (inValues, others);
    }
}
