using System.Globalization;
using System.Text;

namespace StreamRecog.Cli.Report;

/// <summary>Bits drawn in rows of one period. A short period is set in several strips, like the columns of a newspaper.</summary>
/// <param name="Bits">The values, beginning where a period begins.</param>
/// <param name="Corrected">Which of them the decoder overruled; may be shorter than the bits.</param>
/// <param name="Width">The bits in a row.</param>
internal sealed record Raster(sbyte[] Bits, bool[] Corrected, int Width)
{
    private const int UsualColumns = 132;
    private const int MostColumns = 1024;
    private const int Gap = 2;

    /// <summary>How many bits of a stream with this period are drawn, at most.</summary>
    public static int BitsShown(int width) => (int)Math.Min(1 << 20, (long)width * Rows(width) * Strips(width));

    public void Draw(Html page, string caption)
    {
        var (rows, shown) = (Rows(Width), Math.Min(Width, MostColumns));
        var count = Math.Min(Bits.Length, BitsShown(Width));
        var cut = shown < Width ? $" The first {shown} columns are shown." : "";
        page.Add($"""<figure><svg class="raster" role="img" aria-label="{caption}" viewBox="0 0 {(Strips(Width) * (shown + Gap)) - Gap} {rows}">""");
        page.Add($"""<path class="zero" d="{Cells(count, _ => true)}"/>""");
        page.Add($"""<path class="one" d="{Cells(count, i => Bits[i] > 0)}"/>""");
        page.Add($"""<path class="wrong" d="{Cells(Math.Min(count, Corrected.Length), i => Corrected[i])}"/>""");
        page.Add($"</svg><figcaption>{caption}{cut}</figcaption></figure>");
    }

    private static int Strips(int width) => Math.Max(1, (UsualColumns + Gap) / (width + Gap));

    private static int Rows(int width) => ((Strips(width) * (Math.Min(width, MostColumns) + Gap)) - Gap) * 3 / 10;

    /// <summary>An SVG path with one rectangle for each run of chosen cells.</summary>
    private string Cells(int count, Func<int, bool> chosen)
    {
        var (path, rows) = (new StringBuilder(), Rows(Width));
        for (var row = 0; row * Width < count; row++)
        {
            var columns = Math.Min(Math.Min(Width, MostColumns), count - (row * Width));
            for (var column = 0; column < columns; column++)
            {
                var first = column;
                while (column < columns && chosen((row * Width) + column))
                {
                    column++;
                }

                if (column > first)
                {
                    var (x, run) = ((row / rows * (Width + Gap)) + first, column - first);
                    path.Append(CultureInfo.InvariantCulture, $"M{x} {row % rows}h{run}v1h-{run}z");
                }
            }
        }

        return path.ToString();
    }
}
