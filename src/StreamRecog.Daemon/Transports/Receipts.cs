namespace StreamRecog.Daemon.Transports;

/// <summary>Counts a writer's records that a broker has yet to acknowledge. One failure spoils it for good.</summary>
internal sealed class Receipts
{
    private readonly Lock _gate = new();
    private TaskCompletionSource? _settled;
    private Exception? _failure;
    private int _pending;

    public void Expect()
    {
        lock (_gate)
        {
            _pending++;
        }
    }

    public void Settle(Exception? failure = null)
    {
        lock (_gate)
        {
            _failure ??= failure;
            if (--_pending == 0 || failure is not null)
            {
                _settled?.SetResult();
                _settled = null;
            }
        }
    }

    /// <summary>Completes when everything written so far is acknowledged, and throws if anything was not delivered.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        Task settled;
        lock (_gate)
        {
            settled = _pending == 0 || _failure is not null
                ? Task.CompletedTask
                : (_settled ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }

        await settled.WaitAsync(cancellation);
        if (_failure is { } failure)
        {
            throw new InvalidInputException(failure.Message, failure);
        }
    }
}
