using System.Text;
using System.Text.RegularExpressions;
using StreamRecog.Bits;
using StreamRecog.Formats.Decoding;

namespace StreamRecog.Formats.Detection;

/// <summary>Tells the text formats apart by reading the sample as each of them.</summary>
internal static partial class TextDetector
{
    /// <summary>Text that shows no values within this many bytes is prose.</summary>
    public const int LongestTitle = 1 << 14;

    private const int EnoughValues = 32;

    public static TextEncoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        var (evenZeros, oddZeros) = (0, 0);
        var pairs = Math.Min(bytes.Length, FormatDetector.FirstLook) / 2;
        for (var i = 0; i < pairs; i++)
        {
            evenZeros += bytes[2 * i] == 0 ? 1 : 0;
            oddZeros += bytes[2 * i + 1] == 0 ? 1 : 0;
        }

        // A byte order mark alone could be two bytes of data, so ASCII's empty high bytes must bear it out.
        var needed = bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] ? pairs / 4 : pairs * 3 / 4;
        return oddZeros > needed && evenZeros <= pairs / 16 ? TextEncoding.Utf16LittleEndian
            : evenZeros > needed && oddZeros <= pairs / 16 ? TextEncoding.Utf16BigEndian
            : TextEncoding.Utf8;
    }

    public static bool IsText(ReadOnlySpan<byte> bytes, TextEncoding encoding)
    {
        var text = Decode(bytes, encoding).TrimEnd('\0', '\u001A');
        var broken = text.Count(c => c == '\uFFFD' || (char.IsControl(c) && !char.IsWhiteSpace(c)));
        return text.Length > 0 && broken <= text.Length / 50;
    }

    /// <summary>Null when more bytes are needed.</summary>
    public static FormatGuess? Detect(ReadOnlySpan<byte> bytes, TextEncoding encoding, bool mustDecide)
    {
        var plain = new TextLayout(encoding, DecimalComma: false);
        var numeric = new TextLayout(encoding, UsesDecimalComma(Decode(bytes, encoding)));
        var ascii = Reading.Of(bytes, BitFormat.Ascii, plain);
        var hex = Reading.Of(bytes, BitFormat.Hex, plain);
        var numbers = Reading.Of(bytes, BitFormat.Numbers, numeric);

        // The digits 0 and 1 are also hex and numbers, and some hex is also numbers: the narrower reading wins unless it rejects more.
        var best = numbers.HasSignOrPoint || (!hex.HasLetter && hex.HasOddWord) ? Better(numbers, hex) : Better(hex, numbers);
        best = Better(ascii, best);

        var isData = best.Read > 2 * best.Rejected;
        var isVaried = Math.Min(best.Ones, best.Values - best.Ones) >= EnoughValues;
        var unsigned = best == numbers && best.Ones == best.Values && best.Values >= 4 * EnoughValues;
        if (isData && (isVaried || unsigned || mustDecide))
        {
            return new FormatGuess(best.Format)
            {
                Layout = best == numbers ? numeric : plain,
                IsSure = isVaried,
                Doubt = unsigned ? "None of the first numbers is negative, so all are read as ones. Subtract their middle value first." : null,
            };
        }

        return !mustDecide && (isData || bytes.Length < LongestTitle) ? null : new FormatGuess(BitFormat.Packed)
        {
            Layout = numeric,
            IsSure = false,
            Doubt = "The input looks like text, but not like 0 and 1, hex bytes or numbers.",
        };
    }

    // A title can read as a few values in a wider format, so that format must do clearly better.
    private static Reading Better(Reading preferred, Reading other) =>
        other.Rejected + 16 + other.Read / 16 < preferred.Rejected || (preferred.Read == 0 && other.Read > 0) ? other : preferred;

    /// <summary>True for "0,52;-1,3", and false for "1,-2,3" and "12, 5": in a list, commas also stand elsewhere than inside a number.</summary>
    private static bool UsesDecimalComma(string text)
    {
        var decimals = DecimalWithComma().Count(text);
        return decimals > 0 && decimals > 4 * ListComma().Count(text);
    }

    private static string Decode(ReadOnlySpan<byte> bytes, TextEncoding encoding) => (encoding switch
    {
        TextEncoding.Utf16LittleEndian => Encoding.Unicode,
        TextEncoding.Utf16BigEndian => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    }).GetString(bytes);

    [GeneratedRegex(@"(?<![\d,.])\d+,\d+(?![\d,.])")]
    private static partial Regex DecimalWithComma();

    [GeneratedRegex(@"\d,(?!\d)|,\d+,|\d\.\d")]
    private static partial Regex ListComma();

    /// <summary>How the sample fares in one format.</summary>
    private sealed class Reading(BitFormat format)
    {
        public BitFormat Format => format;

        public long Read { get; private set; }

        public long Rejected { get; private set; }

        public int Values { get; private set; }

        public int Ones { get; private set; }

        public bool HasSignOrPoint { get; private set; }

        public bool HasLetter { get; private set; }

        public bool HasOddWord { get; private set; }

        public static Reading Of(ReadOnlySpan<byte> bytes, BitFormat format, TextLayout layout)
        {
            var reading = new Reading(format);
            var decoder = new TextDecoder(format, layout) { WordRead = reading.Note };
            var values = new SoftBuffer();
            decoder.Decode(bytes, values, []);
            decoder.Finish(values, []);
            (reading.Read, reading.Rejected) = decoder.Tally;
            foreach (var value in values.Span)
            {
                reading.Values++;
                reading.Ones += value > 0 ? 1 : 0;
            }

            return reading;
        }

        private void Note(ReadOnlySpan<byte> word)
        {
            HasSignOrPoint |= word[0] == '-' || word.Contains((byte)'.');
            HasLetter |= word.ContainsAnyInRange((byte)'A', (byte)'z');
            HasOddWord |= word.Length == 3;
        }
    }
}
