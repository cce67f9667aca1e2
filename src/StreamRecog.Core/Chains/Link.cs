namespace StreamRecog.Chains;

/// <summary>A chain at its place in a stream.</summary>
/// <param name="Chain">The stages in transmit order.</param>
/// <param name="Offset">φ, in [0, ζ): the first position, counted from bit 0 of the input, where every stage begins a cycle.</param>
/// <param name="Inverted">Whether every received bit is the opposite of what the chain sends.</param>
public sealed record Link(Chain Chain, int Offset = 0, bool Inverted = false);
