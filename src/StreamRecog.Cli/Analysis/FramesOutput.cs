using System.Buffers;
using StreamRecog.Cli.Files;
using StreamRecog.Daemon;
using StreamRecog.Daemon.Frames;

namespace StreamRecog.Cli.Analysis;

/// <summary>Where a recording's frames go: a file, or one of the daemon's transports.</summary>
internal sealed class FramesOutput : IDisposable
{
    private const int FramesAtOnce = 256;

    private readonly List<FrameRecord> _waiting = [];
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly FrameFormat _format;
    private FrameTransport? _transport;

    public FramesOutput(string target, FrameFormat? format, Terminal terminal, CancellationToken stopping)
    {
        try
        {
            if (target.Contains("://", StringComparison.Ordinal) && BitOutput.IsUri(target))
            {
                NativeBuild.Refuse("transports");
                _transport = new(target, format, stopping);
            }
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"--frames: {error.Message}", error);
        }

        _format = format ?? FrameFormats.OfPath(target);
        File = _transport is null ? new OutputFile(target, terminal, _format.Preamble()) : null;
    }

    public OutputFile? File { get; }

    /// <summary>Whether a reader did not take its frames within seconds of an interruption.</summary>
    public bool HasGivenUp { get; private set; }

    public void Write(FrameRecord frame)
    {
        _waiting.Add(frame);
        if (_waiting.Count >= FramesAtOnce)
        {
            Drain();
        }
    }

    /// <summary>Passes on the frames so far.</summary>
    public void Drain()
    {
        if (File is not null)
        {
            _waiting.ForEach(frame => _format.Write(frame, _bytes));
            File.Write(_bytes.WrittenSpan);
            _bytes.ResetWrittenCount();
        }

        Await(_transport?.WriteAsync(_waiting));
        _waiting.Clear();
    }

    /// <summary>Returns when a transport's reader has got every frame.</summary>
    public void Deliver()
    {
        Drain();
        (var transport, _transport) = (_transport, null);
        Await(transport?.DisposeAsync().AsTask());
    }

    public void Dispose()
    {
        File?.Dispose();
        _transport?.AbandonAsync().GetAwaiter().GetResult();
    }

    // The pass has a thread of its own to block.
    private void Await(Task? sending)
    {
        try
        {
            sending?.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            HasGivenUp = true;
        }
    }
}
