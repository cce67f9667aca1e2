using System.Text;
using System.Text.Json.Nodes;

namespace StreamRecog.Cli.Tests;

/// <summary>What a command left behind.</summary>
internal sealed record Outcome(int Status, byte[] Output, string Error)
{
    public string Text => Encoding.UTF8.GetString(Output);

    public JsonNode Json => JsonNode.Parse(Output);

    public JsonArray Segments => Json["segments"].AsArray();
}

/// <summary>A scratch folder in which commands run as a user would type them. A word that begins with ~ names a file in it.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("streamrecog-");

    public Workspace()
    {
        foreach (var chain in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "chains")))
        {
            File.Copy(chain, this[Path.GetFileName(chain)]);
        }
    }

    public string this[string name] => Path.Combine(_folder.FullName, name);

    public static byte[] RandomBytes(int count, int seed = 1)
    {
        var bytes = new byte[count];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public byte[] Read(string name) => File.ReadAllBytes(this[name]);

    public void Write(string name, params byte[][] parts) => File.WriteAllBytes(this[name], [.. parts.SelectMany(part => part)]);

    public Task<Outcome> RunAsync(string line, byte[] input = null) =>
        RunAsync(line, new MemoryStream(input ?? []), new MemoryStream(), TestContext.Current.CancellationToken);

    public async Task<Outcome> RunAsync(string line, Stream input, MemoryStream output, CancellationToken interruption)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word[0] == '~' ? this[word[1..]] : word);
        var error = new StringWriter();
        var status = await Application.RunAsync([.. words], new Terminal(input, output, () => error), interruption);
        return new Outcome(status, output.ToArray(), error.ToString());
    }

    /// <summary>The bytes that <c>generate</c> makes from one of the example chains.</summary>
    public async Task<byte[]> GenerateAsync(string options, string chain = "k7-forney")
    {
        var outcome = await RunAsync($"generate --chain ~{chain}.json --output - {options}");
        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        return outcome.Output;
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
