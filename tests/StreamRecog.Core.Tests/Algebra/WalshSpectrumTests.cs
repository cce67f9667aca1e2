using CsCheck;
using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Algebra;

public class WalshSpectrumTests
{
    [Fact]
    public void AScoreIsTheRowsPassedLessThoseFailed() => Gen.ULong.Array[0, 60].Check(rows =>
    {
        short[] expected = [.. Enumerable.Range(0, 128).Select(i => (short)rows.Sum(row => ulong.PopCount(row & (ulong)((2 * i) + 1)) % 2 == 0 ? 1 : -1))];
        Assert.Equal(expected, new WalshSpectrum(VectorWidth.Scalar).Of(rows, 8).Scores.ToArray());
    });

    [Fact]
    public void EveryWidthEqualsTheScalarTwin() => Gen.Select(Gen.Int[8, 16], Gen.ULong.Array[0, 500]).Check(
        sample =>
        {
            var scalar = new WalshSpectrum(VectorWidth.Scalar).Of(sample.Item2, sample.Item1);
            Assert.All(Samples.VectorWidths, width =>
            {
                var vector = new WalshSpectrum(width).Of(sample.Item2, sample.Item1);
                Assert.True(scalar.Scores.SequenceEqual(vector.Scores));
                Assert.Equal(scalar.Strongest(), vector.Strongest());
            });
        },
        count: 30);

    [Fact]
    public void ThePlantedCheckComesFirst()
    {
        const ulong Planted = 0b10_1100_1011;
        var random = new Random(1);
        ulong[] rows = [.. Enumerable.Range(0, 4000).Select(_ => (ulong)random.Next()).Where(row => ulong.PopCount(row & Planted) % 2 == 1)];
        var spectrum = WalshSpectrum.OfThread.Of(rows, 12);

        Assert.Equal((Planted, -rows.Length), spectrum.Strongest());
        Assert.Equal([(Planted, -rows.Length)], spectrum.Above(6 * Math.Sqrt(rows.Length), 10));
    }
}
