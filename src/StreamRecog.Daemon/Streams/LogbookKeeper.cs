using StreamRecog.Chains;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Status;
using StreamRecog.Recognition;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>Writes one stream's <see cref="Logbook"/>. Only its worker calls it.</summary>
internal sealed class LogbookKeeper(StreamStatus status, DaemonSettings settings, TimeProvider time)
{
    private const int LongestDetail = 240;
    private const int StuckBytes = 512;

    private NamedChain? _named;
    private (string Epoch, long Position, DateTimeOffset Time) _segmentStart;
    private (long Position, long Timestamp) _inspected;
    private (byte Value, long Length) _run;
    private long _losses;

    public TimeSpan InspectionInterval { get; set; } = TimeSpan.FromSeconds(1);

    private Logbook Book { get => status.Logbook; set => status.Logbook = value; }

    public void NoteChunk(InputChunk chunk)
    {
        var (book, arrival) = (Book, chunk.Arrival);
        if (chunk.Payload.Length == 0)
        {
            return;
        }

        if (book.LastBytes is null || book.Stop is not null)
        {
            book = book.With(new(arrival, "input", null, book.LastBytes is null ? "the first bytes came" : "bytes come again"));
            book = book with { Search = settings.ForwardOnly ? null : new(arrival), Input = null };
        }

        var bytes = chunk.Payload.Memory.Span;
        _run = (bytes[0], book.Input is not null || bytes.ContainsAnyExcept(bytes[0]) ? 0 : bytes.Length + (bytes[0] == _run.Value ? _run.Length : 0));
        Book = book with { LastBytes = arrival, Stop = null, IsSilent = false, StuckByte = _run.Length >= StuckBytes ? _run.Value : null };
    }

    public void NoteSilence(bool isUnusual)
    {
        if (isUnusual != Book.IsSilent)
        {
            Book = Book with { IsSilent = isUnusual };
        }
    }

    /// <summary>The sender has gone or is idle. If that ended a link, the event has said so.</summary>
    public void NoteStop(LossReason reason)
    {
        var book = Book;
        if (book.LastBytes is null || book.Stop == reason)
        {
            return;
        }

        var endedLink = book.Stop is null && book.Entries[^1] is { Kind: "lost" } last && last.Detail == Explain(reason);
        book = endedLink ? book with { Search = null }
            : book.With(new(time.GetUtcNow(), reason.Word(), null, Explain(reason) + (book.Search is null ? "" : " while there was no link")));
        Book = book with { Stop = reason, Ended = reason == LossReason.Disconnected ? book.Ended.Closed() : book.Ended };
    }

    public void NoteWarning(string warning) => Book = Book.With(new(time.GetUtcNow(), "warning", null, Shortened(warning)));

    public void NoteSearch(SearchDepth depth, long bits)
    {
        if (Book.Search is { } search)
        {
            search = depth == SearchDepth.Survey ? search with { Surveys = search.Surveys + 1 } : search with { Probes = search.Probes + 1 };
            Book = Book with { Search = search with { LongestWindow = Math.Max(search.LongestWindow, bits), Latest = time.GetUtcNow() } };
        }
    }

    public void NoteEvent(AnnouncedEvent announced)
    {
        var (decision, when) = (announced.Decision, announced.Time);
        var book = Book.With(new(when, decision.Kind.Word(), decision.Segment is { } segment ? Name(segment.Link.Chain).Title : null, Explain(decision)));
        Book = decision switch
        {
            { Reason: LossReason.Disconnected and var reason } => book with { Search = new(when), Ended = book.Ended.EndedBy(reason.Word()).Closed() },
            { Reason: { } reason } => book with { Search = new(when), Ended = book.Ended.EndedBy(reason.Word()) },
            { Kind: EventKind.Changed } => book with { Ended = book.Ended.EndedBy(decision.Kind.Word()).Closed() },
            { Period: { } found } => book with { Search = (book.Search ?? new(when)) with { Period = found.Period } },
            _ => book,
        };
    }

    public void NoteEnd(Segment ended, StreamEpoch epoch) =>
        Book = Book with { Lasting = null, Ended = Book.Ended.With(PassOf(ended, ended.End!.Value, epoch)) };

    /// <summary>Looks at the latest bits, if they are new and it has not just done so.</summary>
    public void Inspect(StreamEpoch epoch)
    {
        if (epoch.Cursor.Position != _inspected.Position && time.GetElapsedTime(_inspected.Timestamp) >= InspectionInterval)
        {
            (_inspected, Book) = ((epoch.Cursor.Position, time.GetTimestamp()), Book with { Input = epoch.Inspect() ?? Book.Input });
        }
    }

    /// <summary>Brings the book up to the tracker's present state.</summary>
    public void Follow(StreamEpoch epoch, StreamSnapshot now)
    {
        Inspect(epoch);
        var book = Book;
        if (LossesOf(now.Counters) - LossesOf(status.Inherited.Counters) + status.DroppedChunks is var losses && losses > _losses)
        {
            (_losses, book) = (losses, book with { LastLoss = time.GetUtcNow() });
        }

        Book = now.Tracker is { Segment: { } segment } tracker ? book with { Lasting = PassOf(segment, tracker.Position, epoch), Search = null }
            : book.Lasting is null ? book
            : book with { Lasting = null };
    }

    private static long LossesOf(StreamCounters counters) => counters.RefusedChunks + counters.MissingBits;

    private static string Shortened(string text) => text.Length <= LongestDetail ? text : $"{text[..LongestDetail]}…";

    private static string Explain(LossReason reason) => reason switch
    {
        LossReason.ChecksFailed => "the bits no longer fit",
        LossReason.Gap => "input is missing",
        LossReason.Idle => "the input fell silent",
        _ => "the sender went away",
    };

    private string? Explain(StreamEvent decision) => decision switch
    {
        { Reason: { } reason } => Explain(reason),
        { Period: { } found } => $"a period of {found.Period} bits, but no chain",
        { Previous: null } => null,
        { Kind: EventKind.Resynced } => string.Join("; ", decision.Changes.Select(change => $"{change.Field} {change.From} → {change.To}")),
        { Previous: var previous } => $"before, it was {NamedChain.Of(previous.Link.Chain, settings.Tracking.Search.Catalogue).Title}",
    };

    private NamedChain Name(Chain chain) => _named = _named is { } last && (ReferenceEquals(last.Chain, chain) || last.Chain.Equals(chain))
        ? last
        : NamedChain.Of(chain, settings.Tracking.Search.Catalogue);

    private Pass PassOf(Segment segment, long end, StreamEpoch epoch)
    {
        if ((_segmentStart.Epoch, _segmentStart.Position) != (epoch.Name, segment.Start))
        {
            _segmentStart = (epoch.Name, segment.Start, epoch.Arrivals.Of(segment.Start));
        }

        return Pass.Of(Name(segment.Link.Chain), segment, end, _segmentStart.Time, epoch.Arrivals.Of(end - 1));
    }
}
