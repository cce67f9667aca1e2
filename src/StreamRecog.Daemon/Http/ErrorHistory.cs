using System.Runtime.CompilerServices;
using StreamRecog.Daemon.Status;
using StreamRecog.Daemon.Telemetry;

namespace StreamRecog.Daemon.Http;

/// <summary>Each stream's error rate over the last ten minutes, so that the live page has a curve as soon as it is opened.</summary>
internal sealed class ErrorHistory
{
    public const int Length = 300;

    public static readonly TimeSpan Step = TimeSpan.FromSeconds(2);

    // Weak keys: a stream that is gone takes its samples with it.
    private readonly ConditionalWeakTable<StreamStatus, Queue<float>> _samples = [];
    private readonly Lock _gate = new();

    public void Add(StreamView[] streams)
    {
        lock (_gate)
        {
            foreach (var stream in streams)
            {
                var samples = _samples.GetOrCreateValue(stream.Status);
                if (samples.Count == Length)
                {
                    samples.Dequeue();
                }

                samples.Enqueue((float)(stream.ErrorRate ?? double.NaN));
            }
        }
    }

    /// <summary>Oldest first, and null where the stream was not locked.</summary>
    public double?[] Of(StreamStatus stream)
    {
        lock (_gate)
        {
            return [.. _samples.GetOrCreateValue(stream).Select(double? (sample) => float.IsNaN(sample) ? null : Math.Round(sample, 6))];
        }
    }
}
