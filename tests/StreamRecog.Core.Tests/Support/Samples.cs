using CsCheck;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Stages;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Tests.Support;

/// <summary>Generators for property tests.</summary>
internal static class Samples
{
    public static VectorWidth[] VectorWidths { get; } = [VectorWidth.Bits128, VectorWidth.Bits256, VectorWidth.Bits512];

    public static Gen<sbyte> SoftValue { get; } = Gen.Int[-127, 127].Select(value => (sbyte)value);

    /// <summary>Any generators at all, with or without end taps.</summary>
    public static Gen<ConvolutionalCode> AnyCode { get; } =
        from length in Gen.Int[2, 10]
        from generators in Gen.Int[1, (1 << length) - 1].Array[2, 5]
        from ends in Gen.OneOf(0, 1 | (1 << (length - 1)))
        from inverted in Gen.Bool.Array[generators.Length]
        select new ConvolutionalCode(length, generators.Select(generator => generator | ends), inverted);

    public static Gen<ConvolutionalCode> GoodCode { get; } = Gen.OneOf(
        "7,5", "23,~35", "171,133", "753,561", "13,15,17", "~133,171,165", "25,27,33,37", "171,133/101,110", "171,133/1000101,1111010")
        .Select(Links.Code);

    public static Gen<Stage> Rearrangement { get; } = Gen.OneOf<Stage>(
        Gen.Select(Gen.Int[1, 9], Gen.Int[0, 5], Gen.Int[1, 3], (b, m, bits) => new ConvolutionalInterleaver(b, m, bits)),
        Gen.Select(Gen.Int[1, 6], Gen.Int[1, 6], Gen.Int[0, 7], (c, n, d) => new HelicalInterleaver(c, n, d)),
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int[1, 2], (r, c, bits) => new BlockInterleaver(r, c, bits)),
        Gen.Select(Gen.Int[1, 7], Gen.Int[1, 7], Gen.Int[0, 9], (r, c, s) => new HelicalScanInterleaver(r, c, s)),
        Gen.Shuffle(Enumerable.Range(0, 6).ToArray()).Select(Gen.Int[0, 3].Array[6], (p, late) => new PeriodicInterleaver(p.Zip(late, (x, q) => x + (6 * q)))),
        Gen.Int[0, 7].Select(Links.Qpsk));
}
