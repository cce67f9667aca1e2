using StreamRecog.Cli.Analysis;
using StreamRecog.Cli.Display;

namespace StreamRecog.Cli.Report;

/// <summary>A result and its evidence as one page, with no script and nothing from outside.</summary>
internal static class ReportPage
{
    /// <summary>More segments than this would make the page slow to open.</summary>
    public const int MostSegments = 2000;

    public static string Render(AnalysisResult result, ReportPictures pictures)
    {
        var page = new Html();
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        page.Add($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{result.InputName} · StreamRecog</title>
            """);
        page.AddFixed($"<style>\n{style.ReadToEnd()}</style></head><body>");
        page.Add($"""<h1>{result.InputName}</h1><p class="faint">StreamRecog report: {Wording.Input(result)}. {Verdict(result)}</p>""");
        if (result.Findings.Count == 0)
        {
            AddList(page, "Tried", Advice.Tried(result.Request));
            AddList(page, "What could help", Advice.WouldHelp(result));
        }
        else
        {
            page.AddFixed("""<section id="segments"><h2>Segments</h2>""");
            new Timeline(result).Draw(page, pictures.Checks);
            AddSegmentTable(page, result);
            page.AddFixed("</section>");
        }

        foreach (var group in result.Groups)
        {
            ChainSection.Add(page, group, pictures.RastersOf(group.Chain));
        }

        if (!result.Interrupted)
        {
            ProfileSection.Add(page, pictures.Profile.Measure(result.BitOrderUnknown));
        }

        AddList(page, "Notes", result.Warnings.Concat(result.Notes));
        page.AddFixed("</body></html>");
        return page.ToString();
    }

    /// <summary>The style class that gives a chain its colour everywhere on the page.</summary>
    public static string Colour(this ChainGroup group) => $"c{group.Index % 6}";

    private static string Verdict(AnalysisResult result)
    {
        var covered = (double)result.Findings.Sum(finding => finding.End - finding.Start) / Math.Max(1, result.Bits);
        var (chains, segments) = (Wording.Count(result.Groups.Count, "chain"), Wording.Count(result.Findings.Count, "segment"));
        var found = result.Findings.Count == 0 ? "No link was found." : $"{chains} in {segments}, over {100 * covered:F0}% of the bits.";
        return result.Interrupted ? $"{found} The analysis was interrupted." : found;
    }

    private static void AddSegmentTable(Html page, AnalysisResult result)
    {
        page.AddFixed("""<div class="scroll"><table><tr><th class="words">chain</th>""");
        Array.ForEach(SegmentTable.Headings, heading => page.Add($"<th>{heading}</th>"));
        var rows = result.Groups.SelectMany(group => group.Findings.Select(finding => (group, finding))).OrderBy(row => row.finding.Start);
        foreach (var (group, finding) in rows.Take(MostSegments))
        {
            page.Add($"""</tr><tr><td class="words"><span class="badge {group.Colour()}">{group.Letter}</span></td>""");
            Array.ForEach(SegmentTable.Row(finding), cell => page.Add($"<td>{cell}</td>"));
        }

        page.AddFixed("</tr></table></div>");
        if (result.Findings.Count > MostSegments)
        {
            page.Add($"""<p class="faint">These are the first {MostSegments:N0} segments; --json lists them all.</p>""");
        }
    }

    private static void AddList(Html page, string title, IEnumerable<string> items)
    {
        if (items.ToList() is { Count: > 0 } list)
        {
            page.Add($"<section><h2>{title}</h2><ul>");
            list.ForEach(item => page.Add($"<li>{item}</li>"));
            page.AddFixed("</ul></section>");
        }
    }
}
