namespace StreamRecog.Bits;

/// <summary>A seeded source of fair hard bits. The sequence does not depend on how it is cut into calls.</summary>
/// <param name="seed">Chooses the sequence.</param>
public sealed class RandomBits(long seed)
{
    private SeededRandom _random = new((ulong)seed);
    private ulong _word;
    private int _left;

    /// <summary>Writes the next bits of the sequence.</summary>
    public void Fill(Span<sbyte> bits)
    {
        foreach (ref sbyte bit in bits)
        {
            if (_left == 0)
            {
                (_word, _left) = (_random.Next(), 64);
            }

            bit = (sbyte)(Soft.Zero + ((int)(_word >> --_left & 1) * 2 * Soft.One));
        }
    }
}
