using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports;

/// <summary>Chunks that the hosting program makes itself.</summary>
internal sealed class InProcessSource(IAsyncEnumerable<ReadOnlyMemory<byte>> chunks, InputSettings input, TransportContext context)
    : SingleStreamSource(input, context)
{
    protected override async Task ReadAsync(StreamFeed feed, CancellationToken stopping)
    {
        Context.Health.ReportHealthy();
        await foreach (var chunk in chunks.WithCancellation(stopping))
        {
            await feed.WriteAsync(chunk, stopping);
        }
    }
}
