using StreamRecog.Chains;
using StreamRecog.Detection;
using StreamRecog.Features;

namespace StreamRecog.Recognition;

/// <summary>What some layers give for a window of the channel, and how many errors they can have left in it.</summary>
internal sealed class LayerPayload(long start, sbyte[] values, Func<double>? errorRate = null)
{
    private const double Unknown = 0.5;

    private readonly Lazy<double> _errorRate = new(errorRate ?? (() => Unknown));

    public SearchWindow Window => field ??= new SearchWindow(start, values);

    /// <summary>A generous estimate, by what the layers measured. It costs a pass over their input.</summary>
    public double ErrorRate => _errorRate.Value;

    /// <summary>What one more layer gives.</summary>
    public LayerPayload Behind(Link layer)
    {
        var (first, payload) = LayerGrid.PayloadOf(layer, start, values);
        return new LayerPayload(first, payload, () => layer.Chain.IsObservable
            ? ErrorsLeft(layer.Chain, new LinkView(layer).ErrorRate(start, values))
            : Math.Min(Unknown, ErrorRate * layer.Chain.Stages.Aggregate(1, (terms, stage) => terms * (stage.Filter?.Terms ?? 1))));
    }

    /// <summary>A code that needs more errors than these bits can have is a pattern of the user's data.</summary>
    public bool Admits(Candidate find) => find.Link.Chain is not { HasCode: true, Frames: null }
        || find.ErrorRate <= Rivals.MaxErrorRate(0) || find.ErrorRate <= Rivals.MaxErrorRate(ErrorRate);

    // Usual codes of rate R stop helping near a channel error rate of (1 - R) / 7, and below that even one that corrects
    // only two errors in a word gains with the square of the ratio.
    private static double ErrorsLeft(Chain layer, double channel) =>
        layer.HasCode ? channel * Math.Min(2, Math.Pow(7 * channel / (1 - layer.Rate), 2)) : channel;
}
