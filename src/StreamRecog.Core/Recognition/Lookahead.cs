namespace StreamRecog.Recognition;

/// <summary>
/// Takes a search's steps in turn, and begins each while the one before it still runs. Every step has parts that keep only one
/// core busy, and the next step fills those gaps. Steps are pure, so one that turns out not to be needed is simply cancelled.
/// </summary>
internal sealed class Lookahead(ParallelOptions parallelism, Func<SearchStep, ParallelOptions, List<Sighting>> run) : IDisposable
{
    private CancellationTokenSource? _unneeded;
    private SearchStep? _begun;
    private Task<List<Sighting>>? _result;

    // Two steps at once would take more threads than a caller allows who keeps some cores for other work.
    private bool HasAllCores => parallelism.MaxDegreeOfParallelism >= Math.Max(2, Environment.ProcessorCount);

    /// <summary>The result of a step. <paramref name="next"/> is the one that will probably follow.</summary>
    public List<Sighting> Take(SearchStep step, SearchStep? next)
    {
        var result = ReferenceEquals(_begun, step) ? _result : null;
        if (next is not null && HasAllCores)
        {
            _unneeded ??= CancellationTokenSource.CreateLinkedTokenSource(parallelism.CancellationToken);
            var own = new ParallelOptions { MaxDegreeOfParallelism = parallelism.MaxDegreeOfParallelism, CancellationToken = _unneeded.Token };
            (_begun, _result) = (next, Task.Run(() => run(next, own), own.CancellationToken));
        }

        return result is null ? run(step, parallelism) : result.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _unneeded?.Cancel();
        _unneeded?.Dispose();
    }
}
