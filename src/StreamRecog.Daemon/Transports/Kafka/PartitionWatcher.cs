using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamRecog.Daemon.Transports.Kafka;

/// <summary>Asks the brokers where the partitions end. That gives the consumer's lag, its health, and each partition's clock.</summary>
internal sealed class PartitionWatcher(IAdminClient admin, ConcurrentDictionary<TopicPartition, PartitionStreams> partitions, TransportContext context)
{
    private static readonly TimeSpan RequestTime = TimeSpan.FromSeconds(2);

    /// <summary>One request a partition, so that a broker which is away affects only its own.</summary>
    public async Task<long> EndAsync(TopicPartition partition)
    {
        try
        {
            var result = await admin.ListOffsetsAsync(
                [new() { TopicPartition = partition, OffsetSpec = OffsetSpec.Latest() }],
                new() { RequestTimeout = RequestTime, IsolationLevel = IsolationLevel.ReadCommitted });
            return result.ResultInfos[0].TopicPartitionOffsetError.Offset;
        }
        catch (ListOffsetsException error) when (error.Result.ResultInfos is [var info])
        {
            throw new KafkaException(info.TopicPartitionOffsetError.Error);
        }
    }

    public async Task RunAsync(CancellationToken closing)
    {
        var interval = TimeSpan.FromSeconds(Math.Min(1, context.Settings.IdleTime.TotalSeconds / 4));
        while (true)
        {
            await Task.Delay(interval, context.Time, closing);
            if (partitions.Values is { Count: > 0 } held)
            {
                var problems = await Task.WhenAll(held.Select(AskAsync)).WaitAsync(closing);
                if (Array.Find(problems, problem => problem is not null) is { } first)
                {
                    context.Health.Report(first);
                }
                else
                {
                    context.Health.ReportHealthy();
                }
            }
        }
    }

    /// <summary>Returns why there was no answer, or null.</summary>
    private async Task<string?> AskAsync(PartitionStreams streams)
    {
        var (asked, key) = (context.Time.GetTimestamp(), (streams.Partition.Topic, streams.Partition.Partition.Value));
        try
        {
            var end = await EndAsync(streams.Partition);
            streams.Clock.NoteEnd(asked, end);
            if (streams.Next >= 0 && context.Process.ConsumerLag.TryGetValue(key, out var before))
            {
                context.Process.ConsumerLag.TryUpdate(key, Math.Max(0, end - streams.Next), before);
            }

            return null;
        }
        catch (KafkaException error)
        {
            streams.Clock.NoteOutage();
            return error.Error.Reason;
        }
    }
}
