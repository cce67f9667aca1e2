using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace StreamRecog.Daemon.Tests.Telemetry;

/// <summary>Takes OTLP requests on loopback. A body is kept as text, in which protobuf's strings can be looked for.</summary>
internal sealed class TestCollector : IAsyncDisposable
{
    private readonly WebApplication _server;

    private TestCollector(bool grpc)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = grpc ? HttpProtocols.Http2 : HttpProtocols.Http1));
        _server = builder.Build();
        _server.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            Requests.Enqueue((context.Request.Path, context.Request.Headers["x-station"], await body.ReadToEndAsync()));
            if (grpc)
            {
                context.Response.ContentType = "application/grpc";
                context.Response.AppendTrailer("grpc-status", "0");
                await context.Response.Body.WriteAsync(new byte[5]); // one empty message
            }
        });
    }

    public ConcurrentQueue<(string Path, string? Station, string Body)> Requests { get; } = [];

    public string Url => _server.Urls.Single();

    public static async Task<TestCollector> StartAsync(bool grpc)
    {
        var collector = new TestCollector(grpc);
        await collector._server.StartAsync(Cancellation);
        return collector;
    }

    public bool Has(string path, params string[] texts) =>
        Requests.Any(request => request.Path.Contains(path, StringComparison.Ordinal) && texts.All(request.Body.Contains));

    public ValueTask DisposeAsync() => _server.DisposeAsync();
}
