using StreamRecog.Chains;
using StreamRecog.Stages;
using StreamRecog.Stages.Block;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Tests.Stages.Block;

/// <summary>Block codes by short names, built here from their definitions.</summary>
internal static class BlockCodes
{
    /// <summary>A code and perhaps an interleaver, as in "rm:1,4 scan:16,4,1".</summary>
    public static Chain Link(string text) => new(text.Split(' ').Select(StageOf));

    public static BlockCode Code(string text) => (BlockCode)StageOf(text);

    private static Stage StageOf(string text)
    {
        string[] parts = text.Split(':', ',');
        int Number(int i) => int.Parse(parts[i], null);

        return parts[0] switch
        {
            "cyclic" => Cyclic(Number(1), parts[2]),
            "extended" => Matrix(Cyclic(Number(1), parts[2]).GeneratorMatrix.Select(row => row + (row.Count('1') % 2))),
            "rm" => ReedMuller(Number(1), Number(2)),
            "random" => Systematic(Number(1), Number(2), new Random(Number(3))),
            "block" => new BlockInterleaver(Number(1), Number(2)),
            "forney" => new ConvolutionalInterleaver(Number(1), Number(2)),
            "helical" => new HelicalInterleaver(Number(1), Number(2), Number(3)),
            "scan" => new HelicalScanInterleaver(Number(1), Number(2), Number(3)),
            "shuffle" => new PeriodicInterleaver(new Random(1).GetItems([.. Enumerable.Range(0, Number(1))], 20 * Number(1)).Distinct()),
            _ => throw new ArgumentException(text),
        };
    }

    private static BlockCode Cyclic(int n, string octal)
    {
        string polynomial = string.Concat(octal.Select(digit => $"{digit - '0':B3}")).TrimStart('0');
        return new BlockCode(n, n - polynomial.Length + 1, polynomial);
    }

    private static BlockCode ReedMuller(int order, int variables)
    {
        var points = Enumerable.Range(0, 1 << variables);
        return Matrix(points.Where(mask => int.PopCount(mask) <= order)
            .Select(mask => string.Concat(points.Select(x => (x & mask) == mask ? '1' : '0'))));
    }

    private static BlockCode Systematic(int n, int k, Random random) =>
        Matrix(Enumerable.Range(0, k).Select(i => "1".PadLeft(i + 1, '0').PadRight(k, '0') + random.GetString("01", n - k)));

    private static BlockCode Matrix(IEnumerable<string> rows)
    {
        string[] all = [.. rows];
        return new BlockCode(all[0].Length, all.Length, all);
    }
}
