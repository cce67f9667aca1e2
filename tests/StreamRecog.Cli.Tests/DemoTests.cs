using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamRecog.Cli.Tests;

public sealed partial class DemoTests : IDisposable
{
    // A link may be reported lost before its successor is known.
    private const string Story = "locked (lost )?changed lost locked (resynced|lost locked)";
    private const int EventsIntoSecondRound = 9;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public async Task ShowsALockAChangeALossAndARelock()
    {
        var outcome = await _work.RunAsync("demo --rate 1G");
        Assert.Equal(0, outcome.Status);
        Assert.Matches($"^{Story}$", string.Join(' ', EventName().Matches(outcome.Text)));
    }

    [Fact]
    public async Task TheEndlessFormGoesOnUntilItIsStopped()
    {
        using var interruption = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        var output = new LineCounter(EventsIntoSecondRound, interruption);
        var outcome = await _work.RunAsync("demo --endless --json --rate 500k --http off", Stream.Null, output, interruption.Token);

        Assert.Equal(0, outcome.Status);
        var types = outcome.Text.Split('\n').Take(EventsIntoSecondRound).Select(line => (string)JsonNode.Parse(line)["type"]);
        Assert.Matches($"^{Story} (lost )?changed", string.Join(' ', types).Replace("streamrecog.", ""));
    }

    [GeneratedRegex(@"(?<=\d  )(locked|changed|lost|resynced)")]
    private static partial Regex EventName();

    private sealed class LineCounter(int lines, CancellationTokenSource enough) : MemoryStream
    {
        public override void Flush()
        {
            if (ToArray().Count(value => value == '\n') >= lines)
            {
                _ = enough.CancelAsync();
            }
        }
    }
}
