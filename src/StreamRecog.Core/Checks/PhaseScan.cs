using System.Numerics;
using System.Runtime.CompilerServices;
using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Stages;

namespace StreamRecog.Checks;

/// <summary>
/// Scores known checks behind a rearrangement at every phase of their joint period at once. The scores are in standard
/// deviations above noise, and negative where the checks hold with the opposite parity.
/// </summary>
internal readonly struct PhaseScan
{
    // Steps through a period so that any number of places is spread evenly over it.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly BitSlices _slices;
    private readonly int _period;
    private readonly int _sliceLength;
    private readonly int _sliceCount;

    private PhaseScan(ParityChecks checks, IndexMap front, SearchWindow window)
    {
        _period = Integers.Lcm(checks.Period, front.Period);

        // Rounding what the rearrangement's span costs lets hypotheses share their slices.
        int grain = Math.Max(1, window.Length / 32), lost = (front.Span - front.Period + checks.Reach) / grain * grain;
        int periods = Math.Max(1, (window.Length - lost) / _period), periodsInSlice = (periods + 63) / 64;
        _sliceLength = periodsInSlice * _period;
        _sliceCount = periods / periodsInSlice;
        _slices = window.Slices(_sliceLength, _period + checks.Reach + front.Span);
    }

    /// <summary>Uses every check at up to <paramref name="mostPlaces"/> places in the period, on the whole window.</summary>
    public static float[] Exact(ParityChecks checks, IndexMap front, SearchWindow window, int mostPlaces = int.MaxValue)
    {
        var scan = new PhaseScan(checks, front, window);
        int period = scan._period, places = period / checks.Period, used = Math.Min(places, mostPlaces);
        var placements = checks.All.SelectMany(check => Enumerable.Range(0, used)
            .Select(i => Placement.Of(check, front, Place(i, used, places) * checks.Period)));

        // Placements of one shape fail alike, only at shifted phases, so each shape is counted once.
        int[] failures = new int[period], ofShape = new int[2 * period];
        foreach (var shape in placements.GroupBy(placement => placement))
        {
            Array.Clear(ofShape);
            scan._slices.CountFailures(shape.Key.Offsets, shape.Key.Odd, scan._sliceLength, scan._sliceCount, ofShape.AsSpan(0, period), Kernel.Widest);
            Array.Copy(ofShape, 0, ofShape, period, period);
            foreach (var placement in shape)
            {
                Add(ofShape.AsSpan(placement.Origin % period, period), failures);
            }
        }

        double tests = (double)used * checks.All.Length * scan._sliceCount * (scan._sliceLength / period);
        return Array.ConvertAll(failures, failed => (float)((tests - (2.0 * failed)) / Math.Sqrt(tests)));
    }

    /// <summary>The best phase of the lightest check, by about <paramref name="tests"/> tests at each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Phase, float Evidence) Sample(ParityChecks checks, IndexMap front, SearchWindow window, int tests)
    {
        var scan = new PhaseScan(checks, front, window);
        int period = scan._period, places = period / checks.Period, words = (tests + scan._sliceCount - 1) / scan._sliceCount;
        int used = Math.Min(places, words), periods = Math.Clamp((words + used - 1) / used, 1, scan._sliceLength / period);
        Span<int> failures = period <= 1024 ? stackalloc int[period] : new int[period];
        Span<int> positions = stackalloc int[checks.Lightest.Taps.Length];
        for (int i = 0; i < used; i++)
        {
            bool odd = Placement.Locate(checks.Lightest, front, Place(i, used, places) * checks.Period, positions);
            scan._slices.CountFailures(positions, odd, periods * period, scan._sliceCount, failures, Kernel.Widest);
        }

        int made = used * periods * scan._sliceCount, best = 0, bestPhase = 0;
        for (int phase = 0; phase < failures.Length; phase++)
        {
            int balance = made - (2 * failures[phase]), magnitude = (balance ^ (balance >> 31)) - (balance >> 31);
            if (magnitude > best)
            {
                (best, bestPhase) = (magnitude, phase);
            }
        }

        // Rounding gives some periods more tests than were asked for, which must not make them look better.
        return (bestPhase, best * MathF.Sqrt(Math.Min(made, tests)) / made);
    }

    // One place from each of `used` equal parts of the period, so that none is taken twice.
    private static int Place(int i, int used, int places)
    {
        int from = (int)((long)i * places / used), to = (int)((i + 1L) * places / used);
        double spread = (i + 1) * GoldenRatio;
        return from + (int)((spread - (int)spread) * (to - from));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<int> terms, Span<int> sums)
    {
        int at = 0;
        for (; Vector.IsHardwareAccelerated && at + Vector<int>.Count <= sums.Length; at += Vector<int>.Count)
        {
            (new Vector<int>(sums[at..]) + new Vector<int>(terms[at..])).CopyTo(sums[at..]);
        }

        for (; at < sums.Length; at++)
        {
            sums[at] += terms[at];
        }
    }
}
