using StreamRecog.Chains;
using StreamRecog.Chains.Receiving;
using StreamRecog.Stages.Framing;

namespace StreamRecog.Recognition;

/// <summary>
/// Looks for a sync word outside a code that has been locked on. A code holds nearly as well with a word put in now and
/// then, and shows long before that word does.
/// </summary>
internal static class OuterWordSearch
{
    private const int MostBits = 1 << 18;

    /// <summary>The word, if the stream has fewer errors without it. Cutting out bits that the code sent would make more.</summary>
    public static Sighting? Run(Link link, Stretch input, SearchOptions options, bool isLastChance, ParallelOptions parallelism)
    {
        if (link.Chain.Frames is not null || !link.Chain.Stages[0].IsCode)
        {
            return null;
        }

        input = input.Between(input.End - MostBits, input.End);
        var words = new WindowSearch(SearchDepth.Survey, input.Start, [.. input.Values], [], options, BothBitOrders: false)
        {
            OwnSteps = Recognisers.ForWords(options),
            IsLastChance = isLastChance,
        };
        if (words.Run(parallelism) is not { Link.Chain.Stages: [SyncWord] } word)
        {
            return null;
        }

        var (start, payload) = GridReceiver.PayloadOf(word.Link, input.Start, words.Values);
        var inside = new WindowSearch(SearchDepth.Survey, start, payload, [link.Chain], options, BothBitOrders: false) { MostCost = Peeling.Cheap };
        return inside.Run(parallelism) is { } code && code.Link.Chain.Stages[0].IsCode
            && new LinkView(code.Link).ErrorRate(start, payload) < new LinkView(link).ErrorRate(input.Start, words.Values) ? word : null;
    }
}
