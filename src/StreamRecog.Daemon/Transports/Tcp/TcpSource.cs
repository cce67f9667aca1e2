using System.Net.Sockets;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports.Tcp;

/// <summary>Reads one connection after another. A full queue stops the reading, which slows the sender.</summary>
internal sealed class TcpSource(InputSettings input, TransportContext context, bool listen) : SingleStreamSource(input, context)
{
    // Large enough that a fast socket costs few calls.
    private const int ReadSize = 256 * 1024;

    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(49);

    protected override async Task ReadAsync(StreamFeed feed, CancellationToken stopping)
    {
        await using var callers = listen ? new Callers(Endpoint, Context) : null;
        var buffer = new byte[ReadSize];
        while (true)
        {
            var carried = false;
            using (var connection = callers is null
                ? await TcpTransport.ConnectAsync(Endpoint, Context, stopping)
                : await callers.Senders.ReadAsync(stopping))
            {
                while (await ReceiveAsync(connection, buffer, callers, stopping) is > 0 and var count)
                {
                    carried = true;
                    await feed.WriteAsync(buffer.AsMemory(0, count), stopping);
                }
            }

            if (Once)
            {
                return;
            }

            await (carried ? feed.DisconnectAsync(stopping) : default);
            await Task.Delay(callers is null ? Reconnection.FirstDelay : TimeSpan.Zero, Context.Time, stopping);
        }
    }

    /// <summary>Returns 0 when the connection has ended, has broken, or has stalled while another sender waits.</summary>
    private async Task<int> ReceiveAsync(Socket connection, byte[] buffer, Callers? callers, CancellationToken stopping)
    {
        try
        {
            var receiving = connection.ReceiveAsync(buffer, stopping).AsTask();
            var patience = Context.Settings.IdleTime < LongestTimer ? Context.Settings.IdleTime : LongestTimer;
            while (callers is not null && !Once && !receiving.IsCompleted)
            {
                await ((Task)receiving).WaitAsync(patience, Context.Time, stopping)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                stopping.ThrowIfCancellationRequested();
                if (!receiving.IsCompleted && callers.Senders.Count > 0)
                {
                    Context.Health.Warn("its sender has been silent for idleSeconds, and gives way to another that waits");
                    return 0;
                }
            }

            return await receiving;
        }
        catch (SocketException error)
        {
            Context.Health.Warn($"the connection broke: {error.Message}");
            return 0;
        }
    }
}
