using StreamRecog.Published;
using StreamRecog.Recognition;

namespace StreamRecog.Tracking;

/// <summary>A costly search with its own copy of the bits, for a host to run beside the tracker.</summary>
public sealed class SearchJob
{
    private readonly WindowSearch _search;

    internal SearchJob(WindowSearch search) => _search = search;

    /// <summary>How much it tries.</summary>
    public SearchDepth Depth => _search.Depth;

    /// <summary>The first input bit that it looks at.</summary>
    public long Start => _search.Start;

    /// <summary>The input bit after the last.</summary>
    public long End => _search.Start + _search.Values.Length;

    /// <summary>Searches, on this thread and on up to <paramref name="threads"/> in all.</summary>
    public SearchOutcome Run(int threads = 1, CancellationToken cancellation = default)
    {
        var parallelism = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        var sighting = _search.Run(parallelism);
        return new SearchOutcome(sighting) { Period = sighting is null ? _search.FindPeriod(parallelism) : null };
    }
}

/// <summary>The result of a <see cref="SearchJob"/>, for <see cref="StreamTracker.Accept"/>.</summary>
public sealed class SearchOutcome
{
    internal SearchOutcome(Sighting? sighting) => Sighting = sighting;

    /// <summary>Whether it found a link.</summary>
    public bool Found => Sighting is not null;

    internal Sighting? Sighting { get; }

    internal PeriodFinding? Period { get; init; }
}
