using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Stages;

namespace StreamRecog.Recognition;

/// <summary>
/// Sees the input as a link's outermost code sent it. An index counts those bits from the link's offset, and a position
/// counts input bits. The view keeps no state, so any stretch can be scored in any order.
/// </summary>
internal sealed class LinkView
{
    /// <summary>The distance at which idle patterns are compared: a multiple of all their usual periods.</summary>
    public const int IdleLag = 192;

    private const int ShortestCell = 128;

    public LinkView(Link link)
        : this(link.Chain.OuterLayer ?? new OuterLayer(new NoWitness(), IndexMap.Identity), link.Offset, link.Inverted)
    {
    }

    public LinkView(OuterLayer layer, long offset, bool inverted = false)
    {
        (Witness, Front) = layer;
        (Offset, Inverted) = (offset, inverted);
        CellBits = Integers.RoundUp(ShortestCell, Witness.Period);
    }

    public IWitness Witness { get; }

    public IndexMap Front { get; }

    /// <summary>The position that index 0 is counted from.</summary>
    public long Offset { get; }

    public bool Inverted { get; }

    public int CellBits { get; }

    /// <summary>The first position that any index from this one on is sent at.</summary>
    public long StartOf(long index) => Offset + Front.StartOf(index);

    /// <summary>The position just past the last one that any index below this one is sent at.</summary>
    public long EndOf(long index) => Offset + Front.EndOf(index);

    /// <summary>The first start of a cycle from which on nothing lies before the position.</summary>
    public long FirstIndexFrom(long position) => Integers.RoundUp(Front.CompleteFrom(position - Offset), Witness.Period);

    /// <summary>The index up to which cells can be scored on the bits before the position.</summary>
    public long LastIndexBefore(long position) => Front.CompleteBefore(position - Offset) - Witness.Reach;

    public void Restore(Stretch input, long firstIndex, Span<sbyte> restored)
    {
        Front.Gather(input.Values, input.Start - Offset, firstIndex, restored);
        for (int i = 0; Inverted && i < restored.Length; i++)
        {
            restored[i] = (sbyte)-restored[i];
        }
    }

    /// <summary>Scores successive cells, and marks those that only repeat what came just before, if asked to.</summary>
    public void Score(Stretch input, long firstIndex, int cellBits, Span<CellScore> cells, Span<bool> idle = default)
    {
        int length = IdleLag + (cells.Length * cellBits) + Witness.Reach;
        sbyte[] rented = ArrayPool<sbyte>.Shared.Rent(length);
        var values = rented.AsSpan(0, length);
        Restore(input, firstIndex - IdleLag, values);
        Witness.Score(values[IdleLag..], cellBits, cells);
        for (int cell = 0; cell < idle.Length; cell++)
        {
            idle[cell] = RepeatsItself(values[(cell * cellBits)..]);
        }

        ArrayPool<sbyte>.Shared.Return(rented);
    }

    /// <summary>Scores all the cells that a window's fresh bits hold, and tells the index of the first.</summary>
    public (long First, CellScore[] Cells) ScoreFresh(SearchWindow window)
    {
        long first = FirstIndexFrom(window.Start);
        var cells = new CellScore[Math.Max(0, (LastIndexBefore(window.Start + window.Length) - first) / CellBits)];
        Score(new Stretch(window.Start, window.Fresh), first, CellBits, cells);
        return (first, cells);
    }

    /// <summary>The standard deviations above noise over all of a window's fresh bits.</summary>
    public double Evidence(SearchWindow window)
    {
        var cells = ScoreFresh(window).Cells;
        return cells.Sum(cell => (double)cell.Evidence) / Math.Sqrt(Math.Max(1, cells.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool RepeatsItself(ReadOnlySpan<sbyte> values)
    {
        int differences = 0;
        for (int at = 0; at < ShortestCell; at += Vector128<sbyte>.Count)
        {
            var changed = Vector128.Create(values[at..]) ^ Vector128.Create(values[(at + IdleLag)..]);
            differences += BitOperations.PopCount(changed.ExtractMostSignificantBits());
        }

        return differences < ShortestCell / 4;
    }
}
