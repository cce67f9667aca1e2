using System.Numerics;
using System.Runtime.InteropServices;
using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Detection;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>Frames of a code, the index at which one begins, and whether they are upside down.</summary>
internal sealed record Framing(FramedCode Code, int Start, bool Inverted = false);

/// <summary>
/// Finds the frames in a stream of a convolutional code that has no sync word. Where the register starts over, the checks across the edge
/// fail. Where a tail has emptied it, they hold, and so do their halves.
/// </summary>
internal sealed class FrameEdges(ConvolutionalCode code, sbyte[] values)
{
    private const int MaxCycles = 2048;
    private const int FewestFrames = 20;
    private const int MostFrames = 200;
    private const int MaxProposals = 6;
    private const int Nearby = 3;

    // Sums are scaled to this deviation and clipped, so that all frames add up within 16 bits.
    private const int Unit = 12;
    private const int MaxSum = short.MaxValue / (2 * MostFrames);

    // In standard deviations. Folding gets so many frames that a true edge reaches the first, and proposes what reaches the second.
    private const double Aim = 9;
    private const double MinPeak = 4.5;
    private const double MinEvidence = 6;
    private const double MaxShortfall = 3.5;
    private const double MinShareOfBias = 0.6;

    private readonly Seams _seams = new(code);
    private readonly int _cycle = code.Sent.Length;
    private readonly double _bias = code.Checks.All.Min(check => Syndrome.Total(check, code.Sent.Length, values).Bias);

    private int Tail => code.ConstraintLength - 1;

    /// <summary>Frames of any length, if the stream has such edges.</summary>
    public Framing? Find() => (Broken() ?? Terminated()) is { } framing && HoldsThroughout(framing) ? framing : null;

    /// <summary>Frames of a length and place that an interleaver's blocks suggest, if the code starts over there.</summary>
    public Framing? At(int start, int frameBits) => Confirm(start, frameBits).Framing;

    private static short[] Sums(IEnumerable<ParityCheck> checks, sbyte[] values, int cycle, int sign)
    {
        int[] sums = new int[values.Length / cycle];
        foreach (var check in checks)
        {
            int lead = Integers.RoundUp(Math.Max(0, -check.Taps[0]), cycle);
            sbyte[] syndrome = Syndrome.Of(check with { Taps = Array.ConvertAll(check.Taps, tap => tap + lead) }, values);
            for (int at = 0, step = lead / cycle; at < syndrome.Length && step < sums.Length; at += cycle)
            {
                sums[step++] += sign * syndrome[at];
            }
        }

        double mean = sums.Average(), deviation = Math.Max(1, Math.Sqrt(sums.Average(sum => (sum - mean) * (sum - mean))));
        return Array.ConvertAll(sums, sum => (short)Math.Clamp(Math.Round((sum - mean) / deviation * Unit), -MaxSum, MaxSum));
    }

    // The lengths, in cycles, and the places at which the latest frames have the highest sum.
    private static IEnumerable<(int Start, int Cycles)> Peaks(short[] sums, int frames, IEnumerable<int> lengths)
    {
        List<(int Start, int Cycles, double Height)> peaks = [];
        foreach (int cycles in lengths)
        {
            int count = Math.Min(frames, (sums.Length - Vector<short>.Count) / cycles), first = sums.Length - Vector<short>.Count - (count * cycles);
            short bar = (short)(Unit * MinPeak * Math.Sqrt(count));
            if (count >= FewestFrames && Highest(sums.AsSpan(first), cycles, count, bar) is var (place, height) && place >= 0)
            {
                peaks.Add(((first + place) % cycles, cycles, height / Math.Sqrt(count)));
            }
        }

        // A multiple of the length shows as high a peak, so each is also offered at the lengths that divide it.
        return peaks.OrderByDescending(peak => peak.Height).Take(MaxProposals)
            .SelectMany(peak => peaks.Where(each => peak.Cycles % each.Cycles == 0).Take(MaxProposals))
            .Distinct().OrderBy(peak => peak.Cycles).Select(peak => (peak.Start, peak.Cycles));
    }

    // The place at which so many frames have the highest sum, or -1 if none is above a bar. A vector's worth of sums follows the frames.
    private static (int Place, short Height) Highest(ReadOnlySpan<short> sums, int cycles, int frames, short bar)
    {
        ref short first = ref MemoryMarshal.GetReference(sums[..((frames * cycles) + Vector<short>.Count)]);
        int place = -1;
        for (int at = 0; at < cycles; at += Vector<short>.Count)
        {
            var folded = Vector<short>.Zero;
            for (nuint next = (nuint)at, end = (nuint)(frames * cycles); next < end; next += (nuint)cycles)
            {
                folded += Vector.LoadUnsafe(ref first, next);
            }

            for (int lane = 0; lane < Vector<short>.Count && at + lane < cycles && Vector.GreaterThanAny(folded, new Vector<short>(bar)); lane++)
            {
                (bar, place) = folded[lane] > bar ? (folded[lane], at + lane) : (bar, place);
            }
        }

        return (place, bar);
    }

    private IEnumerable<int> Lengths() => Enumerable.Range(0, MaxCycles + 1).Where(cycles => cycles * code.Steps >= 4 * code.ConstraintLength);

    // A failed check costs its bias, and errors fail neighbouring checks together.
    private int Frames() => (int)Math.Clamp(Aim * Aim * 3 * (1 - (_bias * _bias)) / (_bias * _bias * _seams.Crossing.Length), 1.5 * FewestFrames, MostFrames);

    // A sync word breaks the code too, and some of its steady bits may pass for an edge. But it breaks the code elsewhere as well, and
    // if the frames are a fraction of its period, their edges hold only by turns.
    private bool HoldsThroughout(Framing framing)
    {
        const int MaxTurns = 4;
        int frameBits = framing.Code.Cycle.Given, reach = Integers.RoundUp(code.Checks.Reach, _cycle);
        var (own, upright) = (new Seams(framing.Code.Code), framing.Inverted ? SoftArithmetic.InverseOf(values) : values);
        bool Holds(Tally tally) => tally.Balance >= (MinShareOfBias * _bias * tally.Tests) - (MaxShortfall * Math.Sqrt(tally.Tests));
        var edges =
            from turns in Enumerable.Range(2, MaxTurns - 1)
            from turn in Enumerable.Range(0, turns)
            select own.Test(upright.AsSpan(Math.Min(upright.Length, framing.Start + (turn * frameBits))), frameBits, framing.Code.Termination, turns);
        var within = Enumerable.Range(0, Math.Max(0, ((frameBits - (2 * reach)) / _cycle) + 1))
            .Select(step => _seams.Test(values.AsSpan((framing.Start + reach + (step * _cycle)) % frameBits), frameBits, null));
        return edges.All(Holds) && within.All(Holds);
    }

    private Framing? Broken() => Peaks(Sums(_seams.Crossing, values, _cycle, sign: -1), Frames(), Lengths())
        .Select(peak => Enumerable.Range(peak.Start - Nearby, (2 * Nearby) + 1)
            .Select(start => Confirm(Integers.Mod(start, peak.Cycles) * _cycle, peak.Cycles * _cycle)).MaxBy(each => each.Evidence).Framing)
        .FirstOrDefault(framing => framing is not null);

    // A kind of frame is believed if its seams hold about as well as the rest, and fail far less often than those of a code that runs on.
    private (Framing? Framing, double Evidence) Confirm(int start, int frameBits)
    {
        var frames = values.AsSpan(Math.Min(start, values.Length));
        var running = _seams.Test(frames, frameBits, null);
        (Framing? Framing, double Evidence) best = (null, MinEvidence);
        (Termination, bool)[] kinds = [(Termination.TailBiting, false), (Termination.Truncated, false), (Termination.Truncated, true)];
        foreach (var (termination, inverted) in kinds)
        {
            var (form, turned) = inverted ? Inverse() : (code, false);
            var own = (inverted ? new Seams(form) : _seams).Test(turned ? SoftArithmetic.InverseOf(frames) : frames, frameBits, termination);
            double failed = (own.Tests - own.Balance) / 2.0, failedRunning = (running.Tests - running.Balance) / 2.0;
            double evidence = (failedRunning - failed) / Math.Sqrt(failedRunning + failed + 1);
            if (evidence > best.Evidence && own.Bias >= MinShareOfBias * _bias)
            {
                best = (new Framing(new FramedCode(form, frameBits / _cycle * code.Steps, termination), start, turned), evidence);
            }
        }

        return best;
    }

    // Records of whole bytes can have steady zeros of their own. So a tail is believed only where it makes a frame no whole count of bytes.
    private Framing? Terminated()
    {
        int[] lengths = [.. Lengths().Where(cycles => Tail % 8 != 0 && cycles * code.Steps % 8 == Tail % 8)];
        foreach (var (form, turned) in (ReadOnlySpan<(ConvolutionalCode, bool)>)[(code, false), Inverse()])
        {
            var (seams, upright) = (new Seams(form), turned ? SoftArithmetic.InverseOf(values) : values);
            foreach (var (start, cycles) in Peaks(Sums(seams.FromZero, upright, _cycle, sign: 1), 2 * Frames(), lengths))
            {
                Tally Moved(int by) => seams.Test(upright.AsSpan(Integers.Mod(start + by, cycles) * _cycle), cycles * _cycle, Termination.Terminated);

                // If a frame begins with steady zeros too, the earliest end is taken, which leaves them to the next frame.
                double peak = Moved(0).Bias;
                int back = Enumerable.Range(1, Nearby).TakeWhile(by => Moved(-by).Bias > 0.9 * peak).Count();
                if (Moved(-back) is var own && own.Evidence >= 2 * MinEvidence && own.Bias >= 0.9 * _bias && back < Nearby)
                {
                    var framed = new FramedCode(form, (cycles * code.Steps) - Tail, Termination.Terminated);
                    return new Framing(framed, Integers.Mod(start - back, cycles) * _cycle, turned);
                }
            }
        }

        return null;
    }

    // The same bits come from the inverted payload, which only a register that starts at zero can show.
    private (ConvolutionalCode Form, bool Turned) Inverse() =>
        code.WithInvertedInput() is (ConvolutionalCode form, bool turned) ? (form, turned) : (code, false);
}
