using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Status;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports;

/// <summary>A source that carries one stream, named by its settings.</summary>
internal abstract class SingleStreamSource(InputSettings input, TransportContext context) : IInputSource
{
    protected Endpoint Endpoint => input.Endpoint;

    protected TransportContext Context => context;

    protected bool Once => context.Settings.Once;

    protected StreamStatus? Status { get; private set; }

    public async Task RunAsync(StreamDirectory streams)
    {
        var feed = new StreamFeed(streams, input, context);
        Status = streams.StatusOf(input);
        try
        {
            await ReadAsync(feed, context.Shutdown.Stopping);
        }
        catch (OperationCanceledException) when (context.Shutdown.Stopping.IsCancellationRequested)
        {
            // What was read is still drained below.
        }
        finally
        {
            await feed.CompleteAsync();
        }
    }

    /// <summary>Returns at the end of the input.</summary>
    protected abstract Task ReadAsync(StreamFeed feed, CancellationToken stopping);

    /// <summary>Runs a loop of blocking reads on a thread of its own, which does not hold up stopping.</summary>
    protected static Task OnOwnThread(Action loop, CancellationToken stopping) => OwnThread.Run(loop).WaitAsync(stopping);
}
