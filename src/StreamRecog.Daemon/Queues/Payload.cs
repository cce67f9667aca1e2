using System.Buffers;

namespace StreamRecog.Daemon.Queues;

/// <summary>Bytes on their way through a queue. Whoever takes them out calls <see cref="Release"/> once.</summary>
internal readonly struct Payload
{
    private readonly byte[]? _array;
    private readonly bool _pooled;

    private Payload(byte[]? array, int length, bool pooled) => (_array, Length, _pooled) = (array, length, pooled);

    public int Length { get; }

    public ReadOnlyMemory<byte> Memory => _array.AsMemory(0, Length);

    public static Payload Wrap(byte[]? bytes) => new(bytes, bytes?.Length ?? 0, pooled: false);

    public static Payload Copy(ReadOnlySpan<byte> bytes)
    {
        var array = ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(array);
        return new(array, bytes.Length, pooled: true);
    }

    public void Release()
    {
        if (_pooled)
        {
            ArrayPool<byte>.Shared.Return(_array!);
        }
    }
}
