using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Convolutional.Search;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Standards;

namespace StreamRecog.Recognition;

/// <summary>What bounds a blind search.</summary>
public sealed record SearchOptions
{
    /// <summary>The name in <see cref="Interleavers"/> that stands for a link without an interleaver.</summary>
    public const string NoInterleaver = "none";

    internal const string ConstraintLength = "constraintLength";

    private const int GreatestBound = 4096;

    /// <summary>The values that <see cref="Interleavers"/> may hold.</summary>
    public static IReadOnlyList<string> InterleaverNames { get; } = [NoInterleaver, .. InterleaverFamily.All.Select(family => family.Name)];

    /// <summary>The keys that <see cref="Ranges"/> may hold.</summary>
    public static IReadOnlyList<string> RangeNames { get; } =
        [ConstraintLength, .. InterleaverFamily.All.SelectMany(family => family.Parameters).Select(each => each.Name).Distinct()];

    /// <summary>How the search looks for redundancy.</summary>
    public SearchMethod Method { get; init; } = SearchMethod.Auto;

    /// <summary>How far the search goes.</summary>
    public Effort Effort { get; init; } = Effort.Normal;

    /// <summary>The only interleaver types to try, out of <see cref="InterleaverNames"/>. Empty means all.</summary>
    public IReadOnlyCollection<string> Interleavers { get; init; } = [];

    /// <summary>The values to try for a stage's field, in place of those that the effort implies.</summary>
    public IReadOnlyDictionary<string, IntRange> Ranges { get; init; } = new Dictionary<string, IntRange>();

    /// <summary>The standards that are tried early and that results are named after.</summary>
    public Catalogue Catalogue { get; init; } = Catalogue.BuiltIn;

    /// <summary>Every mistake in the options, each as one line with its remedy.</summary>
    public IReadOnlyList<string> Validate()
    {
        List<string> mistakes =
        [
            .. Interleavers.Where(name => !InterleaverNames.Any(known => Names(name, known)))
                .Select(name => $"The interleaver type \"{name}\" is unknown; use {string.Join(", ", InterleaverNames)}."),
            .. Ranges.Keys.Where(name => !RangeNames.Contains(name, StringComparer.OrdinalIgnoreCase))
                .Select(name => $"No range can be set for \"{name}\"; use {string.Join(", ", RangeNames)}."),
            .. Ranges.Where(range => range.Value.Min < 1 || range.Value.Min > range.Value.Max || range.Value.Max > GreatestBound)
                .Select(range => $"The range of {range.Key} is {range.Value}; it must lie within 1..{GreatestBound}."),
        ];
        var findable = new IntRange(CodeSolver.Shortest, ConvolutionalCode.MaxConstraintLength);
        if (RangeOf(ConstraintLength) is { } lengths && (lengths.Max < findable.Min || lengths.Min > findable.Max))
        {
            mistakes.Add($"The range of {ConstraintLength} is {lengths}; codes are found at {findable}.");
        }

        return mistakes.Count > 0 || Ranges.Count == 0 ? mistakes : [.. InterleaverSpace.Excesses(this)];
    }

    /// <summary>What a search with these options tries, as phrases for the user.</summary>
    public IReadOnlyList<string> Coverage() => [.. Recognisers.For(this).SelectMany(recogniser => recogniser.Coverage)];

    internal bool Allows(string interleaver) => Interleavers.Count == 0 || Interleavers.Any(name => Names(name, interleaver));

    internal IntRange? RangeOf(string name) => Ranges.Count == 0 ? null : Ranges
        .Where(range => range.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
        .Select(range => (IntRange?)range.Value)
        .FirstOrDefault();

    private static bool Names(string given, string interleaver) =>
        given.Equals(interleaver, StringComparison.OrdinalIgnoreCase) || given.Equals($"{interleaver}-interleaver", StringComparison.OrdinalIgnoreCase);
}
