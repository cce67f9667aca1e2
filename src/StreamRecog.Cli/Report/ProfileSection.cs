using System.Globalization;
using StreamRecog.Cli.Profiles;
using StreamRecog.Published;

namespace StreamRecog.Cli.Report;

/// <summary>The published curves against matrix width.</summary>
internal static class ProfileSection
{
    private const int Left = 44;
    private const int Right = 1070;
    private const int Top = 8;
    private const int Bottom = 88;
    private const int WidthsATick = 16;

    public static void Add(Html page, WidthProfile profile)
    {
        page.Add($"""<section id="profile"><h2>Profile</h2><p><b>{ProfileCurve.Verdict(profile)}</b></p>""");
        page.Add($"""<p class="faint">Gaussian elimination on bits {profile.Start:N0} to {profile.End:N0}, cut into rows of each width.""");
        page.Add($"Coloured bars mark the widths with dependent columns. {string.Join(' ', profile.Notes)}</p>");
        foreach (var curve in profile.Widths.Count == 0 ? [] : ProfileCurve.All)
        {
            if (curve.IsFlat(profile.Widths))
            {
                page.Add($"""<h3>{curve.Title}</h3><p class="faint">0 at every width.</p>""");
            }
            else
            {
                Draw(page, curve, profile);
            }
        }

        page.AddFixed("</section>");
    }

    private static void Draw(Html page, ProfileCurve curve, WidthProfile profile)
    {
        double top = curve.Top(profile.Widths), pitch = (double)(Right - Left) / (profile.Widths[^1].Width + 1);
        page.Add($"""<h3>{curve.Title}</h3><svg role="img" aria-label="{curve.Title} against width" viewBox="0 0 1090 {Bottom + 22}">""");
        foreach (var (value, y) in new[] { (0, Bottom), (top, Top) })
        {
            page.Add($"""<path class="grid" d="M{Left} {y}H{Right}"/><text x="{Left - 6}" y="{y + 4}" text-anchor="end">{Text(value)}</text>""");
        }

        foreach (var reading in profile.Widths)
        {
            double x = Left + (pitch * reading.Width), height = (Bottom - Top) * curve.Height(reading, top);
            if (height > 0)
            {
                var style = profile.DependentWidths.Contains(reading.Width) ? "dependent" : "independent";
                page.Add($"""<rect class="{style}" x="{x - (0.4 * pitch):F1}" y="{Bottom - height:F1}" width="{0.8 * pitch:F1}" height="{height:F1}">""");
                page.Add($"<title>width {reading.Width}: {Text(curve.Of(reading))}</title></rect>");
            }

            if (reading.Width % WidthsATick == 0)
            {
                page.Add($"""<text x="{x:F1}" y="{Bottom + 16}" text-anchor="middle">{reading.Width}</text>""");
            }
        }

        page.AddFixed("</svg>");

        string Text(double value) => value.ToString(curve.Format, CultureInfo.InvariantCulture);
    }
}
