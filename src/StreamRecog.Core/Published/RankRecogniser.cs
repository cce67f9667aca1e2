using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Convolutional.Search;
using StreamRecog.Stages.Interleaving;
using PeriodCompletion = StreamRecog.Stages.Block.Search.PeriodCompletion;

namespace StreamRecog.Published;

/// <summary>
/// The published methods for binary codes, in the papers' order: ζ from the dependent widths, the interleaver from the zero-mean
/// ratio, and a parity check from the split transform; or, for a block code, ζ from the count of dependent rows. The common
/// steps then solve for the code and verify the chain.
/// </summary>
internal sealed class RankRecogniser : IRecogniser
{
    private const int LargeCost = 750;
    private const int MostPeriods = 3;
    private const int BitsBehindFront = 1 << 17;
    private const int RowSetsForACheck = 2048;
    private const int FindsCompared = 4;

    // Sums of one or two bits show only bias and correlation.
    private const int LightestCheck = 3;

    // De-interleavings this close to the best may be the same link written another way, or better but for chance.
    private const double RivalShare = 0.7;

    private static readonly (int Cost, int RowSets)[] Scans = [(20, 32), (200, 512), (2000, 4096), (30_000, 65_536)];

    private readonly SearchOptions _options;
    private readonly InterleaverSpace _space;
    private readonly CodeFinder _finder;

    public RankRecogniser(SearchOptions options)
    {
        _options = options;
        _space = new InterleaverSpace(options);
        _finder = new CodeFinder(options, _space);
    }

    public IEnumerable<string> Coverage =>
    [
        $"by Gaussian elimination, convolutional, punctured and binary block codes, alone or interleaved, with a period of up to {WidthScan.Widest}",
    ];

    private int MostUnknowns => _options.Effort switch { Effort.Quick => 24, Effort.Normal => 28, _ => 36 };

    public IEnumerable<SearchStep> Steps(SearchDepth depth)
    {
        // Each period of one search, and whether the large interleavers have been tried with it.
        var periods = new Dictionary<(SearchWindow Window, int Period), bool>();
        return Scans.Take(depth != SearchDepth.Survey ? 0 : _options.Effort switch { Effort.Quick => 2, Effort.Normal => 3, _ => 4 })
            .SelectMany(scan => new SearchStep[]
            {
                new(scan.Cost, context => ScanAndExplain(context, scan.Cost, scan.RowSets, periods)),
                new(scan.Cost + LargeCost, context => UnderLargeInterleavers(context, periods)),
            });
    }

    private List<Sighting> ScanAndExplain(SearchContext context, int cost, int rowSets, Dictionary<(SearchWindow, int), bool> followed)
    {
        // Periods that led nowhere are not followed again. Nor are those of plain data, whose widths disagree; a code over such
        // data still has one period.
        var scan = new WidthScan(context.Tail(WidthScan.UsefulBits), rowSets);
        int[] periods = [.. scan.Gaps.Take(MostPeriods)
            .Where(period => (scan.Period is not null || !scan.IsPlainAt(period)) && followed.TryAdd((context.Window, period), false))];
        var found = Convolutional(context, periods, () => [.. _space.Plain, .. _space.Small]);
        if (found.Count == 0 && periods.Length > 0)
        {
            return Block(context, scan).ConvertAll(sighting => sighting with { SettledAtCost = cost });
        }

        // A large interleaver can hide in a code whose outputs are delayed, which the common steps mark as never settled.
        return found.ConvertAll(sighting => sighting with { SettledAtCost = sighting.SettledAtCost == int.MaxValue ? cost + LargeCost : cost });
    }

    private List<Sighting> UnderLargeInterleavers(SearchContext context, Dictionary<(SearchWindow Window, int Period), bool> followed)
    {
        int[] periods = [.. followed.Where(each => each.Key.Window == context.Window && !each.Value).Select(each => each.Key.Period)];
        Array.ForEach(periods, period => followed[(context.Window, period)] = true);
        return Convolutional(context, periods, () => _space.Large).ConvertAll(sighting => sighting with { SettledAtCost = 0 });
    }

    private List<Sighting> Block(SearchContext context, WidthScan scan) => DependentRowCount.Periods(scan.Bits, scan.Gaps).Take(1)
        .SelectMany(period => PeriodCompletion.FromPeriod(context, period, _options)).ToList();

    private List<Sighting> Convolutional(SearchContext context, int[] periods, Func<Front[]> fronts) => periods
        .Select(period => Follow(context, InterleaverSearch.Best(context, fronts(), period), period))
        .FirstOrDefault(found => found.Count > 0) ?? [];

    private List<Sighting> Follow(SearchContext context, Deinterleaving[] best, int period) =>
    [
        .. from each in best
           where each.ZeroSurplus >= RivalShare * best[0].ZeroSurplus || each.Front == Front.None
           let lead = LeadBehind(context, each, period, isBest: each == best[0])
           where lead is not null
           from sighting in _finder.Blind(context, [lead])
           select sighting,
    ];

    // Behind the right interleaver the gap between dependent widths falls to the code's n, as in Algorithms 3 and 5.
    private Lead? LeadBehind(SearchContext context, Deinterleaving deinterleaving, int period, bool isBest)
    {
        var bits = deinterleaving.Apply(context.Window, BitsBehindFront);
        int narrowest = InterleaverSearch.WidthFor(period);

        // Structure in the payload adds checks that hold less often than the code's, so the least gap is taken.
        var (lightest, outputs) = Enumerable.Range(0, 1 + (narrowest / period)).Select(more => narrowest + (more * period))
            .Where(width => RowSet.Fits(bits.Length, width))
            .SelectMany(width => new DataMatrix(bits, width).Dependent(WidthScan.RowSetsAt(width, RowSetsForACheck)))
            .Take(FindsCompared)
            .SelectMany(each => each.Found.Where(dependency => dependency.Weight >= LightestCheck))
            .Select(dependency => (Dependency: dependency, Gap: Dependency.Gap(bits, [dependency])))
            .Where(each => each.Gap is >= 2 and <= InterleaverSearch.MostOutputs)
            .OrderBy(each => (each.Gap, -Math.Round(each.Dependency.Reliability, 2), each.Dependency.Weight))
            .FirstOrDefault();
        if (lightest is null)
        {
            return null;
        }

        // The transform's cost doubles with each unknown. Beyond its reach, the elimination's own check serves.
        int[] taps = lightest.Taps;
        var (check, evidence) = SplitWalsh.Find(context, bits, outputs, taps[^1], isBest ? MostUnknowns : Math.Min(MostUnknowns, 20), lightest.Reliability)
            ?? (Array.ConvertAll(taps, tap => tap - taps[0]), lightest.Evidence);
        return check.Length < LightestCheck ? null
            : new Lead(context.Window, deinterleaving.Front, context.Window.Start + deinterleaving.Phase, check, evidence);
    }
}
