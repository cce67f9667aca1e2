using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Recognition;
using StreamRecog.Stages.Scrambling;

namespace StreamRecog.Stages.Framing.Search;

/// <summary>Finds sync words, well known ones anywhere and unknown ones at a period, and then what their frames hold.</summary>
internal sealed class FrameRecogniser(SearchOptions options) : IRecogniser
{
    // With fewer frames, a column of data can pass for part of the word, and a code or scrambler may not show yet.
    private const int AmpleFrames = 48;
    private const int FewestFrames = 20;
    private const int FewestIrregular = 4;
    private const int LongestPeriod = 1 << 14;

    // A code's stream can have steady bits too, so most codes get their turn before frames without one are believed.
    private const int SettledWithoutCode = 345;
    private const int SettledIfWellKnown = 30;

    private readonly Lazy<KnownFrames> _known = new(() => new KnownFrames(options.Catalogue));

    public IEnumerable<string> Coverage =>
    [
        $"sync words of {WordColumns.ShortestWord} to {WordColumns.LongestWord} bits at a period of up to {LongestPeriod}, and those of the catalogue at any spacing",
    ];

    /// <summary>The cheap step that finds a single burst.</summary>
    public SearchStep KnownWords => new(3, FindKnownWords);

    public SearchStep PeriodicWords => new(12, context => FindPeriodic(context, []));

    private KnownFrames Known => _known.Value;

    public IEnumerable<SearchStep> Steps(SearchDepth depth) => depth switch
    {
        SearchDepth.Glance => [],
        SearchDepth.Probe => [KnownWords],
        _ => [KnownWords, PeriodicWords, new(55, context => FindPeriodic(context, [new DifferentialCoding()]))],
    };

    private static List<(int Start, bool Inverted)> Hits(sbyte[] values, Pattern word, double surprise)
    {
        List<(int, bool)> hits = [];
        Span<sbyte> balances = stackalloc sbyte[4096];
        int least = word.LeastBalance(surprise);
        for (int at = 0, count; (count = Math.Min(balances.Length, values.Length - word.Extent + 1 - at)) > 0; at += count)
        {
            word.Correlate(values.AsSpan(at), balances[..count]);
            for (int from = 0; balances[from..count].IndexOfAnyExceptInRange((sbyte)(1 - least), (sbyte)(least - 1)) is >= 0 and int skipped; from += skipped + 1)
            {
                hits.Add((at + from + skipped, balances[from + skipped] < 0));
            }
        }

        return hits;
    }

    // On a noisy channel few words are close enough to be hits, so those lie a multiple of the frame's length apart.
    private static int Shortest(int spacing, sbyte[] values, SyncWord sync, List<(int Start, bool Inverted)> hits)
    {
        const int MostParts = 64, HitsTried = 16;
        bool Recurs(int distance) => hits.Take(HitsTried).Where(hit => hit.Start + distance + sync.Pattern.Extent <= values.Length)
            .Select(hit => sync.Pattern.Match(values.AsSpan(hit.Start + distance)).Balance * (hit.Inverted ? -1 : 1))
            .DefaultIfEmpty().Average() > 0.55 * sync.Word.Length;

        return Enumerable.Range(2, MostParts).Reverse().Where(parts => spacing % parts == 0).Select(parts => spacing / parts)
            .FirstOrDefault(distance => distance >= sync.Word.Length + WordPeriods.Shortest && Recurs(distance), spacing);
    }

    private static sbyte[][] Cut(sbyte[] values, IEnumerable<(int Start, bool Inverted)> hits, int wordBits, int dataBits) =>
    [
        .. hits.Where(hit => hit.Start + wordBits + dataBits <= values.Length).Take(sbyte.MaxValue).Select(hit =>
        {
            sbyte[] frame = values[(hit.Start + wordBits)..][..dataBits];
            SoftArithmetic.Invert(hit.Inverted ? frame : default(Span<sbyte>));
            return frame;
        }),
    ];

    private static Sighting? Verify(SearchContext context, IEnumerable<Stage> stages, double log10Chains)
    {
        var (window, chain) = (context.Window, new Chain(stages));
        var sighting = chain.Frames is null
            ? Verifier.Align(window, chain, 1)
            : FrameVerifier.Verify(new Stretch(window.Start, window.Values), chain, log10Chains);
        sighting = sighting is null || chain.Frames is not null ? sighting : sighting with { Log10Hypotheses = sighting.Log10Hypotheses + log10Chains };
        if (sighting is not { Log10FalseAlarm: <= FalseAlarm.Log10Limit })
        {
            return null;
        }

        bool ample = sighting.To - sighting.From >= AmpleFrames * (long)chain.Period || window.Length >= 1 << 18;
        return chain.Stages[0].IsCode ? sighting : sighting with { SettledAtCost = SettledWithoutCode, IsPremature = !ample };
    }

    private IEnumerable<Sighting> FindKnownWords(SearchContext context)
    {
        foreach (var plainFilters in Known.Filters)
        {
            sbyte[] values = plainFilters.Length == 0 ? context.Window.Values : FeedbackStage.Undone(plainFilters, context.Window.Values);
            foreach (var sync in Known.Words)
            {
                if (Hits(values, sync.Pattern, Math.Min(Framer.Sure, sync.Pattern.Surprise(sync.Word.Length))) is not [_, ..] hits)
                {
                    continue;
                }

                // Differential coding hides the channel's polarity, so an inverted word means that zeros make the changes.
                var filters = plainFilters is [DifferentialCoding, ..] && 2 * hits.Count(hit => hit.Inverted) > hits.Count
                    ? [new DifferentialCoding(inverted: true), .. plainFilters[1..]]
                    : plainFilters;
                var sightings = Contents(values, sync, hits).Select(frame => Verify(context, [.. frame, .. filters], 2));
                if (sightings.FirstOrDefault(each => each is not null) is { } found)
                {
                    yield return found with { SettledAtCost = Math.Min(found.SettledAtCost, SettledIfWellKnown) };
                }
            }
        }
    }

    // The stages of a frame up to its word, the best explanation first.
    private IEnumerable<IEnumerable<Stage>> Contents(sbyte[] values, SyncWord sync, List<(int Start, bool Inverted)> hits)
    {
        int[] gaps = [.. hits.Zip(hits.Skip(1), (a, b) => b.Start - a.Start).Where(spacing => spacing <= 1 << 20)
            .CountBy(spacing => spacing).SelectMany(alike => Enumerable.Repeat(Shortest(alike.Key, values, sync, hits) - sync.Word.Length, alike.Value))
            .Where(gap => gap >= WordPeriods.Shortest)];
        int regular = gaps.CountBy(gap => gap).Where(gap => gap.Value >= Math.Min(2, gaps.Length)).Select(gap => gap.Key).DefaultIfEmpty().Min();
        if (sync.Stride == 1 && regular > 0 && new FrameCodeSearch(Cut(values, hits, sync.Word.Length, regular), Known.Randomisers).Filling() is { } filling)
        {
            yield return [.. filling, sync.Before(regular)];
        }

        // Bursts have gaps between them, and the window may end soon after the only one.
        int room = gaps.Append(FrameCodeSearch.LongestFrame).Append(values.Length - hits[0].Start - sync.Word.Length).Min();
        if (sync.Stride == 1 && new FrameCodeSearch(Cut(values, hits, sync.Word.Length, room), Known.Randomisers).OfAnyLength() is { } coded)
        {
            yield return [.. coded, sync.Before(coded[0].Cycle.Given)];
        }

        foreach (var frame in Known.CodedFrames(sync))
        {
            yield return frame.Stages;
        }

        // A few gaps may be short by a slip, and any may be long by a pause.
        if (sync.Stride == 1 && gaps.Length >= FewestIrregular - 1)
        {
            int dataBits = Math.Min(regular > 0 ? regular : int.MaxValue, gaps.Order().ElementAt(gaps.Length / 8));
            yield return Uncoded(Cut(values, hits, sync.Word.Length, dataBits), sync.Before(dataBits));
        }
    }

    private Stage[] Uncoded(sbyte[][] frames, SyncWord sync) =>
        FrameScramblerSearch.Find(frames, Known.Randomisers) is { } scrambler ? [scrambler, sync] : [sync];

    private IEnumerable<Sighting> FindPeriodic(SearchContext context, FeedbackStage[] filters)
    {
        var window = context.Window.ForLongWords;
        sbyte[] values = FeedbackStage.Undone(filters, window.Fresh);
        int longest = Math.Min(LongestPeriod, window.Length / (context.IsLastChance || window.Length >= 1 << 18 ? FewestFrames : AmpleFrames));
        sbyte[] hard = filters.Length == 0 ? window.Hard : Checks.SearchWindow.Decide(values, out _);
        foreach (int period in longest < WordPeriods.Shortest ? [] : WordPeriods.Of(hard, values, longest))
        {
            // A word that is steady as received stays so when it is differenced.
            if (WordColumns.Read(values, period) is not var (read, start) || (filters.Length > 0 && WordColumns.AreSteady(window.Fresh, period)))
            {
                continue;
            }

            var (sync, shift, inverted) = Known.Within(read) ?? (read, 0, false);
            int first = Integers.Mod(start + shift, period);
            var frames = Cut(
                values, Enumerable.Range(0, window.Length / period).Select(frame => (first + (frame * period), inverted)), sync.Word.Length, sync.DataBits);
            Stage[] content = new FrameCodeSearch(frames, Known.Randomisers).Filling() is { } coded ? [.. coded, sync] : Uncoded(frames, sync);
            if (Verify(context, [.. content, .. filters], (sync.Word.Length * Math.Log10(2)) + Math.Log10(LongestPeriod * 128.0)) is { } sighting)
            {
                return [sighting];
            }
        }

        return [];
    }
}
