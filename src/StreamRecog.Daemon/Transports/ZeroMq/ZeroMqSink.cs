using NetMQ;
using NetMQ.Sockets;
using StreamRecog.Daemon.Transports.Files;

namespace StreamRecog.Daemon.Transports.ZeroMq;

/// <summary>Publishes one message a record. It never waits for a slow subscriber: ZeroMQ drops that subscriber's messages.</summary>
internal sealed class ZeroMqSink : IOutputSink
{
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(20);

    /// <summary>NetMQ sends from a background thread and cannot say when it is done.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly XPublisherSocket _socket = new();
    private readonly Dictionary<string, long> _sentByKey = [];
    private readonly TransportContext _context;
    private readonly string? _key;
    private readonly bool _pdu;
    private readonly bool _tags;
    private bool _subscribed;

    public ZeroMqSink(Endpoint endpoint, TransportContext context)
    {
        (_context, _key, _pdu, _tags) = (context, endpoint.Options.GetValueOrDefault("key"), endpoint.Flag("pdu"), endpoint.Flag("tags"));
        try
        {
            _socket.Options.Linger = Linger;
            _socket.Options.IPv4Only = !endpoint.Authority.StartsWith('[');
            _socket.Bind($"tcp://{Endpoint.ParseLocalAddress(endpoint.Authority)}");
        }
        catch (Exception error) when (error is NetMQException or System.Net.Sockets.SocketException)
        {
            _socket.Dispose();
            throw LocalSocket.CannotBind(endpoint, error);
        }

        context.Health.ReportHealthy();
    }

    public async ValueTask WriteAsync(OutputRecord record, CancellationToken cancellation)
    {
        // A run that ends with its input would otherwise be over before anyone could subscribe.
        while (!HasHadSubscriber() && _context.Settings.IsFinite)
        {
            await Task.Delay(PollTime, _context.Time, cancellation);
        }

        var key = _key?.Replace(PathTemplate.Stream, record.Stream, StringComparison.Ordinal) ?? "";
        lock (_gate)
        {
            if (key.Length > 0)
            {
                _socket.SendMoreFrame(key);
            }

            _socket.SendFrame(Message(key, record.Value.Span));
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_subscribed)
        {
            await Task.Delay(Linger, _context.Time);
        }

        lock (_gate)
        {
            _socket.Dispose();
        }
    }

    private bool HasHadSubscriber()
    {
        lock (_gate)
        {
            while (_socket.TrySkipFrame())
            {
                _subscribed = true;
            }

            return _subscribed;
        }
    }

    private byte[] Message(string key, ReadOnlySpan<byte> value)
    {
        var header = _pdu ? Pmt.PduHeaderLength : _tags ? TagHeaderReader.FixedLength : 0;
        var message = new byte[header + value.Length];
        value.CopyTo(message.AsSpan(header));
        if (_pdu)
        {
            Pmt.WritePduHeader(message, value.Length);
        }
        else if (_tags)
        {
            var sent = _sentByKey.GetValueOrDefault(key);
            TagHeaderReader.Write(message, sent);
            _sentByKey[key] = sent + value.Length;
        }

        return message;
    }
}
