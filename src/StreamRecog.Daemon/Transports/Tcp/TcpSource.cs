using System.Net.Sockets;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports.Tcp;

/// <summary>Reads one connection after another. A full queue stops the reading, which slows the sender.</summary>
internal sealed class TcpSource(InputSettings input, TransportContext context, bool listen) : SingleStreamSource(input, context)
{
    protected override async Task ReadAsync(StreamFeed feed, CancellationToken stopping)
    {
        using var listener = listen ? TcpTransport.Listen(Endpoint, Context) : null;
        var buffer = new byte[ReadSize];
        while (true)
        {
            using (var connection = listener is null
                ? await TcpTransport.ConnectAsync(Endpoint, Context, stopping)
                : await TcpTransport.AcceptAsync(listener, Context, stopping))
            {
                await CopyAsync(connection, buffer, feed, stopping);
            }

            if (Once)
            {
                return;
            }

            await feed.DisconnectAsync(stopping);
            if (listener is null)
            {
                await Task.Delay(Reconnection.FirstDelay, Context.Time, stopping);
            }
        }
    }

    private async Task CopyAsync(Socket connection, byte[] buffer, StreamFeed feed, CancellationToken stopping)
    {
        try
        {
            while (await connection.ReceiveAsync(buffer, stopping) is > 0 and var count)
            {
                await feed.WriteAsync(buffer.AsMemory(0, count), stopping);
            }
        }
        catch (SocketException error)
        {
            Context.Health.Warn($"the connection broke: {error.Message}");
        }
    }
}
