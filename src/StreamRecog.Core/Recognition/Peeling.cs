using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Chains.Receiving;
using StreamRecog.Checks;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Framing;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Stages.Scrambling.Search;

namespace StreamRecog.Recognition;

/// <summary>
/// One search for the layers inside a link: it undoes a layer, searches what that gives, and goes on while it finds more.
/// A pure function of what it holds, so it can run on any thread.
/// </summary>
/// <param name="Current">The layers so far. The outermost is taken as it is, and the others are kept while they hold.</param>
/// <param name="Start">The input position of the window.</param>
/// <param name="Values">The window.</param>
/// <param name="Hints">Whole chains whose layers are tried first.</param>
/// <param name="Blind">The bounds of the blind search; null if the hints were told and nothing else may be found.</param>
internal sealed record Peeling(Layer Current, long Start, sbyte[] Values, IReadOnlyList<Link> Hints, SearchOptions? Blind)
{
    /// <summary>The cost of the costliest step that every link is given, however short.</summary>
    public const int Cheap = 60;

    private const int MostBlindBits = 1 << 19;

    // In standard deviations. The layer has been verified before, so this only has to tell it from a wrong alignment.
    private const double StillHolds = 4;

    // For each unit of its redundancy. At this a convolutional code leaves many words of 2,000 bits without an error.
    private const double EasyErrorRate = 0.03;

    /// <summary>The cost of the costliest blind step; 0 for none.</summary>
    public int MostCost { get; init; }

    /// <summary>Whether the search goes no further than the hints and the catalogue's sync words.</summary>
    public bool OnlyKnownFrames { get; init; }

    /// <summary>Whether no longer window will follow.</summary>
    public bool IsLastChance { get; init; }

    /// <summary>Whether the current layers are only being checked, so that one without a code is not searched for anew.</summary>
    public bool IsReview { get; init; }

    /// <summary>The chains in which a full search has found nothing more.</summary>
    public IReadOnlyList<Chain> Settled { get; init; } = [];

    /// <summary>The channel bits in which all of these layers, the outermost first, can show.</summary>
    public static long BitsToShow(IEnumerable<Chain> layers) =>
        (long)layers.Reverse().Aggregate(0.0, (inside, layer) => (inside / layer.Rate) + WindowSearch.BitsToAlign(layer));

    /// <summary>
    /// Whether nothing is looked for inside these layers. Frames with a code of their own may lie anywhere, so their payload
    /// is no stream that could be searched.
    /// </summary>
    public static bool IsFinal(Layer layers, SearchOptions options) =>
        layers.All[^1].Link.Chain.Frames?.Code is not null || options.Catalogue.Match(layers.Flatten().Link.Chain) is { IsComplete: true };

    /// <summary>The layers that the window shows.</summary>
    public Layer Run(ParallelOptions parallelism)
    {
        var (layers, start, values) = (Current with { Inner = null }, Start, Values);
        while (MayGoOn(layers))
        {
            parallelism.CancellationToken.ThrowIfCancellationRequested();
            (start, values) = GridReceiver.PayloadOf(layers.All[^1].Link, start, values);
            if (Next(layers, new SearchWindow(start, values), parallelism) is not { } next || !layers.Around(next).MakesAChain)
            {
                break;
            }

            layers = layers.Around(next);
        }

        return layers;
    }

    /// <summary>Whether every current layer shows in the window. Finding that is far cheaper than a <see cref="Run"/>.</summary>
    public bool AllShow()
    {
        var (start, values) = (Start, Values);
        for (var layer = Current; layer.Inner is { } inner; layer = inner)
        {
            (start, values) = GridReceiver.PayloadOf(layer.Link, start, values);
            if (!Shows(inner, new Stretch(start, values)))
            {
                return false;
            }
        }

        return true;
    }

    private static Layer? LayerOf(Sighting? sighting, SearchWindow window) =>
        sighting is not null && (sighting.Link.Chain.Frames is not null || Covers(sighting, window))
            ? new Layer(sighting.Link, sighting.Log10FalseAlarm)
            : null;

    // A layer on a grid that holds in only a small part of the payload is some of the user's data. Repeats count here.
    private static bool Covers(Sighting sighting, SearchWindow window)
    {
        var cells = new LinkView(sighting.Link).Score(window.Start, window.Values).Cells;
        return cells.Sum(cell => (double)cell.Evidence) >= sighting.Level.Mean * cells.Length / 4;
    }

    // A short window is quicker, and has fewer repeats, whose erasure leaves holes in the words behind an interleaver.
    private static Layer? Align(SearchWindow window, IEnumerable<Chain> layers)
    {
        Chain[] all = [.. layers.Distinct()];
        return (from layer in all
                let least = 2 * WindowSearch.BitsToAlign(layer)
                from tail in new[] { window.Tail(least), window.Tail(Math.Max(MostBlindBits, least)) }.Distinct()
                select LayerOf(Verifier.Align(tail, layer, 2 * all.Length), window)).FirstOrDefault(layer => layer is not null);
    }

    private static bool Holds(Layer layer, SearchWindow window) =>
        4 * window.FreshCount < window.Length || Shows(layer, new Stretch(window.Start, window.Values));

    private static bool Shows(Layer layer, Stretch payload) =>
        layer.Log10FalseAlarm == 0 || !layer.Link.Chain.IsObservable
        || (layer.Link.Chain.Frames is not null && layer.Inner is null
            ? FrameVerifier.Verify(payload, layer.Link.Chain, 0) is not null
            : LinkView.EvidenceOf(new LinkView(layer.Link).Score(payload.Start, payload.Values).Cells) > StillHolds);

    private static bool Begins(Chain chain, IEnumerable<Layer> layers) =>
        layers.Index().All(each => each.Item.Link.Chain.Equals(chain.Layers.ElementAtOrDefault(each.Index)));

    private bool MayGoOn(Layer layers) => Blind is null
        ? Hints.Any(hint => hint.Chain.Layers.Count > layers.All.Count && Begins(hint.Chain, layers.All))
        : !IsFinal(layers, Blind);

    private Layer? Next(Layer layers, SearchWindow window, ParallelOptions parallelism)
    {
        var outside = layers.All;
        var current = Current.All.ElementAtOrDefault(outside.Count);
        bool unchanged = outside.Select(layer => layer.Link).SequenceEqual(Current.All.Take(outside.Count).Select(layer => layer.Link));
        if (unchanged && current is not null && (IsReview || current.Link.Chain.HasCode) && Holds(current, window))
        {
            return current with { Inner = null };
        }

        return Blind is null ? Told(outside, window) : Search(layers, window, Blind, parallelism);
    }

    private Layer? Search(Layer layers, SearchWindow window, SearchOptions options, ParallelOptions parallelism)
    {
        var innermost = layers.All[^1].Link.Chain;
        var earlier = Hints.Select(hint => hint.Chain.Layers.ElementAtOrDefault(layers.All.Count)).OfType<Chain>().ToLookup(layer => layer.HasCode);

        // Frames are left to the blind search, which weighs their variants against one another.
        var usual = options.Catalogue.Continuations(innermost).Select(each => each.Next).Where(layer => layer.IsObservable && layer.Frames is null);
        if (Align(window, earlier[true].Concat(MostCost > 0 && !OnlyKnownFrames ? usual : [])) is { } hinted)
        {
            return hinted;
        }

        bool worthIt = MostCost > 0 && !Settled.Contains(layers.Flatten().Link.Chain);
        return (worthIt ? SearchBlind(layers, window.Tail(MostBlindBits), options, parallelism) : null) ?? Align(window, earlier[false]);
    }

    private Layer? SearchBlind(Layer layers, SearchWindow tail, SearchOptions options, ParallelOptions parallelism)
    {
        var search = new WindowSearch(SearchDepth.Survey, tail.Start, tail.Values, [], options, BothBitOrders: false)
        {
            OwnSteps = OnlyKnownFrames
                ? Recognisers.ForBursts(options)
                : Recognisers.ForPayload(options, layers.Flatten().Link.Chain, isClean: layers.Inner is null && LeavesFewErrors(layers.Link)),
            MostCost = MostCost,
            IsLastChance = IsLastChance,
        };
        return LayerOf(search.Run(tail, parallelism), tail);
    }

    private bool LeavesFewErrors(Link link) =>
        link.Chain.Stages[0] is ConvolutionalCode && new LinkView(link).ErrorRate(Start, Values) < EasyErrorRate * (1 - link.Chain.Rate);

    private Layer? Told(IReadOnlyList<Layer> outside, SearchWindow window)
    {
        Link[] told = [.. Hints.Where(hint => hint.Chain.Layers.Count > outside.Count && Begins(hint.Chain, outside))];
        var layer = told[0].Chain.Layers[outside.Count];
        if (Align(window, told.Select(hint => hint.Chain.Layers[outside.Count])) is { } aligned)
        {
            return aligned;
        }

        // A free-running sequence stands elsewhere in every recording.
        if (layer.Stages is [AdditiveScrambler { RunsFreely: true } scrambler]
            && LayerOf(ScramblerRecogniser.Additive(window, scrambler.Taps), window) is { } refitted)
        {
            return refitted;
        }

        // What has nothing to be aligned by is taken as told, and so are frames, which will be found when they come.
        bool needsNoAlignment = !layer.IsObservable || (layer.Frames is not null && told[0].Chain.Layers.Count == outside.Count + 1);
        long offset = outside.Aggregate((long)told[0].Offset, (position, outer) => outer.PayloadPositionAt(position));
        return needsNoAlignment && (told.Length == 1 || IsLastChance) ? new Layer(new Link(layer, Integers.Mod(offset, layer.Period)), 0) : null;
    }
}
