namespace StreamRecog.Daemon.Queues;

/// <summary>Bounds the bytes held in one or more queues. The last item admitted may pass the limit, so any size gets through.</summary>
internal sealed class ByteBudget(long limit)
{
    private readonly Lock _gate = new();
    private TaskCompletionSource? _room;
    private long _used;

    public bool IsHalfFull => Volatile.Read(ref _used) > limit / 2;

    public bool TryTake(int bytes)
    {
        lock (_gate)
        {
            if (_used >= limit)
            {
                return false;
            }

            _used += bytes;
            return true;
        }
    }

    public async ValueTask TakeAsync(int bytes, CancellationToken cancellation)
    {
        while (!TryTake(bytes))
        {
            await WhenRoom().WaitAsync(cancellation);
        }
    }

    public void Release(int bytes)
    {
        lock (_gate)
        {
            _used -= bytes;
            if (_used < limit)
            {
                _room?.SetResult();
                _room = null;
            }
        }
    }

    private Task WhenRoom()
    {
        lock (_gate)
        {
            return _used < limit ? Task.CompletedTask : (_room ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }
}
