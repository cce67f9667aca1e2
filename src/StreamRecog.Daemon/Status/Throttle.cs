namespace StreamRecog.Daemon.Status;

/// <summary>Lets a few warnings through every ten seconds, so that a fault on every chunk cannot flood the log. Counters miss none.</summary>
internal sealed class Throttle(TimeProvider time)
{
    private const int Burst = 3;
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private long _windowStart = time.GetTimestamp();
    private int _count;

    public bool Allows()
    {
        lock (_gate)
        {
            if (time.GetElapsedTime(_windowStart) > Window)
            {
                (_windowStart, _count) = (time.GetTimestamp(), 0);
            }

            return ++_count <= Burst;
        }
    }
}
