using System.Text;
using StreamRecog.Formats;
using static StreamRecog.Tests.Formats.FormatSamples;

namespace StreamRecog.Tests.Formats;

public class TextTests
{
    private static readonly sbyte[] Sent = Values(8000);

    private static readonly Dictionary<string, (BitFormat Format, string[] Words)> Spellings = new()
    {
        ["bits"] = (BitFormat.Ascii, [.. Digits(Sent).Select(digit => $"{digit}")]),
        ["hex"] = Hex(value => $"{value:x2}"),
        ["HEX"] = Hex(value => $"{value:X2}"),
        ["0x"] = Hex(value => $"0x{value:x}"),
        ["escapes"] = Hex(value => $"\\x{value:x2}"),
        ["integers"] = Numbers(value => $"{value}"),
        ["signs"] = Numbers(value => value > 0 ? "+1" : "\u22121"),
        ["exponents"] = Numbers(value => $"{value / 3e4:e4}"),
        ["decimal commas"] = Numbers(value => $"{value / 32.0:f3}".Replace('.', ',')),
        ["float bits"] = Numbers(value => value > 0 ? "1.0" : "0.0"),
    };

    [Theory]
    [InlineData("bits", "", 8000, "", "")]
    [InlineData("bits", "", 64, "\r\n", "")]
    [InlineData("bits", ", ", 32, "\r", "")]
    [InlineData("bits", ",", 2, "\n", "i,q\n")]
    [InlineData("bits", "", 1, "\n", "# pass 10, 2026-01-01\n\nbit\n")]
    [InlineData("bits", "\t", 9, " // 10 more\n\n", "Empfang 01 über 1 Kanal\nSamples: 1000\n")]
    [InlineData("bits", "", 8000, "\n", "bits: ")]
    [InlineData("hex", "", 8000, "", "")]
    [InlineData("hex", ":", 6, "\n", "Date: 2026-01-01\n")]
    [InlineData("HEX", " ", 16, "\n", "/* 00 11\n22 */")]
    [InlineData("HEX", "-", 1000, "\n", "")]
    [InlineData("0x", ", ", 12, ",\n", "const uint8_t data[1000] = {")]
    [InlineData("escapes", "", 20, "\n", "")]
    [InlineData("integers", ",", 8000, "\n", "")]
    [InlineData("integers", ",", 2, "\n", "")]
    [InlineData("signs", " ", 10, "\n", "% from MATLAB\n")]
    [InlineData("exponents", "", 1, "\n", "llr\n")]
    [InlineData("decimal commas", ";", 4, "\r\n", "sep=;\r\n")]
    [InlineData("decimal commas", "", 1, "\n", "")]
    [InlineData("float bits", " ", 8, "\n", "")]
    public void LayoutAndEncodingMakeNoDifference(string spelling, string separator, int perLine, string lineEnd, string title)
    {
        var (format, words) = Spellings[spelling];
        var text = title + string.Concat(words.Chunk(perLine).Select(line => string.Join(separator, line) + lineEnd));
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            foreach (var (mark, declared) in new[] { ("", BitFormat.Auto), ("\uFEFF", BitFormat.Auto), ("\uFEFF", format) })
            {
                var (values, reader) = Read(encoding.GetBytes(mark + text), declared, chunk: 333);
                Assert.Equal(format, reader.Format);
                Assert.Equal(Digits(Sent), Digits(values));
                Assert.DoesNotContain((sbyte)0, values);
                Assert.Equal(title.Contains("Samples: 1000") || title.Contains("Date: ") ? 1 : 0, reader.Warnings.Count);
            }
        }
    }

    [Fact]
    public void MissingNumbersKeepTheirPlace() =>
        Assert.Equal([-32, 0, 0, 127, -127, -127, 0, 32], Read("-2 nan NaN inf -Inf -Infinity NA 2"u8.ToArray(), BitFormat.Numbers).Values);

    [Fact]
    public void APartialLastValueIsLeftOutAndNamed()
    {
        var (values, reader) = Read("0.5, -0.5\r\n0.5, -0.5, 0.5, 1e"u8.ToArray());
        Assert.Equal("10101", Digits(values));
        Assert.Matches("^Line 2 .*'1e'", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void AFirstRowWithABadCellIsNotDroppedSilently()
    {
        var (values, reader) = Read("i,q\nn/a,0.52\n-0.5,0.5\n0.5,0.5\n0.5,-0.5\n-0.5,0.5\n"u8.ToArray());
        Assert.Equal("01111001", Digits(values));
        Assert.StartsWith("Line 2 was taken for a title", Assert.Single(reader.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ProseIsReadAsPackedBytesWithAWarning()
    {
        var prose = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 900).Select(i => $"Frame {i} was a bad one.\n")));
        var (values, reader) = Read(prose);
        Assert.Equal((BitFormat.Packed, prose.Length * 8), (reader.Format, values.Length));
        Assert.Contains("looks like text", Assert.Single(reader.Warnings), StringComparison.Ordinal);
    }

    private static (BitFormat, string[]) Hex(Func<byte, string> spell) => (BitFormat.Hex, [.. Write(BitFormat.Packed, Sent).Select(spell)]);

    private static (BitFormat, string[]) Numbers(Func<sbyte, string> spell) => (BitFormat.Numbers, [.. Sent.Select(spell)]);
}
