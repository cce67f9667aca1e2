using System.Collections.Concurrent;
using System.Net.Sockets;

namespace StreamRecog.Daemon.Transports.Tcp;

/// <summary>
/// Sends to everyone who is connected. A subscriber that falls a whole queue behind is cut off, since a hole in a byte stream
/// would pass for data. A run that ends with its input waits for its first subscriber, and for the slowest.
/// </summary>
internal sealed class TcpServerSink : IOutputSink
{
    private const int MostSubscribers = 64;

    private readonly ConcurrentDictionary<Subscriber, Task> _subscribers = [];
    private readonly TaskCompletionSource _subscribed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _closing = new();
    private readonly Endpoint _endpoint;
    private readonly TransportContext _context;
    private readonly Socket _listener;
    private readonly Task _accepting;

    public TcpServerSink(Endpoint endpoint, TransportContext context)
    {
        (_endpoint, _context) = (endpoint, context);
        _listener = TcpTransport.Listen(endpoint, context);
        _accepting = AcceptAsync();
    }

    public async ValueTask WriteAsync(OutputRecord record, CancellationToken cancellation)
    {
        if (_context.Settings.IsFinite)
        {
            await _subscribed.Task.WaitAsync(cancellation);
        }

        var heard = false;
        foreach (var (subscriber, _) in _subscribers)
        {
            if (await subscriber.Queue.AddAsync(record.Value, cancellation))
            {
                heard = true;
            }
            else if (_subscribers.TryRemove(subscriber, out _))
            {
                _context.Health.Warn("a subscriber fell a whole queue behind and was cut off");
                subscriber.Connection.Dispose();
            }
        }

        if (!heard && _context.Settings.IsFinite)
        {
            throw new InvalidInputException($"Cannot write to {_endpoint}: its last reader hung up. Keep one running to the end.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
        _closing.Dispose();
        foreach (var subscriber in _subscribers.Keys)
        {
            subscriber.Queue.Complete();
        }

        await Task.WhenAll(_subscribers.Values);
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var connection = await TcpTransport.AcceptAsync(_listener, _context, _closing.Token);
            MakeRoom();
            if (_subscribers.Count >= MostSubscribers)
            {
                _context.Health.Warn($"a subscriber was turned away, since it already has {MostSubscribers}");
                connection.Dispose();
                continue;
            }

            var subscriber = new Subscriber(connection, new(_context));
            _subscribers[subscriber] = ServeAsync(subscriber);
            _subscribed.TrySetResult();
        }
    }

    // Only a write shows that a reader has gone, so port checks would use up the places while there is no output.
    private void MakeRoom()
    {
        // It is removed first, or a write would take its closed queue for a full one.
        if (_subscribers.Count >= MostSubscribers && _subscribers.Keys.FirstOrDefault(subscriber => subscriber.HasStoppedSending) is { } gone
            && _subscribers.TryRemove(gone, out _))
        {
            gone.Queue.Complete();
            gone.Connection.Dispose();
        }
    }

    private async Task ServeAsync(Subscriber subscriber)
    {
        try
        {
            await subscriber.Queue.SendAllAsync(subscriber.Connection, _context.Shutdown.Abandoned);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // Subscribers come and go.
        }
        finally
        {
            _subscribers.TryRemove(subscriber, out _);
            subscriber.Queue.Abandon();
            subscriber.Connection.Dispose();
        }
    }

    private sealed record Subscriber(Socket Connection, SendQueue Queue)
    {
        /// <summary>A reader that means to stay may also close its sending side, so this alone is no reason to drop it.</summary>
        public bool HasStoppedSending
        {
            get
            {
                try
                {
                    return Connection.Poll(0, SelectMode.SelectRead);
                }
                catch (Exception error) when (error is SocketException or ObjectDisposedException)
                {
                    return true;
                }
            }
        }
    }
}
