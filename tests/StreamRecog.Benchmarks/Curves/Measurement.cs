using System.Globalization;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>One point of one curve: a row of the table of results.</summary>
internal sealed record Measurement(string Panel, string Curve, string Method, double At, int Trials, int Right, int Wrong)
{
    private const string Header = "panel\tcurve\tmethod\tat\ttrials\tright\twrong";

    public static List<Measurement> Read(string path) => !File.Exists(path) ? [] :
        [.. File.ReadLines(path).Skip(1).Select(line => line.Split('\t')).Select(cells => new Measurement(
            cells[0], cells[1], cells[2], Number(cells[3]), (int)Number(cells[4]), (int)Number(cells[5]), (int)Number(cells[6])))];

    public static void Write(string path, IEnumerable<Measurement> rows) => File.WriteAllLines(path, rows
        .OrderBy(row => $"{row.Panel}\t{row.Curve}\t{row.Method}", StringComparer.Ordinal)
        .Select(row => string.Join('\t', row.Panel, row.Curve, row.Method, row.At, row.Trials, row.Right, row.Wrong))
        .Prepend(Header));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
