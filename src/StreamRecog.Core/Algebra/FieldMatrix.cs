using System.Runtime.Intrinsics;

namespace StreamRecog.Algebra;

/// <summary>A fixed matrix over GF(2^m), laid out for fast products. Parity, syndromes and a search for roots are each one product.</summary>
internal sealed class FieldMatrix
{
    private const int Lanes = FieldVectors.Lanes;

    private readonly Nibbles[] _entries;
    private readonly int _rows;

    public FieldMatrix(GaloisField field, int rows, int columns, Func<int, int, byte> entry)
    {
        (Vectors, _rows, Blocks) = (FieldVectors.Of(field), rows, (columns + Lanes - 1) / Lanes);
        _entries = new Nibbles[Blocks * rows];
        Span<byte> lanes = stackalloc byte[Lanes];
        for (int i = 0; i < _entries.Length; i++)
        {
            for (int lane = 0, column = i / rows * Lanes; lane < Lanes; lane++, column++)
            {
                lanes[lane] = column < columns ? entry(i % rows, column) : default;
            }

            _entries[i] = Nibbles.Of(Vector256.Create<byte>(lanes));
        }
    }

    public FieldVectors Vectors { get; }

    /// <summary>The groups of 32 columns. The last is filled up with zeros.</summary>
    public int Blocks { get; }

    /// <summary>One group of columns, row by row.</summary>
    public ReadOnlySpan<Nibbles> Block(int block) => _entries.AsSpan(block * _rows, _rows);

    /// <summary>Sums the first <paramref name="count"/> rows, each times a factor, into whole blocks of <paramref name="product"/>.</summary>
    public void Multiply(ReadOnlySpan<byte> factors, int stride, int count, Span<byte> product)
    {
        var vectors = Vectors;
        for (int block = 0; block < Blocks; block++)
        {
            var sum = Vector256<byte>.Zero;
            int at = 0;
            foreach (ref readonly var row in Block(block)[..count])
            {
                sum ^= vectors.Multiply(factors[at], in row);
                at += stride;
            }

            sum.CopyTo(product[(block * Lanes)..]);
        }
    }
}
