using StreamRecog.Cli.Analysis;

namespace StreamRecog.Cli.Display;

/// <summary>The columns in which the summary and the report list segments.</summary>
internal static class SegmentTable
{
    public static string[] Headings { get; } = ["from bit", "to bit", "offset φ", "inverted", "error rate", "false alarm"];

    public static string[] Row(Finding finding) =>
    [
        $"{finding.Start:N0}",
        $"{finding.End:N0}",
        $"{finding.Segment.Link.Offset}",
        finding.Segment.Link.Inverted ? "yes" : "no",
        Wording.Percent(finding.Segment.ErrorRate),
        Wording.Chance(finding.Segment.Log10FalseAlarm),
    ];
}
