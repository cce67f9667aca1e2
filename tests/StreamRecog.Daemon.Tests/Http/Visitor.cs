using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamRecog.Daemon.Tests.Http;

/// <summary>Asks a test daemon over HTTP.</summary>
internal static class Visitor
{
    public const string AnyPort = "http=127.0.0.1:0";

    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<(int Status, string Text)> AskAsync(this TestDaemon daemon, string path, string method = "GET")
    {
        await Until(() => daemon.Status.Process.HttpAddress is not null);
        using var request = new HttpRequestMessage(new(method), $"http://{daemon.Status.Process.HttpAddress}{path}");
        using var response = await Client.SendAsync(request, Cancellation);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync(Cancellation));
    }

    public static async Task<JsonNode> JsonAsync(this TestDaemon daemon, string path) => JsonNode.Parse((await daemon.AskAsync(path)).Text)!;

    /// <summary>The values of <c>/metrics</c> by series, as in <c>name{label="value"}</c>.</summary>
    public static async Task<Dictionary<string, double>> ScrapeAsync(this TestDaemon daemon) => (await daemon.AskAsync("/metrics")).Text
        .Split('\n', StringSplitOptions.RemoveEmptyEntries)
        .Where(line => line[0] != '#')
        .ToDictionary(line => line[..line.LastIndexOf(' ')], line => double.Parse(line[line.LastIndexOf(' ')..], CultureInfo.InvariantCulture));

    /// <summary>Sends a link of 40,000 bits on a connection that stays open, and waits until all are read.</summary>
    public static async Task<System.Net.Sockets.Socket> LockAsync(this TestDaemon daemon, int port)
    {
        await daemon.ReadyAsync();
        var sender = await Loopback.ConnectAsync(port);
        await sender.WriteAsync(Signal.Of(Signal.Interleaved, 40_000).S8);
        await daemon.ExpectAsync("locked");
        await Until(() => daemon.Status.Streams.Single().Snapshot.Counters.InputBits == 40_000);
        return sender;
    }
}
