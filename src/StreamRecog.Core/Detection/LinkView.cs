using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Features;
using StreamRecog.Stages;

namespace StreamRecog.Detection;

/// <summary>
/// Sees the input as a link's innermost code sent it. An index counts those bits from the link's offset, and a position
/// counts input bits. The view keeps no state, so any stretch can be scored in any order.
/// </summary>
internal sealed class LinkView
{
    /// <summary>The distance at which idle patterns are compared: a multiple of all their usual periods.</summary>
    public const int IdleLag = 192;

    private const int ShortestCell = 128;

    private readonly InnerLayer _layer;
    private readonly int _reach;
    private readonly bool _isPlain;

    public LinkView(Link link)
        : this(link.Chain.InnerLayer ?? InnerLayer.Trusted, link.Offset, link.Inverted)
    {
    }

    public LinkView(InnerLayer layer, long offset, bool inverted = false)
    {
        (_layer, _reach) = (layer, layer.Reach);
        (Detector, Reordering) = layer;
        (Offset, Inverted) = (offset, inverted);
        _isPlain = !inverted && !layer.IsScrambled && Reordering.IsIdentity;
        CellBits = Integers.RoundUp(ShortestCell, Detector.Period);
    }

    public IDetector Detector { get; }

    public IndexMap Reordering { get; }

    /// <summary>The position that index 0 is counted from.</summary>
    public long Offset { get; }

    public bool Inverted { get; }

    public int CellBits { get; }

    /// <summary>The first position that any index from this one on is sent at.</summary>
    public long StartOf(long index) => Offset + Reordering.StartOf(index);

    /// <summary>The position just past the last one that any index below this one is sent at.</summary>
    public long EndOf(long index) => Offset + Reordering.EndOf(index);

    /// <summary>The first start of a cycle from which on nothing lies before the position.</summary>
    public long FirstIndexFrom(long position) => Integers.RoundUp(Reordering.CompleteFrom(position - Offset), Detector.Period);

    /// <summary>The index up to which cells can be scored on the bits before the position.</summary>
    public long LastIndexBefore(long position) => Reordering.CompleteBefore(position - Offset) - Detector.Reach;

    public void Restore(Stretch input, long firstIndex, Span<sbyte> restored)
    {
        if (!_layer.IsScrambled)
        {
            Reordering.Gather(input.Values, input.Start - Offset, firstIndex, restored);
            SoftArithmetic.Invert(Inverted ? restored : default);
            return;
        }

        var sent = input.Between(StartOf(firstIndex) - _reach, EndOf(firstIndex + restored.Length));
        sbyte[] rented = ArrayPool<sbyte>.Shared.Rent(sent.Values.Length);
        var values = rented.AsSpan(0, sent.Values.Length);
        sent.Values.CopyTo(values);
        SoftArithmetic.Invert(Inverted ? values : default);
        _layer.Unscramble(values, sent.Start, Offset);
        Reordering.Gather(values, sent.Start - Offset, firstIndex, restored);
        ArrayPool<sbyte>.Shared.Return(rented);
    }

    /// <summary>Scores successive cells, and marks those that only repeat what came just before, if asked to.</summary>
    public void Score(Stretch input, long firstIndex, int cellBits, Span<CellScore> cells, Span<bool> idle = default)
    {
        int length = IdleLag + (cells.Length * cellBits) + Detector.Reach;
        long first = Offset + firstIndex - IdleLag - input.Start;
        if (_isPlain && first >= 0 && first + length <= input.Values.Length)
        {
            var received = input.Values.Slice((int)first, length);
            Detector.Score(received[IdleLag..], cellBits, cells);
            MarkRepeats(received, cellBits, idle);
            return;
        }

        sbyte[] rented = ArrayPool<sbyte>.Shared.Rent(length);
        var values = rented.AsSpan(0, length);
        Restore(input, firstIndex - IdleLag, values);
        Detector.Score(values[IdleLag..], cellBits, cells);

        // Fill that has been scrambled is the best evidence for its scrambler.
        if (!idle.IsEmpty && Detector.NeedsStructure)
        {
            Reordering.Gather(input.Values, input.Start - Offset, firstIndex - IdleLag, values);
        }

        MarkRepeats(values, cellBits, idle);
        ArrayPool<sbyte>.Shared.Return(rented);
    }

    /// <summary>Scores all the cells that some values hold, and tells the index of the first.</summary>
    public (long First, CellScore[] Cells) Score(long start, ReadOnlySpan<sbyte> values)
    {
        long first = FirstIndexFrom(start);
        var cells = new CellScore[Math.Max(0, (LastIndexBefore(start + values.Length) - first) / CellBits)];
        Score(new Stretch(start, values), first, CellBits, cells);
        return (first, cells);
    }

    public (long First, CellScore[] Cells) ScoreFresh(SearchWindow window) => Score(window.Start, window.Fresh);

    /// <summary>The standard deviations above noise over all of a window's fresh bits.</summary>
    public double Evidence(SearchWindow window) => EvidenceOf(ScoreFresh(window).Cells);

    /// <summary>The channel error rate over some values.</summary>
    public double ErrorRate(long start, ReadOnlySpan<sbyte> values)
    {
        var sums = Score(start, values).Cells.Aggregate(default(CellSums), (sum, cell) => sum + CellSums.Of(cell));
        return Detector.ErrorRate(sums.Balance / Math.Max(1, sums.Tests));
    }

    public static double EvidenceOf(CellScore[] cells) => cells.Sum(cell => (double)cell.Evidence) / Math.Sqrt(Math.Max(1, cells.Length));

    private static void MarkRepeats(ReadOnlySpan<sbyte> values, int cellBits, Span<bool> repeats)
    {
        for (int cell = 0; cell < repeats.Length; cell++)
        {
            var compared = values.Slice(cell * cellBits, IdleLag + ShortestCell);
            int differences = Differences(compared, 0) + Differences(compared, 32) + Differences(compared, 64) + Differences(compared, 96);
            repeats[cell] = differences < ShortestCell / 4;

            // A long word may begin with fill and still carry data.
            for (int at = ShortestCell; repeats[cell] && at + 32 <= cellBits; at += 32)
            {
                repeats[cell] = Differences(values[(cell * cellBits)..], at) < 12;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static int Differences(ReadOnlySpan<sbyte> values, int at) =>
            BitOperations.PopCount((Vector256.Create(values[at..]) ^ Vector256.Create(values[(at + IdleLag)..])).ExtractMostSignificantBits());
    }
}
