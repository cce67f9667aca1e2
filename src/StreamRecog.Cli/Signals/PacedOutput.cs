using System.Buffers;
using StreamRecog.Bits;
using StreamRecog.Cli.Files;
using StreamRecog.Daemon;
using StreamRecog.Formats;

namespace StreamRecog.Cli.Signals;

/// <summary>Where <c>generate</c> sends its bits: a file or one of the daemon's transports, at a bit rate if one is set.</summary>
internal sealed class PacedOutput : IAsyncDisposable
{
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly BitWriter _writer;
    private readonly Pacer? _pacer;
    private readonly OutputFile? _file;
    private readonly BitOutput? _transport;
    private readonly CancellationToken _stopping;
    private readonly bool _isCleanS8;

    public PacedOutput(GenerateJob job, Terminal terminal, CancellationToken stopping)
    {
        (_writer, _stopping) = (new BitWriter(job.Format), stopping);
        _isCleanS8 = job is { Format: BitFormat.S8, ErrorRate: 0 };
        _pacer = job.BitsPerSecond is { } rate ? new Pacer(rate, TimeProvider.System) : null;
        if (BitOutput.IsUri(job.Output))
        {
            NativeBuild.Refuse("transports");
            _transport = new BitOutput(job.Output, job.Stream, job.Format, stopping);
        }
        else
        {
            _file = new OutputFile(job.Output, terminal);
        }
    }

    public long BitsSent { get; private set; }

    /// <summary>Sends the bits and removes them from the buffer.</summary>
    public async Task TakeAsync(SoftBuffer bits)
    {
        // At any lower level a reader could not tell these bytes from u8.
        if (_isCleanS8)
        {
            bits.Span.Replace(Soft.One, sbyte.MaxValue);
            bits.Span.Replace(Soft.Zero, (sbyte)-sbyte.MaxValue);
        }

        while (bits.Length > 0)
        {
            var count = Math.Min(bits.Length, _pacer?.BitsAtOnce ?? int.MaxValue);
            await (_pacer?.WaitAsync(count, _stopping) ?? Task.CompletedTask);
            _writer.Write(bits.Span[..count], _bytes);
            bits.Discard(count);
            BitsSent += count;
            await DeliverAsync();
        }
    }

    public async Task FinishAsync()
    {
        _writer.Flush(_bytes);
        await DeliverAsync();
        _file?.Complete(isWhole: true);
    }

    public ValueTask DisposeAsync()
    {
        if (_stopping.IsCancellationRequested)
        {
            _file?.Complete(isWhole: false);
        }

        _file?.Dispose();
        return _transport?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private async Task DeliverAsync()
    {
        _stopping.ThrowIfCancellationRequested();
        _file?.Write(_bytes.WrittenSpan);
        await (_transport?.WriteAsync(_bytes.WrittenMemory, _stopping) ?? ValueTask.CompletedTask);
        _bytes.ResetWrittenCount();
    }
}
