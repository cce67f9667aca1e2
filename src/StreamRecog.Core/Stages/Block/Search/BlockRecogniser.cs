using StreamRecog.Recognition;

namespace StreamRecog.Stages.Block.Search;

/// <summary>The plan by which binary block codes and their interleavers are searched for.</summary>
internal sealed class BlockRecogniser(SearchOptions options) : IRecogniser
{
    private const int Longest = CheckPeriod.Longest;
    private const int Rows = PeriodColumns.MostRows;
    private const long Microsecond = 1000;
    private const long Millisecond = 1000 * Microsecond;

    public IEnumerable<string> Coverage =>
    [
        $"binary block codes of up to {WordSearch.LongestWord} bits, alone or under any interleaver with a period of up to {Longest}, "
        + $"and cyclic codes of up to {CyclicScan.LongestWord} bits",
    ];

    public IEnumerable<SearchStep> Steps(SearchDepth depth) => (depth, options.Effort) switch
    {
        (SearchDepth.Glance, _) => [],
        (SearchDepth.Probe, _) => [Scan(4, new(WordSearch.LongestWord, Rows / 4, 20 * Microsecond, 2 * Millisecond, MostLeads: 1))],
        (_, Effort.Quick) => QuickSurvey(),
        (_, Effort.Normal) => [.. QuickSurvey(), .. NormalSurvey()],
        _ => [.. QuickSurvey(), .. NormalSurvey(), Scan(20_000, new(Longest, Rows, 50 * Millisecond, 2000 * Millisecond, MostLeads: 8))],
    };

    private SearchStep[] QuickSurvey() =>
    [
        new(35, context => CyclicScan.Run(context, options)),
        Scan(60, new(Longest, Rows, 150 * Microsecond, 25 * Millisecond, MostLeads: 3)),
    ];

    private SearchStep[] NormalSurvey() =>
    [
        Scan(330, new(Longest, Rows, 1000 * Microsecond, 80 * Millisecond, MostLeads: 3)),
        Scan(1200, new(Longest, Rows, 2500 * Microsecond, 200 * Millisecond, MostLeads: 4)),
    ];

    private SearchStep Scan(int cost, PeriodScan scan) => new(cost, context => scan.Run(context, options));
}
