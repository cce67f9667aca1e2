using CsCheck;
using StreamRecog.Algebra;
using StreamRecog.Bits;

namespace StreamRecog.Tests.Algebra;

public sealed class BitMatrixTests
{
    [Fact]
    public void RankAndNullSpaceAgreeWithEliminationByRows() =>
        Gen.Select(Gen.Int[1, 128], Gen.Int[1, 200], Gen.Int[1, 40], Gen.Int).Check(
            sample =>
            {
                var (columns, rows, sparseness, seed) = sample;
                var random = new Random(seed);
                sbyte[] values = [.. Enumerable.Range(0, columns * rows).Select(_ => Soft.Of(random.Next(1 + sparseness) == 0))];
                UInt128[] equations =
                    [.. values.Chunk(columns).Select(row => row.Reverse().Aggregate(UInt128.Zero, (sum, bit) => (2 * sum) + (bit > 0 ? 1u : 0u)))];
                int bands = BitMatrix.BandsFor(rows);
                var matrix = new BitMatrix(columns, bands + 2);
                matrix.SetRows(0, new PackedBits(values), [.. Enumerable.Range(0, rows).Select(row => row * columns)]);
                matrix.SetIdentity(bands);

                int rank = matrix.Eliminate(bands, matrix.Bands);

                Assert.Equal(columns - NullSpace.Of(equations, columns).Count, rank);
                for (int column = 0; column < columns; column++)
                {
                    ulong[] words = matrix.Column(column, bands);
                    var sum = new UInt128(words[1], words[0]);
                    Assert.NotEqual(UInt128.Zero, sum);
                    Assert.Equal(equations.Count(row => UInt128.IsOddInteger(UInt128.PopCount(row & sum))), matrix.Weight(column, 0, bands));
                    Assert.Equal(column >= rank, matrix.Weight(column, 0, bands) == 0);
                }
            });
}
