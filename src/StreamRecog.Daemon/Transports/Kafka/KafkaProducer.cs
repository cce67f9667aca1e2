using Confluent.Kafka;
using Polly;

namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>
/// A producer that never gives a record up. While the brokers are away its queue fills and writers wait; a record that a broker
/// refuses for good stops the daemon, since going on would commit past output that was lost.
/// </summary>
internal sealed class KafkaProducer : IAsyncDisposable
{
    private readonly TransportContext _context;
    private readonly IProducer<byte[]?, byte[]?> _producer;
    private readonly ResiliencePipeline _whileFull;
    private readonly Receipts _all = new();

    public KafkaProducer(string brokers, TransportContext context)
    {
        _context = context;
        _producer = KafkaProperties.Build(new ProducerBuilder<byte[]?, byte[]?>(KafkaProperties.ForProducer(brokers, context.Settings.Kafka))
            .SetLogHandler((_, line) => KafkaErrors.Log(line, context))
            .SetErrorHandler((_, error) => KafkaErrors.Report(error, context))
            .Build);
        _whileFull = Reconnection.On<KafkaException>(
            context.Time, error => error.Error.Code == ErrorCode.Local_QueueFull, TimeSpan.FromMilliseconds(200), _ => { });
    }

    public Handle Handle => _producer.Handle;

    /// <summary>Returns once the record is queued.</summary>
    /// <param name="target">The topic, and the partition or <see cref="Partition.Any"/>.</param>
    /// <param name="message">The record.</param>
    /// <param name="receipts">Learns of the acknowledgement. Without it nothing depends on the record, and a refusal is only counted.</param>
    /// <param name="cancellation">Ends the wait for room in the queue.</param>
    public async ValueTask SendAsync(
        TopicPartition target, Message<byte[]?, byte[]?> message, Receipts? receipts, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var size = message.Value?.Length ?? 0;
        _all.Expect();
        receipts?.Expect();
        _context.Process.AddQueuedOutput(size);
        try
        {
            await _whileFull.ExecuteAsync(
                _ =>
                {
                    _producer.Produce(
                        target, message, report => Settle(report.Error.IsError ? Refusal(target, report.Error, receipts) : null));
                    return default;
                },
                cancellation);
        }
        catch (KafkaException error)
        {
            Settle(Refusal(target, error.Error, receipts));
        }
        catch (OperationCanceledException error)
        {
            Settle(error);
            throw;
        }

        void Settle(Exception? failure)
        {
            _context.Process.AddQueuedOutput(-size);
            receipts?.Settle(failure);
            _all.Settle();
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await _all.WaitAsync(_context.Shutdown.Abandoned);
        }
        finally
        {
            await Task.Run(_producer.Dispose);
        }
    }

    private InvalidInputException Refusal(TopicPartition target, Error error, Receipts? receipts)
    {
        var failure = new InvalidInputException(
            $"Kafka refused a record for '{target.Topic}': {error.Reason}. Check that the topic exists, its size limit and this client's rights.");
        _context.Process.CountDeliveryFailure();
        if (receipts is null)
        {
            _context.Health.Warn(failure.Message);
        }
        else
        {
            _context.Shutdown.Fail(failure);
        }

        return failure;
    }
}
