using StreamRecog.Chains;
using StreamRecog.Detection;
using StreamRecog.Features;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;
using static StreamRecog.Detection.SearchTier;
using static StreamRecog.Recognition.Prior;
using static StreamRecog.Recognition.SearchScopes;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>The plan by which convolutional codes and their interleavers are searched for, the cheap and common ones first.</summary>
internal sealed class ConvolutionalRecogniser : IRecogniser, IBurstRecogniser
{
    // A check of 14 bits covers K = 7 at rate 1/2. One of 18 covers K = 9 there, and K = 12 at rates 1/3 and 1/4.
    private const int ShortSpan = 14;
    private const int LongSpan = WideCheckScan.Transformed;
    private const int FirstLook = WindowSearch.AcquisitionBits;
    private const int Whole = int.MaxValue;

    // Codes of rate 1/4 bear the most noise. Where their first check needs a scan by phases, the others need more bits than this.
    private const int LongWindow = 1 << 18;

    private const string Small = " under small interleavers";
    private const string Rotated = " under small interleavers, in any QPSK rotation";
    private const string Medium = " under medium interleavers";
    private const string Large = " under large interleavers";
    private const string Narrow = " under narrow block interleavers";
    private const string Formulas = " under the interleavers of modems";

    private readonly SearchOptions _options;
    private readonly Effort _effort;
    private readonly InterleaverSpace _space;
    private readonly CodeFinder _finder;
    private readonly FormulaSearch _formulas;

    public ConvolutionalRecogniser(SearchOptions options)
    {
        (_options, _effort) = (options, options.Effort);
        _space = new InterleaverSpace(options);
        _finder = new CodeFinder(options, _space);
        _formulas = new FormulaSearch(options, _finder);
        string lengths = options.RangeOf(ConvolutionalFamily.ConstraintLength) is { } range ? $", with constraint length {range}" : "";
        string codes = _effort == Effort.Quick
            ? "convolutional codes of rate 1/2 to K = 9 and of rates 1/3 and 1/4 to K = 12, and the standard punctured codes"
            : "convolutional codes of rate 1/2 to K = 15, of lower rates to K = 12, and punctured to rate 7/8, in any QPSK rotation";
        string permutations = $"any permutation of up to {PermutationSearch.LongestPeriod(Patience)} bits, under short codes of rate 1/2";
        Coverage = _space.Coverage.Prepend(codes + lengths).Concat(_formulas.Coverage).Concat(_space.HasAnyPermutation ? [permutations] : []);
    }

    public IEnumerable<string> Coverage { get; }

    private int Patience => _effort == Effort.Deep ? 16 : 1;

    private static ConvolutionalCode[] Common => WellKnownCodes.Common;

    private static IEnumerable<ConvolutionalCode> RareCodes => WellKnownCodes.All.Skip(Common.Length);

    public IEnumerable<SearchTask> Tasks =>
    [
        .. _finder.Told is [var told] ? TasksFor(told) : [],
        .. QuickTasks,
        .. NormalTasks.Select(task => task with { Effort = Effort.Normal }),
        .. DeepTasks.Select(task => task with { Effort = Effort.Deep }),
    ];

    // A decoder leaves so few errors that a probe's share of tests shows a convolutional code in what it gives.
    private SearchTask[] QuickTasks =>
    [
        Task("standard", Acquisition, Instant, 1, Usual, context => KnownPlain(context, FirstLook, Common, bar: 4.5)),
        Task("standard", Probe | Decoded, Instant, 1, Usual, context => KnownPlain(context, Whole, Common, bar: 4)),
        Task("well-known", Survey | Unscrambled, Instant, 1, Usual, context => KnownPlain(context, Whole, WellKnownCodes.All, bar: 2.5)),
        Task("short", Acquisition, Instant, 2, Usual, context => Short(context, _space.Plain, LongSpan, FirstLook)),
        Task("short", Probe | Decoded, Instant, 2, Usual, context => Short(context, _space.Plain, LongSpan, 8 * FirstLook)),
        Task("short", Survey | Unscrambled, Instant, 2, Usual, context => Short(context, _space.Plain, LongSpan, 1 << 16)),
        Task("standard", Probe | Decoded, Instant, 5, Usual, context =>
            _finder.Known(context, FirstLook, Common, _space.Small, _ => FirstLook / 4, bar: 5.5), Small),
        Task("standard", Survey | Unscrambled, Cheap, 20, Usual, context => Known(context, Common, _space.Small, 1 << 13, bar: 3), Small),
        Task("very short", Probe, Cheap, 30, Usual, context => Short(context, _space.Small, _effort == Effort.Deep ? LongSpan : ShortSpan, FirstLook), Small),
        Task("very short", Survey, Cheap, 30, Usual, context => Short(context, _space.Small, ShortSpan, FirstLook), Small),
        Task("short", Acquisition, Moderate, 200, Occasional, context =>
            Short(context, _space.Small, LongSpan, FirstLook), Small) with { OnlyToContest = true },
        Task("short", Probe, Moderate, 200, Occasional, context => Short(context, _space.Small, LongSpan, 2 * FirstLook), Small) with { OnlyToContest = true },
        Task("short", Survey, Moderate, 200, Occasional, context => Short(context, _space.Small, LongSpan, 1 << 14), Small),
        Task("rival", _effort == Effort.Normal ? Probe | Survey : Probe, Thorough, 700, Rare, Contest, Large) with { OnlyToContest = true },
    ];

    private SearchTask[] NormalTasks =>
    [
        Task("faint", Survey, Cheap, 15, Occasional, context => Plain(context, PlainCheckScan.Faint, [2, 3, 4])),
        Task("rare punctured", Survey, Cheap, 20, Occasional, context => Known(context, RarePunctured, _space.Small, 1 << 11, bar: 4), Small),
        Task("standard", Survey, Thorough, 40, Occasional, _formulas.Catalogued, " under the catalogue's interleavers"),
        Task("standard K = 7", Survey, Thorough, 50, Occasional, _formulas.Usual, " under small interleavers of modems"),
        Task("long or punctured", Survey, Moderate, 70, Occasional, context =>
            Wide(context, _space.Plain, [2, 3, 4, 5, 6, 7, 8, 10, 14], memory: 16, rows: 32_000, everyWidth: true)),
        Task("short", Survey, Thorough, 80, Occasional, context => AtStrides(context, 1 << 14), " at a stride"),
        Task("standard", Survey, Thorough, 60, Occasional, context => Known(context, Common, _space.RotatedSmall, 1 << 12, bar: 4), Rotated),
        Task("very short", Survey, Thorough, 110, Occasional, context => Short(context, _space.Medium, ShortSpan, FirstLook), Medium),
        Task("standard K = 7", Survey, Thorough, 280, Occasional, context =>
            Known(context, Common.Where(code => code.ConstraintLength == 7 && code.Puncture is null), _space.Large, 1 << 9, bar: 4), Large),
        Task("high-rate", Survey, Costly, 100, Occasional, context => Plain(context, PlainCheckScan.InCleanRuns, [5, 6, 7, 8]), " in clean runs"),
        Task("faint", Survey, Costly, 670, Occasional, context =>
            context.Window.Length > 1 << 14 ? Short(context, _space.Small, LongSpan, 1 << 16) : [], Small),
        Task("short", Survey, Exhaustive, 300, Occasional, context => Short(context, _space.Medium, LongSpan, FirstLook), Medium),
        Task("punctured", Survey, Exhaustive, 460, Occasional, context => Wide(context, _space.Small, [3, 4], memory: 7, rows: 3000), Small),
        Task("very short", Survey, Exhaustive, 240, Rare, context => Short(context, _space.NarrowBlocks, ShortSpan, FirstLook), Narrow),
        Task("standard", Survey, Exhaustive, 1100, Occasional, context => _formulas.Standard(context, 1), Formulas),
        Task("short", Survey, Exhaustive, 2500, Rare, context => _formulas.Any(context, 1), Formulas),
        Task("well-known", Survey, Exhaustive, 580, Rare, KnownHelices, " under large helical interleavers"),
        Task("faint rate-1/4", Survey, Exhaustive, 1500, Rare, context =>
            context.Window.Length > LongWindow ? Wide(context, _space.Small, [4], memory: 4, rows: 32_000) : [], Small),
        Task("short", Survey, Exhaustive, 1500, Rare, context =>
            _space.HasAnyPermutation ? _finder.Permuted(context, Patience) : [], " under any permutation"),
    ];

    private SearchTask[] DeepTasks =>
    [
        Task("high-rate", Survey, Exhaustive, 3000, Rare, context =>
            Wide(context, SmallForney, [5, 6, 7, 8], memory: 7, rows: 8000), " under small Forney interleavers"),
        Task("very faint", Survey, Exhaustive, 4000, Rare, context => Short(context, _space.Small, LongSpan, 1 << 19), Small),
        Task("faint", Survey, Exhaustive, 5000, Rare, context => AtStrides(context, 1 << 18), " at a stride"),
        Task("short", Survey, Exhaustive, 6000, Rare, context => Short(context, _space.RotatedSmall, LongSpan, 1 << 15), Rotated),
        Task("short", Survey, Exhaustive, 6500, Rare, context => Short(context, _space.NarrowBlocks, LongSpan, 4 * FirstLook), Narrow),
        Task("rare punctured", Survey, Exhaustive, 7000, Rare, context => Known(context, RarePunctured, _space.Large, 1 << 9, bar: 4.5), Large),
        Task("faint standard", Survey, Exhaustive, 8000, Rare, context => Known(context, Common, [.. _space.Small, .. _space.Large], 1 << 13, bar: 3), Large),
        Task("more standard", Survey, Exhaustive, 11_000, Rare, context => _formulas.Standard(context, 4), Formulas),
        Task("more short", Survey, Exhaustive, 12_000, Rare, context => _formulas.Any(context, 3), Formulas),
        Task("long", Survey, Exhaustive, 50_000, Rare, context => Wide(context, _space.Small, [2], memory: 15, rows: 32_000), Small),
        Task("high-rate", Survey, Exhaustive, 60_000, Rare, context => Wide(context, _space.Small, [3, 4, 5, 6, 7, 8], memory: 7, rows: 16_000), Small),
    ];

    private static IEnumerable<ConvolutionalCode> RarePunctured => RareCodes.Where(code => code.Puncture is not null);

    private IEnumerable<Reordering> SmallForney => _space.Small.Where(each => each.Interleaver is ConvolutionalInterleaver);

    public Candidate? Refine(Link layer, SearchWindow window, SearchTier budget) =>
        CodeRefiner.Refine(layer, window, budget == SearchTier.None ? null : payload => EvidenceOfStageIn(payload, budget));

    public BurstCode? CodeIn(IReadOnlyList<sbyte[]> bursts, IReadOnlyList<int> starts, ParallelOptions parallelism) => new BurstCodeSearch(context =>
        KnownPlain(context, Whole, WellKnownCodes.All, bar: 4) is [_, ..] known ? known : Short(context, _space.Plain, LongSpan, 1 << 14))
        .Run(bursts, starts, parallelism);

    // By chance a word passes so many tests of some common code at most once in 500. The bits at its edges may be the data's.
    public bool CouldSend(string bits) => Common.Any(code => code.Cycle == (1, 2) && Enumerable.Range(0, 2).Any(phase =>
    {
        const int MinTests = 15, EdgeTests = 2;
        int[] taps = code.Checks.Lightest.Taps;
        int tests = Math.Max(0, (bits.Length - phase - taps[^1] + 1) / 2);
        int odd = Enumerable.Range(0, tests).Count(test => taps.Count(tap => bits[phase + (2 * test) + tap] == '1') % 2 == 1);
        return Math.Min(odd, tests - odd) <= Math.Min(EdgeTests, (tests - MinTests) / 4.0);
    }));

    private static SearchTask Task(string codes, SearchScopes scopes, SearchTier tier, int cost, double prior, Func<SearchContext, List<Candidate>> run,
        string where = "") =>
        new($"{codes} convolutional codes{where}", scopes, tier, cost, prior, run);

    // Enough tests to stand 6.5 deviations above noise at an error rate of 3%, within bounds.
    private static int TestsFor(int weight) => (int)Math.Clamp(42 / Math.Pow(0.94, 2 * weight), 64, 256);

    // A QPSK rotation of an unpunctured code with an even count of outputs is just another such code.
    private static IEnumerable<ConvolutionalCode> ChangedByRotation(ConvolutionalCode[] codes) =>
        codes.Where(code => code.Puncture is not null || code.Generators.Count % 2 == 1);

    // One known check is cheap to try, so these come early in their tiers.
    private SearchTask[] TasksFor(ConvolutionalCode told) =>
    [
        Task("given", Probe | AnyLayer, Instant, 1, Usual, context => KnownPlain(context, Whole, [told], bar: 2.5)),
        Task("given", Probe | AnyLayer, Instant, 1, Usual, context => Known(context, [told], _space.Small, 1 << 13, bar: 3), Small),
        Task("given", AnyLayer, Cheap, 1, Usual, context => Known(context, [told], _space.RotatedSmall, 1 << 12, bar: 4), Rotated),
        Task("given", AnyLayer, Moderate, 1, Usual, context =>
            Known(context, [told], [.. _space.Large, .. _space.NarrowBlocks, .. _space.Helices], 1 << 11, bar: 4), Large),
        Task("given", AnyLayer, Thorough, 1, Usual, context => _formulas.Told(context, told, _effort == Effort.Deep ? 4 : 1), Formulas),
    ];

    private double EvidenceOfStageIn(sbyte[] payload, SearchTier budget)
    {
        var search = new WindowSearch(SearchDepth.Survey, 0, payload, [], _options, BothBitOrders: false)
        {
            Queue = new(Decoded, budget) { Layer = 1 },
            IsPayload = true,
            IsLastChance = true,
        };
        return search.Run(new ParallelOptions { MaxDegreeOfParallelism = 1 }) is { Link.Chain: { HasCode: true } or { Frames: not null } } found
            ? -found.Log10FalseAlarm
            : 0;
    }

    private List<Candidate> Contest(SearchContext context) =>
        Short(context, _space.Medium, ShortSpan, FirstLook) is [_, ..] found ? found : KnownHelices(context);

    private List<Candidate> AtStrides(SearchContext context, int rows) => _finder.Blind(context, ShortCheckScan.AtStrides(context, _space, LongSpan, rows));

    private List<Candidate> Known(SearchContext context, IEnumerable<ConvolutionalCode> codes, Reordering[] reorderings, int tests, double bar) =>
        _finder.Known(context, Whole, codes, reorderings, _ => tests, bar);

    private List<Candidate> KnownHelices(SearchContext context) =>
        _finder.Known(context, Whole, Common.Concat(RareCodes.Where(code => code.Puncture is null)), _space.Helices, TestsFor, bar: 4.5);

    private List<Candidate> KnownPlain(SearchContext context, int bits, ConvolutionalCode[] codes, double bar) =>
    [
        .. _finder.Known(context, bits, codes, _space.Plain, _ => 1 << 20, bar),
        .. _finder.Known(context, bits, ChangedByRotation(codes), _space.RotatedPlain, _ => 1 << 20, bar),
    ];

    private List<Candidate> Plain(SearchContext context, Func<SearchContext, int[], IEnumerable<Lead>> scan, int[] periods) =>
        _space.Plain is [] ? [] : _finder.Blind(context, scan(context, periods));

    private List<Candidate> Short(SearchContext context, IEnumerable<Reordering> reorderings, int span, int rows) =>
        _finder.Blind(context, ShortCheckScan.Behind(context, reorderings, span, rows));

    private List<Candidate> Wide(SearchContext context, IEnumerable<Reordering> reorderings, int[] periods, int memory, int rows, bool everyWidth = false) =>
        _finder.Blind(context, WideCheckScan.Behind(context, reorderings, periods, memory, rows, everyWidth));
}
