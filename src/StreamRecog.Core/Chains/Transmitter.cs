using StreamRecog.Bits;

namespace StreamRecog.Chains;

/// <summary>Sends a payload through a chain. Registers and delay lines start at zero, and bits wait until they fill a cycle.</summary>
/// <param name="chain">The stages to apply.</param>
public sealed class Transmitter(Chain chain)
{
    private readonly Pipeline _pipeline = new(chain.Stages.Select(stage => stage.CreateTransmitter()));

    /// <summary>Appends to <paramref name="output"/> the channel bits that this much more payload completes.</summary>
    public void Push(ReadOnlySpan<sbyte> payload, SoftBuffer output)
    {
        ArgumentNullException.ThrowIfNull(output);
        output.Append(_pipeline.Push(payload));
    }
}
