using StreamRecog.Chains;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>The cases of Swaminathan, Madhukumar, Ng and See (2017), and those of the paper on punctured codes.</summary>
internal static class ConvolutionalPanels
{
    private const int ManyBits = 1 << 18;

    private static readonly (string Name, Chain Chain)[] Interleaved =
    [
        ("K4 1/3, conv 3×2", new(Code("13 15 17"), new ConvolutionalInterleaver(3, 2))),
        ("K7 1/3, conv 3×2", new(Code("133 165 171"), new ConvolutionalInterleaver(3, 2))),
        ("K7 1/3, conv 6×3", new(Code("133 165 171"), new ConvolutionalInterleaver(6, 3))),
        ("K12 1/4, conv 5×4", new(Code("4767 5723 6265 7455"), new ConvolutionalInterleaver(5, 4))),
        ("K3 2/3, conv 4×2", new(Code("5 7", "10", "11"), new ConvolutionalInterleaver(4, 2))),
        ("K5 1/2, helical 3×2×5", new(Code("23 35"), new HelicalInterleaver(3, 2, 5))),
        ("K7 1/4, helical 4×3×2", new(Code("133 171 117 165"), new HelicalInterleaver(4, 3, 2))),
        ("K10 1/4, helical 4×3×2", new(Code("1117 1365 1633 1653"), new HelicalInterleaver(4, 3, 2))),
        ("K11 1/3, helical 5×3×3", new(Code("2353 2671 3175"), new HelicalInterleaver(5, 3, 3))),
        ("K3 3/4, helical 4×4×2", new(Code("5 7", "101", "110"), new HelicalInterleaver(4, 4, 2))),
    ];

    private static readonly (string Name, Chain Chain)[] Punctured =
    [
        ("K7 2/3", new(Code("171 133", "11", "01"))),
        ("K7 3/4", new(Code("171 133", "111", "001"))),
    ];

    public static Panel[] All { get; } =
    [
        new("interleaved-errors", "Interleaved convolutional codes, 262,144 bits", "channel errors, %", [2, 4, 6, 10, 12, 14, 16, 18, 20, 24],
            AgainstErrors(Interleaved), (2, "paper")),
        new("interleaved-bits", "Interleaved convolutional codes, 2% errors", "bits received", [16_000, 8000, 4000, 2000, 1000, 500, 250],
            AgainstBits(Interleaved)) { IsLogarithmic = true },
        new("punctured-errors", "Punctured codes, 262,144 bits", "channel errors, %", [1, 2, 4, 6, 8, 10, 12, 14, 18],
            AgainstErrors(Punctured), (2, "paper, 2/3")),
        new("punctured-bits", "Punctured codes, 2% errors", "bits received", [32_000, 16_000, 8000, 4000, 2000, 1000, 500],
            AgainstBits(Punctured)) { IsLogarithmic = true },
    ];

    private static Curve[] AgainstErrors((string Name, Chain Chain)[] cases) =>
        Array.ConvertAll(cases, each => new Curve(each.Name, each.Chain, percent => (ManyBits, percent / 100)));

    private static Curve[] AgainstBits((string Name, Chain Chain)[] cases) =>
        Array.ConvertAll(cases, each => new Curve(each.Name, each.Chain, bits => ((int)bits, 0.02)));

    private static ConvolutionalCode Code(string octal, params string[] puncture)
    {
        int[] generators = [.. octal.Split(' ').Select(each => Convert.ToInt32(each, 8))];
        return new ConvolutionalCode(int.Log2(generators.Max()) + 1, generators, null, puncture is [] ? null : puncture);
    }
}
