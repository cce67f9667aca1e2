using StreamRecog.Recognition;
using StreamRecog.Stages.Mapping;

namespace StreamRecog.Stages.Interleaving;

/// <summary>The interleavers that some options ask for, sorted by how they are searched. Each list is made when first needed.</summary>
internal sealed class InterleaverSpace
{
    // A check of a short code fits several times into a run this long, so a scan of strides finds it without knowing the rest.
    private const int LongRun = 20;

    // A family that explicit ranges narrow to this many alignments is searched as thoroughly as the small ones.
    private const int FewAlignments = 4000;

    private const int MostMembers = 100_000;
    private const int MostAlignments = 4_000_000;
    private const int GreatestBlockSide = 128;
    private const int WidestNarrowBlock = 23;

    private readonly SearchOptions _options;
    private readonly Lazy<Front[]> _small;
    private readonly Lazy<Front[]> _rotated;
    private readonly Lazy<(Front Front, bool UnderAnyCode)[]> _large;

    public InterleaverSpace(SearchOptions options)
    {
        _options = options;
        Plain = options.Allows(SearchOptions.NoInterleaver) ? [Front.None] : [];
        RotatedPlain = Rotate(Plain);
        _small = new(() => [.. Families(options).SelectMany(family => Members(family, small: true))]);
        _rotated = new(() => Rotate(Small));
        _large = new(() => [.. Families(options).SelectMany(family => Members(family, small: false)
            .Select(front => (front, family.IsFew || options.Effort == Effort.Deep)))]);
    }

    /// <summary>No interleaver, if that is allowed.</summary>
    public Front[] Plain { get; }

    public Front[] RotatedPlain { get; }

    public Front[] Small => _small.Value;

    /// <summary>The small ones before a QPSK demodulator that has locked wrongly.</summary>
    public Front[] RotatedSmall => _rotated.Value;

    public Front[] Large => [.. _large.Value.Select(each => each.Front)];

    /// <summary>The large ones that are tried one by one under an unknown code, since their stride does not give them away.</summary>
    public Front[] Medium => [.. _large.Value.Where(each => each.UnderAnyCode && each.Front.Run < LongRun).Select(each => each.Front)];

    /// <summary>
    /// The unlisted block interleavers whose rows are too short for a scan of strides. At a phase that is some rows off, all the
    /// other rows still come out whole, so one phase in each column shows at least half of the checks.
    /// </summary>
    public IEnumerable<Front> NarrowBlocks
    {
        get
        {
            var listed = Small.Concat(Large).Select(front => front.Interleaver).OfType<BlockInterleaver>()
                .Select(block => (block.Rows, block.Columns)).ToHashSet();
            return from rows in BlockSide("rows").Values.TakeWhile(rows => rows <= GreatestBlockSide)
                   from columns in BlockSide("columns").Values.TakeWhile(columns => columns <= WidestNarrowBlock)
                   where rows > 1 && columns > 1 && !listed.Contains((rows, columns))
                   select new Front(new BlockInterleaver(rows, columns)) { PhaseStep = rows };
        }
    }

    /// <summary>Whether interleavers that follow no rule are looked for. Asking for certain types leaves them out.</summary>
    public bool HasAnyPermutation => _options.Interleavers.Count == 0 && _options.Effort != Effort.Quick;

    /// <summary>The large ones that are too many to try under an unknown code.</summary>
    public Front[] Helices => [.. _large.Value.Where(each => !each.UnderAnyCode).Select(each => each.Front)];

    /// <summary>The strides of the others, and of the block interleavers that are too many to list.</summary>
    public int[] Strides => [.. _large.Value.Where(each => each.UnderAnyCode && each.Front.Run >= LongRun).Select(each => each.Front.Stride)
        .Union(BlockSide("rows").Values).Where(stride => stride > 1)];

    public IEnumerable<string> Coverage => Families(_options)
        .Select(family => (family, Ranges: family.Ranges(_options)))
        .Where(each => each.Ranges.All(range => range.Values.Any()))
        .Select(each => $"{each.family.Name} interleavers with "
            + string.Join(", ", each.family.Parameters.Zip(each.Ranges, (parameter, range) => $"{parameter.Name} {range}"))
            + (each.family == InterleaverFamily.Block && _options.Effort != Effort.Quick
                ? $", and under short codes rows {BlockSide("rows")}, columns {BlockSide("columns")}"
                : "")
            + (each.family.IsFew || _options.Effort != Effort.Normal ? "" : " (the larger ones under well-known codes)"));

    /// <summary>Refuses ranges that would take too much memory or time.</summary>
    public static IEnumerable<string> Excesses(SearchOptions options) =>
        from family in Families(options)
        where family != InterleaverFamily.Block && !IsListable(family, options)
        select $"The ranges give too many {family.Name} interleavers; narrow them, or leave that type out.";

    /// <summary>All interleavers in which neighbouring bits come out this far apart.</summary>
    public IEnumerable<Front> WithStride(int stride, int windowLength) => Small.Concat(Large)
        .Where(front => front.Stride == stride && front.Interleaver is not BlockInterleaver)
        .Concat(BlockSide("columns").Values
            .Where(columns => BlockSide("rows").Contains(stride) && (long)stride * columns <= Math.Min(windowLength / 4, Interleaver.MaxPeriod))
            .Select(columns => new Front(new BlockInterleaver(stride, columns))));

    private static IEnumerable<InterleaverFamily> Families(SearchOptions options) => InterleaverFamily.All.Where(family => options.Allows(family.Name));

    private static bool IsListable(InterleaverFamily family, SearchOptions options) =>
        family.Ranges(options).Aggregate(1.0, (count, range) => count * range.Values.Count()) <= MostMembers
        && family.Combinations(options).Sum(values => (long)family.Period(values)) <= MostAlignments;

    private static Front[] Rotate(Front[] fronts) =>
        [.. fronts.SelectMany(front => SymbolMapping.QpskAmbiguities.Select(mapping => new Front(front.Interleaver, mapping)))];

    private static Interleaver? TryCreate(InterleaverFamily family, int[] values)
    {
        try
        {
            return family.Create(values);
        }
        catch (InvalidInputException)
        {
            // It spans more than any window holds, so it could not be found anyway.
            return null;
        }
    }

    private IEnumerable<Front> Members(InterleaverFamily family, bool small)
    {
        bool narrowed = family.Parameters.Any(each => _options.RangeOf(each.Name) is not null), listable = !narrowed || IsListable(family, _options);
        var combinations = family.Combinations(listable ? _options : new SearchOptions());
        bool allSmall = narrowed && combinations.Sum(values => (long)family.Period(values)) <= FewAlignments;
        var ranges = family.Ranges(_options);
        return combinations
            .Where(values => (allSmall || family.IsSmall(values)) == small && ranges.Zip(values).All(pair => pair.First.Contains(pair.Second)))
            .Select(values => TryCreate(family, values))
            .OfType<Interleaver>()
            .Select(interleaver => new Front(interleaver) { PhaseStep = small ? 1 : PhaseStepOfLarge(interleaver) })
            .Where(front => !front.Map.KeepsOrder);
    }

    // The nearest phase then spoils at most one row in eight.
    private int PhaseStepOfLarge(Interleaver interleaver) =>
        interleaver is BlockInterleaver block && _options.Effort != Effort.Deep ? Math.Max(1, block.Rows / 4) : 1;

    private IntRange BlockSide(string name) =>
        _options.Allows(InterleaverFamily.Block.Name) ? _options.RangeOf(name) ?? new IntRange(2, GreatestBlockSide) : new IntRange(1, 0);
}
