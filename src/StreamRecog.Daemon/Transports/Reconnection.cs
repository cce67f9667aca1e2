using Polly;
using Polly.Retry;

namespace StreamRecog.Daemon.Transports;

/// <summary>The one retry policy: for as long as it takes, with exponential back-off and jitter.</summary>
internal static class Reconnection
{
    /// <summary>The pause before calling back a peer that hung up, so that one which accepts and closes is not hammered.</summary>
    public static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(5);

    /// <summary>Retries on <typeparamref name="TError"/>, and marks the source or sink as unhealthy meanwhile.</summary>
    public static ResiliencePipeline On<TError>(TransportContext context)
        where TError : Exception =>
        On<TError>(context.Time, _ => true, LongestDelay, error => context.Health.Report(error.Message));

    public static ResiliencePipeline On<TError>(
        TimeProvider time, Func<TError, bool> isPassing, TimeSpan longestDelay, Action<Exception> onRetry)
        where TError : Exception =>
        new ResiliencePipelineBuilder { TimeProvider = time }
            .AddRetry(new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder().Handle(isPassing),
                MaxRetryAttempts = int.MaxValue,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                Delay = FirstDelay,
                MaxDelay = longestDelay,
                OnRetry = attempt =>
                {
                    onRetry(attempt.Outcome.Exception!);
                    return default;
                },
            })
            .Build();
}
