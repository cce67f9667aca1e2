using StreamRecog.Chains;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Standards;

namespace StreamRecog.Stages.Framing.Search;

/// <summary>The parts of a catalogue's entries that a search for frames combines freely.</summary>
internal sealed class KnownFrames
{
    private readonly SyncWord[] _allWords;
    private readonly Chain[] _codedFrames;

    public KnownFrames(Catalogue catalogue)
    {
        var stages = catalogue.Stages;
        _allWords = [.. stages.OfType<SyncWord>().DistinctBy(sync => (sync.Word, sync.Stride))];
        Words = Array.FindAll(_allWords, sync => sync.Word.Length is >= FrameFormat.ShortestWord and <= Pattern.MostBits);
        Randomisers = [.. stages.OfType<AdditiveScrambler>().Where(each => each.ResetBits > 0).Select(each => each.With(0, each.IsLsbFirst)).Distinct()];
        Filters =
        [
            [],
            [new DifferentialCoding()],
            .. stages.OfType<SelfSyncScrambler>().SelectMany(scrambler => (FeedbackStage[][])[[scrambler], [new DifferentialCoding(), scrambler]]),
        ];

        // A search finds a well-known code under a randomiser by itself, so only other frames need trying as they stand.
        _codedFrames =
        [
            .. catalogue.Entries.SelectMany(entry => entry.Variants.SelectMany(variant => variant.Chain.Layers).Select(layer => layer.Frames)
                .Where(format => format?.Code is not null && (format.Sync.Stride > 1 || catalogue.UsersEntries.Contains(entry))))
                .Select(format => format!.Frame).Distinct(),
        ];
    }

    /// <summary>The words that are long enough to be found one by one.</summary>
    public SyncWord[] Words { get; }

    /// <summary>The sequences that start over in every frame, each as a free-running scrambler.</summary>
    public AdditiveScrambler[] Randomisers { get; }

    /// <summary>What may lie between frames and the channel.</summary>
    public FeedbackStage[][] Filters { get; }

    public IEnumerable<Chain> CodedFrames(SyncWord sync) =>
        _codedFrames.Where(frame => frame.Frames!.Sync.Word == sync.Word && frame.Frames.Sync.Stride == sync.Stride);

    /// <summary>
    /// The well-known word that some steady bits are, where it begins in them, and whether it is inverted. A long word may
    /// have a preamble or a header beside it.
    /// </summary>
    public (SyncWord Sync, int Shift, bool Inverted)? Within(SyncWord steady) =>
        (from sync in _allWords
         where sync.Stride == 1 && (sync.Word.Length >= FrameFormat.ShortestWord || sync.Word.Length == steady.Word.Length)
         from inverted in (bool[])[false, true]
         let shift = steady.Word.IndexOf(inverted ? sync.Complement : sync.Word, StringComparison.Ordinal)
         where shift >= 0
         select ((SyncWord, int, bool)?)(sync.Before(steady.Cycle.Given - sync.Word.Length), shift, inverted)).FirstOrDefault();
}
