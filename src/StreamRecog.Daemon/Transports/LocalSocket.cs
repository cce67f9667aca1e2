using System.Net.Sockets;

namespace StreamRecog.Daemon.Transports;

/// <summary>Binds the socket of a listening URI.</summary>
internal static class LocalSocket
{
    public static Socket Bind(Endpoint endpoint, SocketType type, ProtocolType protocol)
    {
        var address = Endpoint.ParseLocalAddress(endpoint.Authority);
        var socket = new Socket(address.AddressFamily, type, protocol);
        try
        {
            socket.Bind(address);
            if (type == SocketType.Stream)
            {
                socket.Listen();
            }

            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw CannotBind(endpoint, error);
        }
    }

    public static InvalidInputException CannotBind(Endpoint endpoint, Exception error) =>
        new($"Cannot listen on {endpoint}: {error.Message.TrimEnd('.')}. Choose a free port on an address of this machine.", error);
}
