using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Standards;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>The plan by which convolutional codes and their interleavers are searched for, the cheap and common ones first.</summary>
internal sealed class ConvolutionalRecogniser : IRecogniser
{
    /// <summary>The cost of the step after which the large interleavers have been tried, for a find that needs settling.</summary>
    public const int LargeInterleaversCost = 345;

    // A check of 14 bits covers K = 7 at rate 1/2. One of 18 covers K = 9 there, and K = 12 at rates 1/3 and 1/4.
    private const int ShortSpan = 14;
    private const int LongSpan = WideCheckScan.Transformed;
    private const int Glance = WindowSearch.GlanceBits;
    private const int Whole = int.MaxValue;

    // Codes of rate 1/4 bear the most noise. Where their first check needs a scan by phases, the others need more bits than this.
    private const int LongWindow = 1 << 18;

    private readonly Effort _effort;
    private readonly InterleaverSpace _space;
    private readonly CodeFinder _finder;

    public ConvolutionalRecogniser(SearchOptions options)
    {
        _effort = options.Effort;
        _space = new InterleaverSpace(options);
        _finder = new CodeFinder(options, _space);
        string lengths = options.RangeOf(SearchOptions.ConstraintLength) is { } range ? $", with constraint length {range}" : "";
        string codes = _effort == Effort.Quick
            ? "convolutional codes of rate 1/2 to K = 9 and of rates 1/3 and 1/4 to K = 12, and the standard punctured codes"
            : "convolutional codes of rate 1/2 to K = 15, of lower rates to K = 12, and punctured to rate 7/8, in any QPSK rotation";
        string permutations = $"any permutation of up to {PermutationSearch.LongestPeriod} bits, under short codes of rate 1/2";
        Coverage = _space.Coverage.Prepend(codes + lengths).Concat(_space.HasAnyPermutation ? [permutations] : []);
    }

    public IEnumerable<string> Coverage { get; }

    private static ConvolutionalCode[] Common => WellKnownCodes.Common;

    private static IEnumerable<ConvolutionalCode> Rare => WellKnownCodes.All.Skip(Common.Length);

    public IEnumerable<SearchStep> Steps(SearchDepth depth) => (depth, _effort) switch
    {
        (SearchDepth.Glance, _) => GlanceSteps(),
        (SearchDepth.Probe, _) => [.. ProbeSteps(), Settling()],
        (_, Effort.Quick) => QuickSurvey(),
        (_, Effort.Normal) => [.. QuickSurvey(), .. NormalSurvey(), Settling()],
        _ => [.. QuickSurvey(), .. NormalSurvey(), .. DeepSurvey()],
    };

    // Enough tests to stand 6.5 deviations above noise at an error rate of 3%, within bounds.
    private static int TestsFor(int weight) => (int)Math.Clamp(42 / Math.Pow(0.94, 2 * weight), 64, 256);

    // A QPSK rotation of an unpunctured code with an even count of outputs is just another such code.
    private static IEnumerable<ConvolutionalCode> ChangedByRotation(ConvolutionalCode[] codes) =>
        codes.Where(code => code.Puncture is not null || code.Generators.Count % 2 == 1);

    private SearchStep[] GlanceSteps() =>
    [
        new(1, context => KnownPlain(context, Glance, Common, bar: 4.5)),
        new(2, context => Short(context, _space.Plain, LongSpan, Glance)),
        new(CodeVerifier.SmallInterleaversCost, context => Short(context, _space.Small, LongSpan, Glance), OnlyToSettle: true),
    ];

    private SearchStep[] ProbeSteps() =>
    [
        new(1, context => KnownPlain(context, Whole, Common, bar: 4)),
        new(2, context => Short(context, _space.Plain, LongSpan, 8 * Glance)),
        new(5, context => _finder.Known(context, Glance, Common, _space.Small, _ => Glance / 4, bar: 5.5)),
        new(40, context => Short(context, _space.Small, _effort == Effort.Deep ? LongSpan : ShortSpan, Glance)),
        new(CodeVerifier.SmallInterleaversCost, context => Short(context, _space.Small, LongSpan, 2 * Glance), OnlyToSettle: true),
    ];

    private SearchStep Settling() => new(
        LargeInterleaversCost,
        context => Short(context, _space.Medium, ShortSpan, Glance) is [_, ..] found ? found : KnownHelices(context),
        OnlyToSettle: true);

    private SearchStep[] QuickSurvey() =>
    [
        new(1, context => KnownPlain(context, Whole, WellKnownCodes.All, bar: 2.5)),
        new(2, context => Short(context, _space.Plain, LongSpan, 1 << 16)),
        new(20, context => Known(context, Common, _space.Small, 1 << 13, bar: 3)),
        new(40, context => Short(context, _space.Small, ShortSpan, Glance)),
        new(CodeVerifier.SmallInterleaversCost, context => Short(context, _space.Small, LongSpan, 1 << 14)),
    ];

    private SearchStep[] NormalSurvey() =>
    [
        new(30, context => Plain(context, PlainCheckScan.Faint, [2, 3, 4])),
        new(50, context => Known(context, Rare.Where(code => code.Puncture is not null), _space.Small, 1 << 11, bar: 4)),
        new(200, context => Wide(context, _space.Plain, [2, 3, 4, 5, 6, 7, 8, 10, 14], memory: 16, rows: 32_000, everyWidth: true)),
        new(310, context => _finder.Blind(context, ShortCheckScan.AtStrides(context, _space, LongSpan, 1 << 14))),
        new(320, context => Known(context, Common, _space.RotatedSmall, 1 << 12, bar: 4)),
        new(330, context => Short(context, _space.Medium, ShortSpan, Glance)),
        new(340, context => Known(context, Common.Where(code => code.ConstraintLength == 7 && code.Puncture is null), _space.Large, 1 << 9, bar: 4)),
        new(350, context => Plain(context, PlainCheckScan.InCleanRuns, [5, 6, 7, 8])),
        new(700, context => context.Window.Length > 1 << 14 ? Short(context, _space.Small, LongSpan, 1 << 16) : []),
        new(1100, context => Short(context, _space.Medium, LongSpan, Glance)),
        new(1200, context => Wide(context, _space.Small, [3, 4], memory: 7, rows: 3000)),
        new(1300, context => Short(context, _space.NarrowBlocks, ShortSpan, Glance)),
        new(2000, KnownHelices),
        new(2600, context => context.Window.Length > LongWindow ? Wide(context, _space.Small, [4], memory: 4, rows: 32_000) : []),
        new(2700, context => _space.HasAnyPermutation ? _finder.Permuted(context, patience: _effort == Effort.Deep ? 16 : 1) : []),
    ];

    private SearchStep[] DeepSurvey() =>
    [
        new(3000, context => Wide(context, _space.Small.Where(front => front.Interleaver is ConvolutionalInterleaver), [5, 6, 7, 8], memory: 7, rows: 8000)),
        new(4000, context => Short(context, _space.Small, LongSpan, 1 << 19)),
        new(5000, context => _finder.Blind(context, ShortCheckScan.AtStrides(context, _space, LongSpan, 1 << 18))),
        new(6000, context => Short(context, _space.RotatedSmall, LongSpan, 1 << 15)),
        new(6500, context => Short(context, _space.NarrowBlocks, LongSpan, 4 * Glance)),
        new(7000, context => Known(context, Rare.Where(code => code.Puncture is not null), _space.Large, 1 << 9, bar: 4.5)),
        new(8000, context => Known(context, Common, [.. _space.Small, .. _space.Large], 1 << 13, bar: 3)),
        new(50_000, context => Wide(context, _space.Small, [2], memory: 15, rows: 32_000)),
        new(60_000, context => Wide(context, _space.Small, [3, 4, 5, 6, 7, 8], memory: 7, rows: 16_000)),
    ];

    private List<Sighting> Known(SearchContext context, IEnumerable<ConvolutionalCode> codes, Front[] fronts, int tests, double bar) =>
        _finder.Known(context, Whole, codes, fronts, _ => tests, bar);

    private List<Sighting> KnownHelices(SearchContext context) =>
        _finder.Known(context, Whole, Common.Concat(Rare.Where(code => code.Puncture is null)), _space.Helices, TestsFor, bar: 4.5);

    private List<Sighting> KnownPlain(SearchContext context, int bits, ConvolutionalCode[] codes, double bar) =>
    [
        .. _finder.Known(context, bits, codes, _space.Plain, _ => 1 << 20, bar),
        .. _finder.Known(context, bits, ChangedByRotation(codes), _space.RotatedPlain, _ => 1 << 20, bar),
    ];

    private List<Sighting> Plain(SearchContext context, Func<SearchContext, int[], IEnumerable<Lead>> scan, int[] periods) =>
        _space.Plain is [] ? [] : _finder.Blind(context, scan(context, periods));

    private List<Sighting> Short(SearchContext context, IEnumerable<Front> fronts, int span, int rows) =>
        _finder.Blind(context, ShortCheckScan.Behind(context, fronts, span, rows));

    private List<Sighting> Wide(SearchContext context, IEnumerable<Front> fronts, int[] periods, int memory, int rows, bool everyWidth = false) =>
        _finder.Blind(context, WideCheckScan.Behind(context, fronts, periods, memory, rows, everyWidth));
}
