using StreamRecog.Stages.Block;
using StreamRecog.Stages.Block.Search;
using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Stages.Block;

public class DivisibleWordsTests
{
    [Theory]
    [InlineData(15)]
    [InlineData(63)]
    public void TheCountsAreThoseOfDividingEveryWord(int length)
    {
        const int Words = 40;
        sbyte[] bits = [.. Signals.Biased((Words + 1) * length, 0.05, 1).Select(value => (sbyte)(value > 0 ? 1 : 0))];
        var factors = BinaryPolynomials.CyclicFactors(length);
        int[][] expected = [.. factors.Select(factor => Enumerable.Range(0, length).Select(phase => Enumerable.Range(0, Words)
            .Count(word => BinaryPolynomials.Divide(Word.Decide(bits.AsSpan(phase + (word * length), length)), factor).Remainder.IsZero)).ToArray())];
        ulong[][] powers = [.. factors.Select(factor => Array.ConvertAll(BinaryPolynomials.Powers(factor, length), power => power.Low))];
        Assert.Equal(expected, DivisibleWords.Count(powers, bits));
    }
}
