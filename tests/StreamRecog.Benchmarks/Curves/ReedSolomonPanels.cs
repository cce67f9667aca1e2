using System.Numerics;
using StreamRecog.Chains;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Stages.ReedSolomon;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>The cases of the paper on Reed-Solomon codes under a convolutional interleaver, against the SNR of a PSK symbol.</summary>
internal static class ReedSolomonPanels
{
    private const int Bits = 1 << 16;
    private const string Axis = "Es/N0, dB";

    private static readonly Chain Short = new(new ReedSolomonCode(3, 7, 3, 11, 1), new ConvolutionalInterleaver(5, 3, 3));

    public static Panel[] All { get; } =
    [
        new("reed-solomon-modulation", "RS(7, 3), convolutional 5×3, 65,536 bits", Axis, [16, 14, 12, 10, 9, 8, 6, 4, 3, 2, 1, 0, -1, -2],
            [Over("BPSK", Short, 2), Over("QPSK", Short, 4), Over("8-PSK", Short, 8)], (6, "paper, BPSK"), (9, "QPSK"), (14, "8-PSK")),
        new("reed-solomon-delay", "RS(15, 7), 5 branches, QPSK, 65,536 bits", Axis, [12, 11, 10, 9, 8, 7, 6, 5, 4, 3],
            [Over("M = 1", Long(1), 4), Over("M = 3", Long(3), 4), Over("M = 5", Long(5), 4)], (10, "paper")),
    ];

    private static Chain Long(int delay) => new(new ReedSolomonCode(4, 15, 7, 19, 1), new ConvolutionalInterleaver(5, delay, 4));

    private static Curve Over(string name, Chain chain, int phases) => new(name, chain, decibels => (Bits, BitErrorRate(phases, decibels)));

    // Gray-coded PSK with hard decisions, by summing the Gaussian over a grid.
    // The trials then flip bits independently, which is exact for two and four phases and nearly so for eight.
    private static double BitErrorRate(int phases, double decibels)
    {
        const int Steps = 600;
        const double Step = 7.0 / Steps;
        double deviation = Math.Sqrt(0.5 / Math.Pow(10, decibels / 10)), wrong = 0;
        for (int i = -Steps; i < Steps; i++)
        {
            for (int j = -Steps; j < Steps; j++)
            {
                double x = (i + 0.5) * Step, y = (j + 0.5) * Step;
                int sector = (int)Math.Round(Math.Atan2(deviation * y, 1 + (deviation * x)) / Math.Tau * phases) & (phases - 1);
                wrong += BitOperations.PopCount((uint)(sector ^ (sector >> 1))) * Math.Exp(-((x * x) + (y * y)) / 2);
            }
        }

        return wrong * Step * Step / Math.Tau / Math.Log2(phases);
    }
}
