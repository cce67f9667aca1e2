using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra.Vectors;

namespace StreamRecog.Stages.ReedSolomon.Search;

/// <summary>What a <see cref="RootScan"/> needs in order to multiply a symbol by the powers of a vector of roots at once.</summary>
internal sealed class RootTables
{
    private const int Nibbles = 16;

    // By the bytes in a vector, over 32.
    private static readonly ConcurrentDictionary<Alphabet, RootTables>[] Made = [new(), new(), new()];

    private readonly AlignedBuffer _powers = new();
    private readonly int _order;
    private readonly int _lanes;

    private RootTables(Alphabet alphabet, int lanes)
    {
        var field = alphabet.Field;
        (_order, _lanes) = (field.Order, lanes);
        Span<byte> low = stackalloc byte[Nibbles], high = stackalloc byte[Nibbles];
        for (int spelling = 0; spelling <= _order; spelling++)
        {
            for (int nibble = 0; nibble < Nibbles; nibble++)
            {
                low[nibble] = field.Multiply(alphabet.Elements[spelling], (byte)(nibble & _order));
                high[nibble] = field.Multiply(alphabet.Elements[spelling], (byte)((nibble << 4) & _order));
            }

            Products[spelling] = (Vector128.Create<byte>(low), Vector128.Create<byte>(high));
        }

        Span<byte> row = stackalloc byte[Math.Max(_order + 1, lanes)];
        for (int place = 0; place < _order; place++)
        {
            for (int root = 0, exponent = 0; root < _order; root++, exponent += (((exponent - place) >> 31) & _order) - place)
            {
                row[root] = field.Power(exponent);
            }

            for (int root = 0; root < row.Length; root += Nibbles)
            {
                var powers = Vector128.Create<byte>(row[root..]);
                var halves = PowersFrom(root - (root % lanes))[((2 * lanes * place) + (root % lanes))..];
                (powers & Vector128.Create((byte)15)).CopyTo(halves);
                (powers >>> 4).CopyTo(halves[lanes..]);
            }
        }
    }

    /// <summary>For any byte as a spelling, its element times each low and each high half of a byte.</summary>
    public (Vector128<byte> Low, Vector128<byte> High)[] Products { get; } = new (Vector128<byte>, Vector128<byte>)[byte.MaxValue + 1];

    public static RootTables Of(Alphabet alphabet, int lanes) => Made[lanes / 32].GetOrAdd(alphabet, (each, bytes) => new RootTables(each, bytes), lanes);

    /// <summary>For each place i, the low and then the high halves of α^(-ij), for a vector of roots j, together for the cache's sake.</summary>
    public Span<byte> PowersFrom(int root) => _powers.Take<byte>(2 * _order * Math.Max(_order + 1, _lanes)).Slice(2 * _order * root, 2 * _order * _lanes);
}
