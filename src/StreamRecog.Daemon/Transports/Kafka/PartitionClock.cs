namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>
/// Knows up to what time a partition has been read. Its end offset is asked for now and then; once reading passes that offset,
/// every record written before the question has been delivered. A stream is silent only by this clock, so that an outage or a
/// backlog never looks like the end of a transmission.
/// </summary>
internal sealed class PartitionClock(TimeProvider time)
{
    private readonly Lock _gate = new();
    private (long Asked, long End)? _question;
    private long _readUpTo;
    private long _lastOutage;

    public void NoteEnd(long asked, long end)
    {
        lock (_gate)
        {
            _question ??= (asked, end);
        }
    }

    /// <summary>Producers need time to send what they held during an outage, so silence is counted afresh.</summary>
    public void NoteOutage()
    {
        lock (_gate)
        {
            _lastOutage = time.GetTimestamp();
        }
    }

    public void NoteDelivered(long nextOffset)
    {
        lock (_gate)
        {
            if (_question is var (asked, end) && nextOffset >= end)
            {
                (_readUpTo, _question) = (asked, null);
            }
        }
    }

    public TimeSpan SilenceSince(long timestamp)
    {
        lock (_gate)
        {
            return time.GetElapsedTime(Math.Max(timestamp, _lastOutage), _readUpTo);
        }
    }
}
