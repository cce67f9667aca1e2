using StreamRecog.Detection;

namespace StreamRecog.Tracking;

/// <summary>
/// How a strong link that has lasted is watched at less cost. The last cells of each group are tested, and if they are sound they vouch
/// for the others, since a fade that short would not end the link. Output then waits for whole groups.
/// </summary>
/// <param name="Group">The cells in a group.</param>
/// <param name="Tested">Those of them that are tested.</param>
/// <param name="MinLevel">The least evidence in a cell of the link, at which noise next to never passes for that many sound ones.</param>
/// <param name="After">The cells that are all tested first.</param>
internal sealed record Skimming(int Group, int Tested, double MinLevel, int After)
{
    private static readonly Skimming OfLongWords = new(8, 1, 8, 4096);

    // A slow stream, to which the wait would matter, takes hours to get so far.
    private static readonly Skimming OfShortCells = new(12, 3, 3.5, 1 << 17);

    /// <summary>Null where every cell counts: in a code that can slip and still hold, and for the dip that shows a slip in an interleaver.</summary>
    public static Skimming? For(LinkView view) =>
        view.Detector.CanHoldInPart ? null
        : view.CellBits is >= 1024 and <= 2048 ? OfLongWords
        : view.Detector is IParityDetector && view.CellBits <= 256 && view.Reordering.KeepsOrder ? OfShortCells
        : null;
}
