using System.Buffers;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Queues;
using StreamRecog.Daemon.Streams;
using StreamRecog.Formats;

namespace StreamRecog.Daemon.Transports.Files;

/// <summary>Reads a file, a named pipe or standard input to its end.</summary>
internal sealed class FileSource(InputSettings input, TransportContext context) : SingleStreamSource(input, context)
{
    // Each read wakes two threads, which shows beside a fast decoder.
    private const int ReadSize = 1 << 20;

    private readonly BitFormat _format = context.Settings.RuleFor(input.Stream)?.Format ?? input.Format;

    // Opening or reading a pipe blocks and cannot be cancelled.
    protected override Task ReadAsync(StreamFeed feed, CancellationToken stopping) => OnOwnThread(() => Read(feed, stopping), stopping);

    private Stream Open(string path)
    {
        var file = Endpoint.IsStandardStream
            ? Console.OpenStandardInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        Context.Health.ReportHealthy();
        return file;
    }

    private void Read(StreamFeed feed, CancellationToken stopping)
    {
        try
        {
            using var file = new SavedRecording(Endpoint.Path, _format, Open);
            var buffer = ArrayPool<byte>.Shared.Rent(ReadSize);
            var empty = true;
            while (file.Read(buffer) is > 0 and var count)
            {
                // A full buffer is handed over without a copy. A pipe's few bytes would each hold a whole one.
                var isHandedOver = count == buffer.Length && Context.Settings.IsFinite;
                var writing = isHandedOver ? feed.WriteAsync(Payload.Adopt(buffer, count), stopping) : feed.WriteAsync(buffer.AsMemory(0, count), stopping);
                writing.AsTask().GetAwaiter().GetResult();
                (buffer, empty) = (isHandedOver ? ArrayPool<byte>.Shared.Rent(ReadSize) : buffer, false);
            }

            if (empty)
            {
                throw new InvalidInputException($"The input '{Endpoint}' is empty; give it a demodulator's bits.");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot read '{Endpoint}': {error.Message} Check the path and its permissions.", error);
        }
    }
}
