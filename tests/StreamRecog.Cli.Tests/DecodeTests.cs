using System.Text;

namespace StreamRecog.Cli.Tests;

public sealed class DecodeTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public async Task ThePayloadAloneGoesToStandardOutput()
    {
        var payload = Workspace.RandomBytes(4000);
        _work.Write("payload", payload);
        var signal = await _work.GenerateAsync("--payload ~payload --ber 0.03 --skip 479 --output-format s8");
        var outcome = await _work.RunAsync("decode - --chain ~k7-forney.json --decoded - --output-format unpacked", signal);

        Assert.Equal(0, outcome.Status);
        Assert.Contains(string.Concat(payload[60..^30].Select(value => $"{value:b8}")), string.Concat(outcome.Output), StringComparison.Ordinal);
        Assert.Contains("Convolutional code", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task EachChainOfAResultIsTriedEvenIfItWasSavedAsUtf16()
    {
        var (first, second) = (await _work.GenerateAsync("--bits 10k"), await _work.GenerateAsync("--bits 10k", "k5-helical"));
        var result = await _work.RunAsync("analyze - --json", [.. first, .. second]);
        File.WriteAllText(_work["link.json"], result.Text, Encoding.Unicode);

        var outcome = await _work.RunAsync("decode - --chain ~link.json --json", [.. second, .. first]);
        Assert.Equal([12, 6], outcome.Segments.Select(segment => (int)segment["period"]));
    }

    [Fact]
    public async Task AnotherLinkIsNotTakenForTheChain()
    {
        var outcome = await _work.RunAsync("decode - --chain ~k5-helical.json", await _work.GenerateAsync("--bits 10k"));
        Assert.Equal(1, outcome.Status);
        Assert.Contains("does not hold", outcome.Text, StringComparison.Ordinal);
    }
}
