using System.Xml.Linq;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>Draws the measured curves as one SVG picture, two panels to a row.</summary>
internal static class Plot
{
    private const int PanelWidth = 560, PanelHeight = 250, Left = 45, Top = 34, Width = 340, Height = 165, Heading = 28;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#1f6fb2", "#d9730d", "#2b8a3e", "#c92a2a", "#7048a8", "#8a5a44", "#d6409f", "#5c6770", "#9a9a00", "#0c99a8"];

    public static string Draw(Panel[] panels, List<Measurement> rows)
    {
        Panel[] measured = [.. panels.Where(panel => rows.Exists(row => row.Panel == panel.Name))];
        int height = Heading + (PanelHeight * ((measured.Length + 1) / 2));
        return Tag("svg", $"viewBox=0 0 {2 * PanelWidth} {height};font-family=sans-serif;font-size=11",
            Tag("rect", "width=100%;height=100%;fill=white"),
            Text(PanelWidth, 18, "middle",
                "Share of receptions recognised correctly. Solid: the default search. Dashed: --method rank. Diamond: where the paper is still sure."),
            measured.Select((panel, i) => Tag("g", $"transform=translate({(i % 2 * PanelWidth) + Left} {Heading + (i / 2 * PanelHeight) + Top})",
                Draw(panel, rows.FindAll(row => row.Panel == panel.Name))))) + "\n";
    }

    private static IEnumerable<XElement> Draw(Panel panel, List<Measurement> rows)
    {
        Func<double, double> scale = panel.IsLogarithmic ? Math.Log : value => value;
        double least = scale(panel.Points.Min()), range = scale(panel.Points.Max()) - least;
        double X(double at) => Math.Round(Width * (scale(at) - least) / range, 1);

        yield return Tag("text", "y=-16;font-weight=bold;font-size=12", panel.Title);
        yield return Text(Width / 2, Height + 32, "middle", panel.Axis);
        foreach (int percent in new[] { 0, 50, 100 })
        {
            yield return Tag("path", $"d=M0 {Y(percent / 100.0)}h{Width};stroke=#ddd");
            yield return Text(-8, Y(percent / 100.0) + 4, "end", $"{percent}%");
        }

        foreach (double at in panel.Points)
        {
            yield return Tag("path", $"d=M{X(at)} 0v{Height};stroke=#eee");
            yield return Text(X(at), Height + 17, "middle", $"{at:#,0.##}");
        }

        foreach (var (i, curve) in panel.Curves.Index())
        {
            // Curves that coincide are set a little apart so that each can be followed.
            string stroke = $"fill=none;stroke={Colours[i % Colours.Length]};stroke-width=1.5";
            double nudge = Math.Round(0.8 * (i - (panel.Curves.Length / 2.0)), 1);
            foreach (var method in rows.Where(row => row.Curve == curve.Name).GroupBy(row => row.Method))
            {
                string points = string.Join(' ', method.Select(row => $"{X(row.At)},{Y((double)row.Right / row.Trials)}"));
                string dashes = method.Key == "auto" ? "none" : "4 3";
                yield return Tag("polyline", $"points={points};{stroke};transform=translate({nudge} {nudge});stroke-dasharray={dashes}");
            }

            yield return Tag("path", $"d=M{Width + 14} {i * 16}h14;{stroke}");
            yield return Text(Width + 33, (i * 16) + 4, "start", curve.Name);
        }

        foreach (var (i, (at, label)) in panel.Reported.Index())
        {
            yield return Tag("path", $"d=M{X(at)} -6l6 6l-6 6l-6 -6z;fill=black");
            yield return Text(X(at) + 4, 20 + (12 * (i % 3)), "start", label);
        }
    }

    private static double Y(double share) => Math.Round(Height * (1 - share), 1);

    private static XElement Text(double x, double y, string anchor, string text) => Tag("text", $"x={x};y={y};text-anchor={anchor}", text);

    private static XElement Tag(string name, string attributes, params object[] content) =>
        new(Svg + name, attributes.Split(';').Select(each => each.Split('=', 2)).Select(pair => new XAttribute(pair[0], pair[1])), content);
}
