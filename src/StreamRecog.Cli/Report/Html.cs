using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace StreamRecog.Cli.Report;

/// <summary>A page being written. Only the literal parts of a template are markup: every hole is escaped.</summary>
internal sealed class Html
{
    private readonly StringBuilder _text = new();

    /// <summary>The template has written itself by the time this runs, so only the line's end is left.</summary>
    public void Add([InterpolatedStringHandlerArgument("")] Template _) => _text.Append('\n');

    /// <summary>Markup with no holes, from the program itself.</summary>
    public void AddFixed(string markup) => _text.Append(markup).Append('\n');

    public override string ToString() => _text.ToString();

    [InterpolatedStringHandler]
    internal readonly ref struct Template
    {
        private readonly StringBuilder _text;

        public Template(int literalLength, int formattedCount, Html page)
        {
            _text = page._text;
            _text.EnsureCapacity(_text.Length + literalLength + formattedCount);
        }

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted<T>(T value, string? format = null) => _text.Append(WebUtility.HtmlEncode(
            value is IFormattable number ? number.ToString(format, CultureInfo.InvariantCulture) : value?.ToString()));
    }
}
