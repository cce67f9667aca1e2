using System.Runtime.CompilerServices;
using StreamRecog.Chains;
using StreamRecog.Published;
using StreamRecog.Stages.Block.Search;
using StreamRecog.Stages.Convolutional.Search;
using StreamRecog.Stages.Framing;
using StreamRecog.Stages.Framing.Search;
using StreamRecog.Stages.ReedSolomon.Search;
using StreamRecog.Stages.Scrambling.Search;
using StreamRecog.Standards;

namespace StreamRecog.Recognition;

/// <summary>Where each recogniser is registered.</summary>
internal static class Recognisers
{
    private static readonly ConditionalWeakTable<SearchOptions, IRecogniser[]> Made = [];

    /// <summary>The recognisers for some options. They hold only tables, and streams with the same options share them.</summary>
    public static IRecogniser[] For(SearchOptions options) =>
        Made.GetValue(options, each => each.Method == SearchMethod.Rank ? Published(each) : Default(each));

    /// <summary>The steps that find a lone frame by a well-known sync word.</summary>
    public static SearchStep[] ForBursts(SearchOptions options) => [.. For(options).OfType<FrameRecogniser>().Select(frames => frames.KnownWords)];

    /// <summary>The steps that find a sync word which is sent as it is.</summary>
    public static SearchStep[] ForWords(SearchOptions options) =>
        [.. For(options).OfType<FrameRecogniser>().SelectMany(frames => new[] { frames.KnownWords, frames.PeriodicWords })];

    /// <summary>The steps for a layer's payload. Unless the code is still to come, only the likely ones, since every link waits for them.</summary>
    public static SearchStep[] ForPayload(SearchOptions options, Chain outside, bool isClean)
    {
        bool thorough = options.Effort == Effort.Deep || outside.Stages.All(stage => stage is SyncWord);
        return
        [
            .. For(options).SelectMany(recogniser => thorough ? recogniser.Steps(SearchDepth.Survey) : LikelySteps(recogniser, outside.HasCode))
                .Where(step => thorough || !(isClean && step.OnlyForNoise)),
            new(11, ScramblerRecogniser.Differential),
        ];
    }

    // A decoder leaves so few errors that a probe's share of tests shows a convolutional code in what it gives.
    private static IEnumerable<SearchStep> LikelySteps(IRecogniser recogniser, bool isDecoded) => recogniser switch
    {
        ConvolutionalRecogniser => recogniser.Steps(isDecoded ? SearchDepth.Probe : SearchDepth.Survey).Where(step => step.Cost <= 20),
        _ => recogniser.Steps(SearchDepth.Survey).Where(step => step.Cost <= (recogniser is BlockRecogniser ? 60 : 320)),
    };

    private static IRecogniser[] Default(SearchOptions options) =>
    [
        new CatalogueRecogniser(options.Catalogue),
        new ConvolutionalRecogniser(options),
        new FrameRecogniser(options),
        new ReedSolomonRecogniser(options),
        new BlockRecogniser(options),
        new ScramblerRecogniser(options),
    ];

    private static IRecogniser[] Published(SearchOptions options) =>
    [
        new RankRecogniser(options),
        new SymbolRankRecogniser(options),
    ];
}
