using StreamRecog.Algebra;
using StreamRecog.Recognition;
using StreamRecog.Standards;

namespace StreamRecog.Stages.ReedSolomon.Search;

/// <summary>The plan by which Reed-Solomon codes and their interleavers are searched for, the cheap and common ones first.</summary>
internal sealed class ReedSolomonRecogniser(SearchOptions options) : IRecogniser
{
    private const int Most = RootScan.MostWords;

    private static readonly int[] Small = [3, 4, 5];
    private static readonly int[] Large = [6, 7, 8];

    // A link that a glance finds should not wait for the catalogue to be read.
    private readonly Lazy<SymbolInterleavers> _layouts = new(() => new SymbolInterleavers(options));

    private enum Lengths
    {
        Full,
        Any,
        AnyInverted,
    }

    public IEnumerable<string> Coverage
    {
        get
        {
            string interleaved = Layouts.Small is [] ? "" : ", or on up to 5 bits under a convolutional symbol interleaver";
            yield return options.Effort == Effort.Quick
                ? $"Reed-Solomon codes of full length on symbols of 3 to 8 bits, to depth {CodeFit.MostDepth}{interleaved}"
                : $"Reed-Solomon codes on symbols of 3 to 8 bits, shortened too, to depth {CodeFit.MostDepth}{interleaved}";
            if (Layouts.Standard is not [])
            {
                yield return "byte interleavers of " + string.Join(" and ", Layouts.Standard.Select(each => $"{each.Branches} × {each.Delay}"));
            }
        }
    }

    private static Alphabet[] CommonBytes => [.. WellKnownReedSolomon.Entries.Select(entry => entry.Code.Alphabet).Distinct()];

    private SymbolInterleavers Layouts => _layouts.Value;

    private Layout[] Uninterleaved => [.. Layouts.Plain, .. Layouts.Woven];

    public IEnumerable<SearchStep> Steps(SearchDepth depth) =>
        StepsOf(depth).Select(step => step with { Run = context => step.Run(context with { Window = context.Window.ForLongWords }) });

    private SearchStep[] StepsOf(SearchDepth depth) => (depth, options.Effort) switch
    {
        (SearchDepth.Glance, _) => [],
        (SearchDepth.Probe, _) => ProbeSteps(),
        (_, Effort.Quick) => QuickSurvey(),
        (_, Effort.Normal) => [.. QuickSurvey(), .. NormalSurvey()],
        _ => [.. QuickSurvey(), .. NormalSurvey(), .. DeepSurvey()],
    };

    // A symbol sent from its other end is an element of the field with the mirrored polynomial, so bit order needs no search.
    private static Alphabet[] AlphabetsOf(int bits) =>
    [
        .. GaloisField.PrimitivePolynomials(bits).Select(polynomial => Alphabet.Of(polynomial)),
        .. bits == 8 ? [Alphabet.Of(Alphabet.CcsdsPolynomial, dualBasis: true)] : (Alphabet[])[],
    ];

    private static Sweep SweepOf(Alphabet[] alphabets, Layout[] layouts, Lengths lengths, int words)
    {
        var field = alphabets[0].Field;
        IntRange range = new(lengths == Lengths.Full ? field.Order : field.Bits + 2, field.Order);
        return new Sweep(alphabets, layouts, range, words, lengths == Lengths.AnyInverted);
    }

    private static SearchStep Blind(int cost, int[] sizes, Layout[] layouts, Lengths lengths, int words) =>
        Blind(cost, () => sizes.Select(bits => SweepOf(AlphabetsOf(bits), layouts, lengths, words)));

    private static SearchStep Blind(int cost, Func<IEnumerable<Sweep>> sweeps) =>
        new(cost, context => CodeFit.Follow(context, sweeps().SelectMany(sweep => sweep.Run(context))));

    // Short codes are also binary block codes, so they are looked for as early as those are.
    private SearchStep[] ProbeSteps() =>
    [
        Blind(3, Small, Layouts.Plain, Lengths.Any, 32),
        Blind(4, [3], Layouts.Small, Lengths.Full, 24),
    ];

    private SearchStep[] QuickSurvey() =>
    [
        Blind(3, Small, Uninterleaved, Lengths.Any, 64),
        Blind(8, Large, Layouts.Plain, Lengths.Full, 15),
        Blind(12, [3, 4], Layouts.Small, Lengths.Full, 64),
        Blind(15, [5], Layouts.Small, Lengths.Full, 8),
        Known(25, entry => entry.Depth == 1 && !entry.Layout.IsInterleaved) with { OnlyForNoise = true },
        Known(25, entry => entry.Layout.IsInterleaved && entry.Period < 1 << 13),
        Known(301, entry => entry.Depth > 1 || entry.Period >= 1 << 13),
        Blind(303, Large, Layouts.Woven, Lengths.Full, 12),
    ];

    private SearchStep[] NormalSurvey() =>
    [
        Blind(4, Small, Layouts.Plain, Lengths.AnyInverted, 64),
        Blind(35, [6, 7], Layouts.Plain, Lengths.Any, 10),
        Blind(302, [8], Layouts.Plain, Lengths.Any, 14),
        Blind(330, Small, Layouts.Small, Lengths.Any, 24),
        Blind(1010, [3, 4], [.. Uninterleaved, .. Layouts.Small], Lengths.Full, Most),
        Blind(1015, [5, 6, 7], Layouts.Plain, Lengths.Any, 48),
        Blind(1020, Large, Layouts.Plain, Lengths.Full, 96),
        Blind(1030, Large, Layouts.Plain, Lengths.AnyInverted, 10),
        Blind(1040, [6, 7], Layouts.Woven, Lengths.Any, 8),
        Blind(1050, () => [SweepOf(CommonBytes, Layouts.Woven, Lengths.Any, 8)]),
        Blind(1060, () => Layouts.Standard.Select(layout => new Sweep(AlphabetsOf(8), [layout], FittingLengths(layout), 6))),
        Blind(1070, Large, Layouts.Named, Lengths.Any, 15),
        WithoutCleanWords(2050, bitsALook: 1 << 18),
    ];

    private SearchStep[] DeepSurvey() =>
    [
        Blind(2100, Small, [.. Uninterleaved, .. Layouts.Small], Lengths.Any, Most),
        Blind(2200, Small, [.. Layouts.Woven, .. Layouts.Small], Lengths.AnyInverted, 64),
        Blind(2300, Large, Layouts.Woven, Lengths.Full, 128),
        Blind(2400, Large, Layouts.Woven, Lengths.Any, 16),
        Blind(2500, Large, Layouts.Woven, Lengths.AnyInverted, 16),
        Blind(3000, Large, Layouts.Plain, Lengths.Any, 128),
        WithoutCleanWords(4500, bitsALook: 1 << 15),
        new(5500, ShortenedKnown),
        Blind(15_000, [8], Layouts.Standard, Lengths.Any, 15),
        Blind(16_000, () => [SweepOf(CommonBytes, Layouts.Standard, Lengths.AnyInverted, 15)]),
        Blind(17_000, Large, Layouts.Named, Lengths.AnyInverted, 15),
    ];

    // An interleaver is made for words of about B·M symbols.
    private static IntRange FittingLengths(Layout layout) => new((layout.Branches * layout.Delay) - 1, layout.Branches * layout.Delay);

    private SearchStep Known(int cost, Func<WellKnownWords, bool> chosen) => new(cost, context => context
        .Map([.. WellKnownReedSolomon.Entries.Where(entry => Layouts.Allows(entry.Layout) && chosen(entry))],
            entry => CodeFit.Known(context.Window, entry.Code, entry.Layout))
        .OfType<Sighting>());

    // A look takes about half a second, so they are rationed by the bits that a search covers.
    private SearchStep WithoutCleanWords(int cost, int bitsALook) =>
        new(cost, context => Layouts.Plain is [] ? [] : NoisyWordScan.Run(context, AlphabetsOf(8), looks: context.Window.Length / bitsALook));

    private IEnumerable<Sighting> ShortenedKnown(SearchContext context)
    {
        ReedSolomonCode[] codes =
        [
            .. WellKnownReedSolomon.Entries.Where(entry => entry.Depth == 1 && Layouts.Plain is not [])
                .Select(entry => entry.Code.Resized(255, 1))
                .Distinct()
                .SelectMany(code => new IntRange(code.Parity + 1, 254).Values.Select(n => code.Resized(n, 1))),
        ];
        return context.Map(codes, code => CodeFit.Known(context.Window, code, Layout.Plain)).OfType<Sighting>();
    }
}
