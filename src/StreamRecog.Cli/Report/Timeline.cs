using System.Globalization;
using System.Text;
using StreamRecog.Cli.Analysis;
using StreamRecog.Cli.Display;

namespace StreamRecog.Cli.Report;

/// <summary>The segments, and under them on the same axis the share of checks that held.</summary>
internal sealed class Timeline(AnalysisResult result)
{
    private const int Left = 44;
    private const int Right = 1070;
    private const int BarHeight = 28;
    private const int ChartTop = 44;
    private const int ChartBottom = 154;
    private const double LowestShare = 0.4;

    public void Draw(Html page, CheckHistory checks)
    {
        page.Add($"""<figure><svg id="timeline" role="img" aria-label="Segments and parity checks" viewBox="0 0 1090 {ChartBottom + 22}">""");
        page.Add($"""<rect class="track" x="{Left}" width="{Right - Left}" height="{BarHeight}" rx="4"/>""");
        DrawAxes(page);
        var spans = result.Groups.SelectMany(group => group.Findings.Select(finding => (group, finding)));
        foreach (var (group, finding) in spans.OrderBy(span => span.finding.Start - span.finding.End).Take(ReportPage.MostSegments))
        {
            DrawSegment(page, group, finding);
        }

        page.Add($"""<path class="checks" d="{Curve(checks)}"/></svg>""");
        page.AddFixed("<figcaption>The share of the chain's parity checks that hold, by input bit. Noise satisfies half.</figcaption></figure>");
    }

    private static double Y(double share) => ChartBottom - ((ChartBottom - ChartTop) * Math.Max(0, share - LowestShare) / (1 - LowestShare));

    private double X(long position) => Left + ((Right - Left) * Math.Clamp((double)(position - result.Request.From) / result.Bits, 0, 1));

    private void DrawAxes(Html page)
    {
        foreach (var share in new[] { 0.5, 0.75, 1 })
        {
            page.Add($"""<path class="{(share == 0.5 ? "chance" : "grid")}" d="M{Left} {Y(share):F1}H{Right}"/>""");
            page.Add($"""<text x="{Left - 6}" y="{Y(share) + 4:F1}" text-anchor="end">{100 * share}%</text>""");
        }

        var decade = (long)Math.Pow(10, Math.Floor(Math.Log10(Math.Max(1, result.Bits / 8))));
        var step = new[] { decade, 2 * decade, 5 * decade, 10 * decade }.First(candidate => candidate >= result.Bits / 8);
        for (var tick = (result.Request.From + step - 1) / step * step; tick <= result.End; tick += step)
        {
            var anchor = X(tick) > Right - 30 ? "end" : "middle";
            page.Add($"""<path class="grid" d="M{X(tick):F1} {ChartTop}V{ChartBottom + 4}"/>""");
            page.Add($"""<text x="{X(tick):F1}" y="{ChartBottom + 18}" text-anchor="{anchor}">{tick:N0}</text>""");
        }
    }

    private void DrawSegment(Html page, ChainGroup group, Finding finding)
    {
        var (x, width) = (X(finding.Start), Math.Max(2.5, X(finding.End) - X(finding.Start)));
        page.Add($"""
            <g class="{group.Colour()}">
            <title>Bits {finding.Start:N0} to {finding.End:N0}, {Wording.Percent(finding.Segment.ErrorRate)} errors</title>
            <rect class="span" x="{x:F1}" width="{width:F1}" height="{BarHeight}" rx="4"/>
            <rect class="shade" x="{x:F1}" y="{ChartTop}" width="{width:F1}" height="{ChartBottom - ChartTop}"/>
            <text class="span-name" x="{x + (width / 2):F1}" y="19">{(width > 16 ? group.Letter : "")}</text></g>
            """);
    }

    private string Curve(CheckHistory checks)
    {
        var (path, drawing) = (new StringBuilder(), false);
        foreach (var (position, share) in checks.Points())
        {
            if (share is { } value)
            {
                path.Append(CultureInfo.InvariantCulture, $"{(drawing ? 'L' : 'M')}{X(position):F1} {Y(value):F1}{(drawing ? "" : "h0")}");
            }

            drawing = share is not null;
        }

        return path.ToString();
    }
}
