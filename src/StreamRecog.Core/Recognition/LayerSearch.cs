using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Detection;
using StreamRecog.Features;
using StreamRecog.Stages;

namespace StreamRecog.Recognition;

/// <summary>
/// One search for the layers behind a link: it undoes a layer, searches what that gives, and goes on while it finds more.
/// A pure function of what it holds, so it can run on any thread.
/// </summary>
/// <param name="Current">The layers so far. The innermost is taken as it is, and the others are kept while they hold.</param>
/// <param name="Start">The input position of the window.</param>
/// <param name="Values">The window.</param>
/// <param name="Hints">Whole chains whose layers are tried first.</param>
/// <param name="Blind">The bounds of the blind search; null if the hints were given and nothing else may be found.</param>
internal sealed record LayerSearch(Layer Current, long Start, sbyte[] Values, IReadOnlyList<Link> Hints, SearchOptions? Blind)
{
    private const int MaxBlindBits = 1 << 19;

    // In standard deviations. The layer has been verified before, so this only has to tell it from a wrong alignment.
    private const double StillHolds = 4;

    // At this error rate in a payload, many of its words of 2,000 bits have no error.
    private const double Clean = 7e-4;

    // Shorter messages have no headers.
    private const int ShortestMessage = 64;

    /// <summary>The last tier of blind tasks that is taken.</summary>
    public SearchTier Budget { get; init; }

    /// <summary>Whether the search goes no further than the hints and the catalogue's sync words.</summary>
    public bool OnlyKnownFrames { get; init; }

    /// <summary>Whether no longer window will follow.</summary>
    public bool IsLastChance { get; init; }

    /// <summary>Whether the current layers are only being checked, so that one without a code is not searched for anew.</summary>
    public bool IsReview { get; init; }

    /// <summary>The chains in which a full search has found nothing more.</summary>
    public IReadOnlyList<Chain> Settled { get; init; } = [];

    /// <summary>The channel bits in which all of these layers, the innermost first, can show.</summary>
    public static long BitsToShow(IEnumerable<Chain> layers) =>
        (long)layers.Reverse().Aggregate(0.0, (outer, layer) => (outer / layer.Rate) + WindowSearch.BitsToAlign(layer));

    /// <summary>
    /// Whether nothing is looked for behind these layers. Frames with a code or check of their own, or of any length, may lie
    /// anywhere, so their payload is no stream that could be searched.
    /// </summary>
    public static bool IsFinal(Layer layers, SearchOptions options) =>
        layers.All[^1].Link.Chain is { Frames: { Code: not null } or { Frame.HasFixedCycle: false } } or { Stages: [{ Role: StageRole.Check }, ..] }
        || (options.OuterStages is { } told
            ? ToldStages.Completing(layers, told)?.Layers.Count <= layers.All.Count
            : options.Catalogue.IsComplete(layers.Flatten().Link.Chain));

    /// <summary>The layers that the window shows.</summary>
    public Layer Run(ParallelOptions parallelism)
    {
        if (Hints.Where(hint => Blind is not null && FillingCodeSearch.CouldFill(hint.Chain, Current.Link.Chain))
            .Select(hint => FrameVerifier.Verify(new Stretch(Start, Values), hint.Chain, 0)).FirstOrDefault(found => found is not null) is { } filled)
        {
            return new Layer(filled.Link, 0);
        }

        // A turbo code's first encoder would pass for a code by itself, and any code's checks for those of an LDPC code.
        var filling = Blind is { OuterStages: null } && !IsReview && !OnlyKnownFrames && Budget >= SearchTier.Cheap && !Settled.Contains(Current.Link.Chain)
            ? FillingCodeSearch.For(Current, new Stretch(Start, Values), Blind)
            : null;
        var layers = filling?.Run(SearchTier.Cheap, parallelism) ?? Peel(parallelism);
        return (layers == Current && Budget > SearchTier.Cheap ? filling?.Run(Budget, parallelism) : null) ?? layers;
    }

    private Layer Peel(ParallelOptions parallelism)
    {
        var (layers, payload) = (Current with { Outer = null }, new LayerPayload(Start, Values));
        while (MayGoOn(layers))
        {
            parallelism.CancellationToken.ThrowIfCancellationRequested();
            payload = payload.Behind(layers.All[^1].Link);
            if (Next(layers, payload, parallelism) is not { } next || !layers.Around(next).MakesAChain)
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
        for (var layer = Current; layer.Outer is { } outer; layer = outer)
        {
            (start, values) = LayerGrid.PayloadOf(layer.Link, start, values);
            if (!Shows(outer, new Stretch(start, values)))
            {
                return false;
            }
        }

        return true;
    }

    private static Layer? LayerOf(Candidate? candidate, SearchWindow window) =>
        candidate is not null && (candidate.Link.Chain.Frames is not null || Covers(candidate, window))
            ? new Layer(candidate.Link, candidate.Log10FalseAlarm)
            : null;

    // A layer on a grid that holds in only a small part of the payload is some of the user's data. Repeats count here.
    private static bool Covers(Candidate candidate, SearchWindow window)
    {
        var cells = new LinkView(candidate.Link).Score(window.Start, window.Values).Cells;
        return cells.Sum(cell => (double)cell.Evidence) >= candidate.Level.Mean * cells.Length / 4;
    }

    // A short window is quicker, and has fewer repeats, whose erasure leaves holes in the words behind an interleaver.
    private static Layer? Align(SearchWindow window, IEnumerable<Chain> layers)
    {
        Chain[] all = [.. layers.Distinct()];
        return (from layer in all
                let least = 2 * WindowSearch.BitsToAlign(layer)
                from tail in new[] { window.Tail(least), window.Tail(Math.Max(MaxBlindBits, least)) }.Distinct()
                select LayerOf(Verifier.Align(tail, layer, 2 * all.Length), window)).FirstOrDefault(layer => layer is not null);
    }

    private static bool Holds(Layer layer, SearchWindow window) =>
        4 * window.FreshCount < window.Length || Shows(layer, new Stretch(window.Start, window.Values));

    private static bool Shows(Layer layer, Stretch payload) =>
        layer.Log10FalseAlarm == 0 || !layer.Link.Chain.IsObservable
        || (layer.Link.Chain.Frames is not null && layer.Outer is null
            ? FrameVerifier.Verify(payload, layer.Link.Chain, 0) is not null
            : LinkView.EvidenceOf(new LinkView(layer.Link).Score(payload.Start, payload.Values).Cells) > StillHolds);

    private static bool Begins(Chain chain, IEnumerable<Layer> layers) =>
        layers.Index().All(each => each.Item.Link.Chain.Equals(chain.Layers.ElementAtOrDefault(each.Index)));

    private bool MayGoOn(Layer layers) => Blind is null
        ? Hints.Any(hint => hint.Chain.Layers.Count > layers.All.Count && Begins(hint.Chain, layers.All))
        : ToldStages.Completing(layers, Blind.OuterStages) is { } whole ? Told(whole).MayGoOn(layers)
        : !IsFinal(layers, Blind);

    private LayerSearch Told(Chain whole) => this with { Hints = [new Link(whole)], Blind = null };

    private Layer? Next(Layer layers, LayerPayload payload, ParallelOptions parallelism)
    {
        var (inner, window) = (layers.All, payload.Window);
        var current = Current.All.ElementAtOrDefault(inner.Count);
        bool unchanged = inner.Select(layer => layer.Link).SequenceEqual(Current.All.Take(inner.Count).Select(layer => layer.Link));
        if (unchanged && current is not null && (IsReview || current.Link.Chain.HasCode) && Holds(current, window))
        {
            return current with { Outer = null };
        }

        return Blind is null ? Given(inner, window)
            : ToldStages.Completing(layers, Blind.OuterStages) is { } whole ? Told(whole).Given(inner, window)
            : Search(layers, payload, Blind, parallelism) ?? OnTrust(layers, window, Blind.OuterStages);
    }

    // Told stages that nothing could show come behind the last layer that is found.
    private Layer? OnTrust(Layer layers, SearchWindow window, Chain? told) =>
        IsLastChance && told?.Layers[0].IsObservable == false && ToldStages.Around(told.Layers, layers.All) is { } whole && Told(whole).MayGoOn(layers)
            ? Told(whole).Given(layers.All, window)
            : null;

    private Layer? Search(Layer layers, LayerPayload payload, SearchOptions options, ParallelOptions parallelism)
    {
        var (outermost, window) = (layers.All[^1].Link.Chain, payload.Window);
        var earlier = Hints.Select(hint => hint.Chain.Layers.ElementAtOrDefault(layers.All.Count)).OfType<Chain>().ToLookup(layer => layer.HasCode);

        // Frames are left to the blind search, which weighs their variants against one another.
        var usual = options.Catalogue.Continuations(outermost).Select(each => each.Next).Where(layer => layer.IsObservable && layer.Frames is null);
        if (Align(window, earlier[true].Concat(Budget > SearchTier.None && !OnlyKnownFrames ? usual : [])) is { } hinted)
        {
            return hinted;
        }

        bool worthIt = Budget > SearchTier.None && !Settled.Contains(layers.Flatten().Link.Chain);
        var restarting = worthIt && !OnlyKnownFrames ? RestartingScrambler.Find(layers, window, options) : null;
        return restarting ?? (worthIt ? SearchBlind(layers, payload, options, parallelism) : null) ?? Align(window, earlier[false]);
    }

    private Layer? SearchBlind(Layer layers, LayerPayload payload, SearchOptions options, ParallelOptions parallelism)
    {
        var (chain, tail) = (layers.Flatten().Link.Chain, payload.Window.Tail(MaxBlindBits));

        // Behind bare framing or a line code the link's code is still to come, and may be any.
        bool thorough = options.Effort == Effort.Deep
            || chain.Stages.All(stage => stage is { Role: StageRole.Framing } or { Role: StageRole.LineCode, Detector: not null });
        var scope = OnlyKnownFrames ? SearchScopes.Burst : thorough ? SearchScopes.Survey : chain.HasCode ? SearchScopes.Decoded : SearchScopes.Unscrambled;
        var search = new WindowSearch(SearchDepth.Survey, tail.Start, tail.Values, [], options, BothBitOrders: false)
        {
            Queue = new(scope, Budget)
            {
                Layer = layers.All.Count,
                IsFramed = chain.Stages.TakeWhile(stage => !stage.IsCode).Any(stage => stage.FrameBits > 0),
                IsClean = !thorough && !OnlyKnownFrames && layers.Outer is null && chain.HasCode && !chain.ChecksPayload && payload.ErrorRate < Clean,
            },
            WordBits = chain.Stages[0] is { ChecksWords: true, Cycle.Taken: >= ShortestMessage and int bits } ? bits : 0,
            IsPossible = payload.Admits,
            IsPayload = chain.HasCode,
            IsLastChance = IsLastChance,
        };
        return LayerOf(search.Run(tail, parallelism), tail);
    }

    private Layer? Given(IReadOnlyList<Layer> inner, SearchWindow window)
    {
        Link[] given = [.. Hints.Where(hint => hint.Chain.Layers.Count > inner.Count && Begins(hint.Chain, inner))];
        var layer = given[0].Chain.Layers[inner.Count];
        if ((Align(window, given.Select(hint => hint.Chain.Layers[inner.Count])) ?? LayerOf(Verifier.AlignAmidFill(window, layer), window)) is { } aligned)
        {
            return aligned;
        }

        // A free-running sequence stands elsewhere in every recording.
        if (layer.Stages is [{ Mask: { RunsFreely: true } mask }] && mask.FittedTo(window) is { } fitted
            && LayerOf(Verifier.VerifyScrambler(window, fitted, log10Chains: mask.Degree * Math.Log10(2)), window) is { } refitted)
        {
            return refitted;
        }

        // What has nothing to be aligned by is taken as given, and so are frames, which will be found when they come.
        bool needsNoAlignment = !layer.IsObservable || (layer.Frames is not null && given[0].Chain.Layers.Count == inner.Count + 1);
        long offset = RestartingScrambler.FrameStart(inner, given[0].Chain.Period)
            ?? inner.Aggregate((long)given[0].Offset, (position, each) => each.PayloadPositionAt(position));
        return needsNoAlignment && (given.Length == 1 || IsLastChance) ? new Layer(new Link(layer, Integers.Mod(offset, layer.Period)), 0) : null;
    }
}
