using System.Text;

namespace StreamRecog.Cli.Tests;

public sealed class ProfileTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("packed")]
    [InlineData("packed-lsb")]
    public async Task TheJsonHasThePeriodAndEveryWidth(string format)
    {
        var signal = await _work.GenerateAsync($"--bits 30k --output-format {format}");
        var outcome = await _work.RunAsync("profile - --json --from 600 --max-width 150", signal);

        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        Assert.Equal((6, format, 600), ((int)outcome.Json["period"], (string)outcome.Json["input"]["format"], (int)outcome.Json["input"]["from"]));
        var widths = outcome.Json["widths"].AsArray();
        Assert.Equal(Enumerable.Range(2, 149), widths.Select(row => (int)row["width"]));
        var deficient = widths.Where(row => (int)row["rank"] < (int)row["width"]).ToList();
        Assert.Contains(deficient, row => (int)row["width"] == 150 && (double)row["zeroMeanRatio"] > 0.55);
        Assert.All(deficient, row => Assert.True((int)row["width"] % 6 == 0 && (bool)row["dependent"]));
    }

    [Fact]
    public async Task ThePlotShowsTheRatioWhereErrorsFillTheRank()
    {
        var outcome = await _work.RunAsync("profile - --max-width 80", await _work.GenerateAsync("--bits 30k --ber 0.005", "k5-helical"));
        Assert.Matches("(?s)Rank deficiency.*0 at every width.*Zero-mean ratio.*█.*Period ζ = 12", outcome.Text);
    }

    [Theory]
    [InlineData(1, "too few")]
    [InlineData(2000, "No width has dependent columns")]
    public async Task NoiseHasNoPeriodAndIsNoError(int bytes, string note)
    {
        var json = await _work.RunAsync("profile - --json --format packed", Workspace.RandomBytes(bytes));
        var plot = await _work.RunAsync("profile - --format packed", Workspace.RandomBytes(bytes));
        Assert.Equal((0, 0, null), (json.Status, plot.Status, json.Json["period"]));
        Assert.Contains(note, json.Text, StringComparison.Ordinal);
        Assert.Contains(note, plot.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--max-width 1")]
    [InlineData("--max-width 5000")]
    [InlineData("--decoded out")]
    public async Task AWrongOptionIsNamed(string option)
    {
        var outcome = await _work.RunAsync($"profile - {option}", Workspace.RandomBytes(100));
        Assert.Equal(2, outcome.Status);
        Assert.Contains(option.Split(' ')[0], outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnalyzeNotesAndDrawsAPeriodThatNoChainExplains()
    {
        _work.Write("in", await _work.GenerateAsync("--bits 20k --ber 0.002", "k5-helical"));
        var outcome = await _work.RunAsync("analyze ~in --json --method rank --effort quick --interleaver none --report ~page.html");

        Assert.Equal((1, 0), (outcome.Status, outcome.Segments.Count));
        Assert.Contains("period ζ = 12,", (string)Assert.Single(outcome.Json["notes"].AsArray()), StringComparison.Ordinal);
        Assert.Matches("(?s)id=\"profile\".*Period ζ = 12.*class=\"dependent\"", Encoding.UTF8.GetString(_work.Read("page.html")));
    }

    [Fact]
    public async Task TheRankMethodGivesTheSameChainAsTheDefault()
    {
        _work.Write("in", await _work.GenerateAsync("--bits 20k --ber 0.005", "k5-helical"));
        var (rank, auto) = (await _work.RunAsync("analyze ~in --json --method rank"), await _work.RunAsync("analyze ~in --json"));
        Assert.Equal($"{Assert.Single(auto.Segments)["chain"]}", $"{Assert.Single(rank.Segments)["chain"]}");
    }
}
