using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>Asks the brokers where the partitions end. That gives the consumer's lag, its health, and each partition's clock.</summary>
internal sealed class PartitionWatcher(IAdminClient admin, ConcurrentDictionary<TopicPartition, PartitionStreams> partitions, TransportContext context)
{
    private static readonly TimeSpan RequestTime = TimeSpan.FromSeconds(2);

    public async Task<Dictionary<TopicPartition, long>> EndsAsync(IEnumerable<TopicPartition> asked)
    {
        var result = await admin.ListOffsetsAsync(
            asked.Select(partition => new TopicPartitionOffsetSpec { TopicPartition = partition, OffsetSpec = OffsetSpec.Latest() }),
            new() { RequestTimeout = RequestTime, IsolationLevel = IsolationLevel.ReadCommitted });
        return result.ResultInfos.Select(info => info.TopicPartitionOffsetError).ToDictionary(end => end.TopicPartition, end => end.Offset.Value);
    }

    public async Task RunAsync(CancellationToken closing)
    {
        var interval = TimeSpan.FromSeconds(Math.Min(1, context.Settings.IdleTime.TotalSeconds / 4));
        while (true)
        {
            await Task.Delay(interval, context.Time, closing);
            if (partitions.Values is { Count: > 0 } held)
            {
                await AskAsync(held).WaitAsync(closing);
            }
        }
    }

    private async Task AskAsync(ICollection<PartitionStreams> held)
    {
        var asked = context.Time.GetTimestamp();
        try
        {
            var ends = await EndsAsync(held.Select(streams => streams.Partition));
            foreach (var streams in held)
            {
                var key = (streams.Partition.Topic, streams.Partition.Partition.Value);
                streams.Clock.NoteEnd(asked, ends[streams.Partition]);
                if (streams.Next >= 0 && context.Process.ConsumerLag.TryGetValue(key, out var before))
                {
                    context.Process.ConsumerLag.TryUpdate(key, Math.Max(0, ends[streams.Partition] - streams.Next), before);
                }
            }

            context.Health.ReportHealthy();
        }
        catch (KafkaException error)
        {
            context.Health.Report(error.Error.Reason);
            foreach (var streams in held)
            {
                streams.Clock.NoteOutage();
            }
        }
    }
}
