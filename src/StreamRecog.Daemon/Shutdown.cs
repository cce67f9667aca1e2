namespace StreamRecog.Daemon;

/// <summary>The two steps of stopping: inputs stop at once, and what is still undelivered a few seconds later is given up.</summary>
internal sealed class Shutdown : IDisposable
{
    /// <summary>Leaves time to close connections within the 10 s that the daemon promises.</summary>
    public static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(6);

    private readonly CancellationTokenSource _stopping = new();
    private readonly CancellationTokenSource _abandoned = new();
    private Exception? _failure;
    private int _begun;

    public CancellationToken Stopping => _stopping.Token;

    public CancellationToken Abandoned => _abandoned.Token;

    /// <summary>The first error that the daemon could not carry on from.</summary>
    public Exception? Failure => _failure;

    public void Begin()
    {
        if (Interlocked.Exchange(ref _begun, 1) == 0)
        {
            _abandoned.CancelAfter(DrainTime);
            _ = _stopping.CancelAsync();
        }
    }

    public void Fail(Exception error)
    {
        Interlocked.CompareExchange(ref _failure, error, null);
        Begin();
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _begun, 1);
        _abandoned.Cancel();
        _stopping.Cancel();
    }
}
