using System.Buffers;

namespace StreamRecog.Daemon.Queues;

/// <summary>Bytes on their way through a queue. Whoever takes them out calls <see cref="Release"/> once.</summary>
internal readonly struct Payload
{
    private readonly byte[]? _array;
    private readonly int _start;
    private readonly bool _pooled;

    private Payload(byte[]? array, int length, bool pooled, int start = 0) => (_array, _start, Length, _pooled) = (array, start, length, pooled);

    public int Length { get; }

    public ReadOnlyMemory<byte> Memory => _array.AsMemory(_start, Length);

    public static Payload Wrap(byte[]? bytes) => new(bytes, bytes?.Length ?? 0, pooled: false);

    public static Payload Copy(ReadOnlySpan<byte> bytes)
    {
        var array = ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(array);
        return new(array, bytes.Length, pooled: true);
    }

    /// <summary>Takes over an array of the shared pool.</summary>
    public static Payload Adopt(byte[] rented, int length) => new(rented, length, pooled: true);

    /// <summary>A view, which lasts as long as this payload and is not released itself.</summary>
    public Payload Slice(int start, int length) => new(_array, length, pooled: false, _start + start);

    public void Release()
    {
        if (_pooled)
        {
            ArrayPool<byte>.Shared.Return(_array!);
        }
    }
}
