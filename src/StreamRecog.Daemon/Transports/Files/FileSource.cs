using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Streams;

namespace StreamRecog.Daemon.Transports.Files;

/// <summary>Reads a file, a named pipe or standard input to its end.</summary>
internal sealed class FileSource(InputSettings input, TransportContext context) : SingleStreamSource(input, context)
{
    // Opening or reading a pipe blocks and cannot be cancelled.
    protected override Task ReadAsync(StreamFeed feed, CancellationToken stopping) => OnOwnThread(() => Read(feed, stopping), stopping);

    private void Read(StreamFeed feed, CancellationToken stopping)
    {
        try
        {
            using var file = Endpoint.IsStandardStream
                ? Console.OpenStandardInput()
                : new FileStream(Endpoint.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            Context.Health.ReportHealthy();
            var buffer = new byte[ReadSize];
            var empty = true;
            while (file.Read(buffer) is > 0 and var count)
            {
                empty = false;
                feed.WriteAsync(buffer.AsMemory(0, count), stopping).AsTask().GetAwaiter().GetResult();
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
