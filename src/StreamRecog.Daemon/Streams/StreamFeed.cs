using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Queues;
using StreamRecog.Daemon.Transports;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// A source's handle on its one stream. A source that can wait calls the asynchronous methods; one that cannot makes offers,
/// and what is dropped becomes a gap before the next chunk that gets through.
/// </summary>
internal sealed class StreamFeed(StreamDirectory streams, InputSettings input, TransportContext context)
{
    /// <summary>Background searches begin between chunks, so a large read is cut up.</summary>
    private const int LastingChunkBytes = 16 * 1024;

    private static readonly InputChunk NoNews = new(default, default);

    private readonly StreamWorker _worker = streams.Open(input.Stream, input, new(context.Settings.Limits.QueueBytes));
    private InputChunk _news = NoNews;

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        var size = context.Settings.IsFinite ? bytes.Length : LastingChunkBytes;
        for (var at = 0; at < bytes.Length; at += size)
        {
            await WriteAsync(Payload.Copy(bytes.Span.Slice(at, Math.Min(size, bytes.Length - at))), cancellation);
        }
    }

    /// <summary>Queues a chunk as it is.</summary>
    public ValueTask WriteAsync(Payload chunk, CancellationToken cancellation) => _worker.Inbox.AddAsync(new(chunk, context.Time.GetUtcNow()), cancellation);

    public ValueTask DisconnectAsync(CancellationToken cancellation) =>
        _worker.Inbox.AddAsync(new(default, context.Time.GetUtcNow()) { AfterDisconnection = true }, cancellation);

    public void Offer(ReadOnlySpan<byte> message, Frame frame)
    {
        if (frame.Problem is { } problem)
        {
            context.Process.CountRefusal();
            context.Health.Warn(problem);
            _news = _news with { Refusals = _news.Refusals + 1 };
        }
        else if (frame.Repeated)
        {
            _news = _news with { Repeats = _news.Repeats + 1 };
        }
        else
        {
            _news = _news with { Restarted = _news.Restarted || frame.Restarted, MissingBytes = _news.MissingBytes + frame.MissingBytes };
            var rest = message[frame.Payload];
            for (; rest.Length > OutputRecord.LargestValue; rest = rest[OutputRecord.LargestValue..])
            {
                Offer(Payload.Copy(rest[..OutputRecord.LargestValue]));
            }

            Offer(Payload.Copy(rest));
        }
    }

    public void OfferDisconnection()
    {
        _news = _news with { AfterDisconnection = true };
        Offer(default(Payload));
    }

    /// <summary>Ends the stream, and returns when its output has been handed to the sinks.</summary>
    public Task CompleteAsync() => _worker.EndAsync(StreamEnding.Flush);

    private void Offer(Payload payload)
    {
        if (_worker.Inbox.TryAdd(_news with { Payload = payload, Arrival = context.Time.GetUtcNow() }))
        {
            _news = NoNews;
            return;
        }

        _news = _news with { MissingBytes = _news.MissingBytes + payload.Length };
        payload.Release();
        if (!context.Shutdown.Stopping.IsCancellationRequested)
        {
            _worker.Status.CountDrop();
            context.Health.Warn("its stream cannot keep up, so chunks are being dropped");
        }
    }
}
