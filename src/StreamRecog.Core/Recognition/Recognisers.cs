using System.Runtime.CompilerServices;
using StreamRecog.Published;
using StreamRecog.Stages.Block.Search;
using StreamRecog.Stages.Convolutional.Search;
using StreamRecog.Stages.ReedSolomon.Search;

namespace StreamRecog.Recognition;

/// <summary>Where each recogniser is registered.</summary>
internal static class Recognisers
{
    private static readonly ConditionalWeakTable<SearchOptions, IRecogniser[]> Made = [];

    /// <summary>The recognisers for some options. They hold only tables, and streams with the same options share them.</summary>
    public static IRecogniser[] For(SearchOptions options) =>
        Made.GetValue(options, each => each.Method == SearchMethod.Rank ? Published(each) : Default(each));

    private static IRecogniser[] Default(SearchOptions options) =>
    [
        new ConvolutionalRecogniser(options),
        new ReedSolomonRecogniser(options),
        new BlockRecogniser(options),
    ];

    private static IRecogniser[] Published(SearchOptions options) =>
    [
        new RankRecogniser(options),
        new SymbolRankRecogniser(options),
    ];
}
