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
            var connection = listener is null
                ? await TcpTransport.ConnectAsync(Endpoint, Context, stopping)
                : await TcpTransport.AcceptAsync(listener, Context, stopping);

            // A caller that sends nothing, such as a port check, was not the sender.
            var wasSender = await CopyAsync(connection, buffer, feed, stopping);
            if (Once && (wasSender || listener is null))
            {
                return;
            }

            await (wasSender ? feed.DisconnectAsync(stopping) : default);
            await Task.Delay(listener is null ? Reconnection.FirstDelay : TimeSpan.Zero, Context.Time, stopping);
        }
    }

    /// <summary>Reads a connection to its end and closes it. Returns whether it carried anything.</summary>
    private async Task<bool> CopyAsync(Socket connection, byte[] buffer, StreamFeed feed, CancellationToken stopping)
    {
        using var closing = connection;
        var carried = false;
        try
        {
            while (await connection.ReceiveAsync(buffer, stopping) is > 0 and var count)
            {
                carried = true;
                await feed.WriteAsync(buffer.AsMemory(0, count), stopping);
            }
        }
        catch (SocketException error)
        {
            Context.Health.Warn($"the connection broke: {error.Message}");
        }

        return carried;
    }
}
