using StreamRecog.Checks;
using StreamRecog.Stages;

namespace StreamRecog.Chains;

/// <summary>
/// The part of a chain that shows in the received bits: the last stage that adds redundancy, and the rearrangement that
/// lies between it and the channel. A link is aligned and watched through these two alone.
/// </summary>
internal sealed record OuterLayer(IWitness Witness, IndexMap Front)
{
    public static OuterLayer? Of(Chain chain)
    {
        IndexMap? front = null;
        foreach (var stage in chain.Stages.Reverse())
        {
            if (stage.Rearrangement is not { } map)
            {
                return stage.Witness is { } witness ? new OuterLayer(witness, front ?? IndexMap.Identity) : null;
            }

            front = front is null ? map : map.Then(front);
        }

        return null;
    }
}
