namespace StreamRecog.Cli.Signals;

/// <summary>Holds a sender to a bit rate. It counts from the start, so late wake-ups do not add up.</summary>
internal sealed class Pacer(long bitsPerSecond, TimeProvider time)
{
    private readonly long _began = time.GetTimestamp();
    private long _sent;

    /// <summary>Whole bytes that last about 20 ms.</summary>
    public int BitsAtOnce { get; } = (int)Math.Clamp(bitsPerSecond / 50 / 8, 1, 1 << 15) * 8;

    /// <summary>Waits until this many more bits are due.</summary>
    public Task WaitAsync(int bits, CancellationToken cancellation)
    {
        _sent += bits;
        var early = TimeSpan.FromSeconds((double)_sent / bitsPerSecond) - time.GetElapsedTime(_began);
        return early > TimeSpan.Zero ? Task.Delay(early, time, cancellation) : Task.CompletedTask;
    }
}
