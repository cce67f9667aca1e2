using StreamRecog.Chains;
using StreamRecog.Cli.Analysis;
using StreamRecog.Cli.Display;

namespace StreamRecog.Cli.Report;

/// <summary>One chain of the report: its diagram, its bits, and the chains that it beat.</summary>
internal static class ChainSection
{
    public static void Add(Html page, ChainGroup group, RasterPair? rasters)
    {
        page.Add($"""
            <section class="link {group.Colour()}"><h2>Chain <span class="badge">{group.Letter}</span> {group.Longest.Segment.Standard}
            <span class="faint">in transmit order, period ζ = {group.Chain.Period}, rate {group.Chain.Rate:0.###}</span></h2>
            """);
        AddDiagram(page, group.Chain);
        if (rasters is not null)
        {
            page.Add($"""<h3>The bits from {rasters.Start:N0} on, in rows of ζ = {group.Chain.Period}</h3><div class="rasters">""");
            rasters.Received.Draw(page, "As received. A filled cell is a one; red is a bit that the decoder overruled.");
            rasters.Deinterleaved.Draw(page, "De-interleaved. Under a wrong chain, red would be far denser than the error rate.");
            page.AddFixed("</div>");
        }

        // Later segments are usually found by trying the known chain, with no contest.
        AddRunnersUp(page, group.Findings.MaxBy(finding => finding.Segment.RunnersUp.Count)!);
        page.AddFixed("</section>");
    }

    private static void AddDiagram(Html page, Chain chain)
    {
        page.AddFixed("""<ol class="chain"><li><span class="end">payload</span></li>""");
        foreach (var stage in chain.Stages)
        {
            page.Add($"""<li><div class="stage"><b>{StageText.Title(stage)}</b><dl>""");
            foreach (var (name, value) in StageText.Fields(stage))
            {
                page.Add($"<dt>{name}</dt><dd>{value}</dd>");
            }

            page.AddFixed("</dl></div></li>");
        }

        page.AddFixed("""<li><span class="end">channel</span></li></ol>""");
    }

    private static void AddRunnersUp(Html page, Finding finding)
    {
        page.AddFixed("<h3>Runners-up</h3>");
        if (finding.Segment.RunnersUp.Count == 0)
        {
            page.AddFixed("""<p class="faint">The search had no other candidate to weigh against this chain.</p>""");
            return;
        }

        page.AddFixed("""<table class="runners-up"><tr><th class="words">chain</th><th>evidence</th></tr>""");
        page.Add($"""
            <tr class="chosen"><td class="words">{finding.Segment.Link.Chain}</td>
            <td><meter value="1"></meter> <span>100%</span></td></tr>
            """);
        foreach (var other in finding.Segment.RunnersUp)
        {
            page.Add($"""
                <tr><td class="words">{other.Chain}</td>
                <td><meter value="{other.RelativeEvidence:F2}"></meter> <span>{100 * other.RelativeEvidence:F0}%</span></td></tr>
                """);
        }

        page.AddFixed("""</table><p class="faint">Of chains that fit equally well, the simplest is reported.</p>""");
    }
}
