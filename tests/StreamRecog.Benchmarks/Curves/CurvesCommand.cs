using System.CommandLine;
using StreamRecog.Recognition;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>Measures the chance of correct recognition for the published cases, and draws it.</summary>
internal static class CurvesCommand
{
    public static Command Create()
    {
        var trials = new Option<int>("--trials") { Description = "Receptions for each point; 0 only draws.", DefaultValueFactory = _ => 5 };
        var only = new Option<string>("--only") { Description = "Measures only where PANEL/CURVE/METHOD contains this.", DefaultValueFactory = _ => "" };
        var folder = new Option<string>("--output") { Description = "The folder of curves.tsv and curves.svg.", DefaultValueFactory = _ => "docs/images" };
        var command = new Command("curves", "The chance of correct recognition against error rate and bits received.") { trials, only, folder };
        command.SetAction(parsed => Run(parsed.GetValue(trials), parsed.GetRequiredValue(only), parsed.GetRequiredValue(folder)));
        return command;
    }

    private static void Run(int trials, string only, string folder)
    {
        string table = Path.Combine(Directory.CreateDirectory(folder).FullName, "curves.tsv");
        var rows = Measurement.Read(table);
        var wanted =
            from method in Enum.GetValues<SearchMethod>().Select(each => new SearchOptions { Method = each })
            from panel in Panels.All
            from curve in panel.Curves
            let name = method.Method.ToString().ToLowerInvariant()
            where trials > 0 && $"{panel.Name}/{curve.Name}/{name}".Contains(only, StringComparison.Ordinal)
            select (panel, curve, method, name);
        foreach (var (panel, curve, search, method) in wanted)
        {
            var verdicts = Enumerable.Range(1, trials).AsParallel().Select(seed => Walk(panel, curve, search, seed)).ToList();
            Measurement[] measured = [.. panel.Points.Select((at, i) => new Measurement(
                panel.Name, curve.Name, method, at, trials, verdicts.Count(each => each[i] == Verdict.Right),
                verdicts.Count(each => each[i] == Verdict.Wrong)))];
            string counts = string.Join("  ", measured.Select(row => $"{row.At}: {row.Right}"));
            Console.WriteLine($"{panel.Name}/{curve.Name}/{method}: {counts}; {measured.Sum(row => row.Wrong)} wrong");
            rows.RemoveAll(row => (row.Panel, row.Curve, row.Method) == (panel.Name, curve.Name, method));
            rows.AddRange(measured);
            Measurement.Write(table, rows);
        }

        File.WriteAllText(Path.Combine(folder, "curves.svg"), Plot.Draw(Panels.All, rows));
    }

    // Failing costs a whole search, so a reception that fails is counted as failed at all harder points. That can only understate.
    private static Verdict[] Walk(Panel panel, Curve curve, SearchOptions search, int seed)
    {
        var last = Verdict.Right;
        return Array.ConvertAll(panel.Points, at =>
        {
            var (bits, errorRate) = curve.Reception(at);
            return last = last == Verdict.Right ? Trial.Run(curve.Chain, bits, errorRate, search, seed) : Verdict.Nothing;
        });
    }
}
