using System.Net;
using System.Net.Sockets;

namespace StreamRecog.Daemon.Tests.Support;

internal static class Loopback
{
    // Below the range that the system hands out by itself, so that no outgoing connection takes the port before its test does.
    private static int _next = 10_000 + (Environment.ProcessId % 100 * 200);

    /// <summary>A port that is free for both TCP and UDP.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var address = new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref _next));
            try
            {
                using var udp = new UdpClient(address);
                using var tcp = new TcpListener(address);
                tcp.Start();
                return address.Port;
            }
            catch (SocketException)
            {
                // Taken.
            }
        }
    }

    public static TcpListener Listen(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        return listener;
    }

    public static Task<Socket> AcceptAsync(this TcpListener listener) => listener.AcceptSocketAsync().WaitAsync(Limit, Cancellation);

    public static async Task<Socket> ConnectAsync(int port)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPAddress.Loopback, port, Cancellation);
        return socket;
    }

    public static async Task WriteAsync(this Socket socket, ReadOnlyMemory<byte> bytes) => await socket.SendAsync(bytes, Cancellation);

    public static async Task<byte[]> ReadToEndAsync(this Socket socket)
    {
        using var stream = new NetworkStream(socket);
        using var copy = new MemoryStream();
        await stream.CopyToAsync(copy, Cancellation).WaitAsync(Limit, Cancellation);
        return copy.ToArray();
    }
}
