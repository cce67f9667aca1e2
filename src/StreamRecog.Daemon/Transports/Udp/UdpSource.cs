using System.Net.Sockets;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports.Udp;

/// <summary>Receives datagrams. The sender cannot be slowed, so a full queue drops them and reports the gap.</summary>
internal sealed class UdpSource(InputSettings input, TransportContext context) : SingleStreamSource(input, context)
{
    private const int LargestDatagram = 65536;
    private const int SocketBuffer = 8 << 20;

    protected override async Task ReadAsync(StreamFeed feed, CancellationToken stopping)
    {
        using var socket = LocalSocket.Bind(Endpoint, SocketType.Dgram, ProtocolType.Udp);
        socket.ReceiveBufferSize = SocketBuffer;
        Context.Health.ReportHealthy();

        // The thread pool may be busy searching, and the kernel's buffer would overflow meanwhile.
        await OnOwnThread(() => Receive(socket, feed), stopping);
    }

    private void Receive(Socket socket, StreamFeed feed)
    {
        var reader = new DatagramReader(UdpTransport.HeaderLength(Endpoint));
        var buffer = new byte[LargestDatagram];
        var sending = false;
        while (true)
        {
            var datagram = buffer.AsSpan(0, socket.Receive(buffer));
            if (!datagram.IsEmpty)
            {
                sending = true;
                var frame = reader.Read(datagram);
                feed.Offer(datagram, reader.SeemsToHaveHeaders
                    ? new() { Problem = "datagrams begin with a sequence number; add ?header=seq or ?header=seq-size to the input" }
                    : frame);
            }
            else if (sending)
            {
                // GNU Radio marks its end with empty datagrams.
                if (Once)
                {
                    return;
                }

                sending = false;
                feed.OfferDisconnection();
            }
        }
    }
}
