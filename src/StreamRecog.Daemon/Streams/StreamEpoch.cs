using System.Globalization;
using System.Security.Cryptography;
using StreamRecog.Formats;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// One unbroken count of a stream's positions: its cursor, and the tracker that the cursor feeds. The stream's worker calls it;
/// a search thread calls only <see cref="TakeSearch"/> and <see cref="TakeEarnedSearch"/>.
/// </summary>
internal sealed class StreamEpoch
{
    private readonly Lock _gate = new();
    private readonly TrackerOptions? _options;
    private readonly ValuesHandler _push;

    /// <param name="format">The format until a record declares one.</param>
    /// <param name="options">Null in a daemon that only forwards.</param>
    /// <param name="outbox">Takes the tracker's events and output.</param>
    /// <param name="start">When the first bits arrived.</param>
    public StreamEpoch(BitFormat format, TrackerOptions? options, Outbox outbox, DateTimeOffset start)
    {
        Name = NewName(start);
        (Arrivals, Outbox, _options, _push) = (new(), outbox, options, Push);
        Cursor = new(format);
    }

    /// <exception cref="InvalidInputException">The stored state cannot be read.</exception>
    public StreamEpoch(StoredStream stored, TrackerOptions? options, Outbox outbox)
    {
        (Name, Arrivals, Outbox, _options, _push) = (stored.Epoch, new(stored.Arrivals), outbox, options, Push);
        Cursor = new(stored.Rereads ? stored.History.Cursor : stored.Cursor);
        Cursor.Expect(stored.Cursor);
        FirstSegmentStart = stored.FirstSegmentStart;
        outbox.Restore(stored.Lanes);
        if (stored.Tracker is not null && options is not null)
        {
            StartTracker(stored.BitOrderUnknown, TrackerCheckpoint.Parse(stored.Tracker));
        }
    }

    public string Name { get; }

    public InputCursor Cursor
    {
        get;
        set => (field, value.Trial) = (value, _options is null ? null : new FormatTrial(_options));
    }

    public ArrivalTimes Arrivals { get; }

    public Outbox Outbox { get; }

    public bool BitOrderUnknown { get; private set; }

    /// <summary>Null until a segment has been announced.</summary>
    public long? FirstSegmentStart { get; set; }

    /// <summary>The checkpoint that the tracker started from. Null before the first bits.</summary>
    public TrackerCheckpoint? Origin { get; private set; }

    public bool IsSearching => Tracker is not null && _options!.BackgroundSearch && Status()!.Segment is null;

    /// <summary>Whether the soft values since the last change have been plain noise.</summary>
    public bool HasOnlyNoise
    {
        get
        {
            lock (_gate)
            {
                return Tracker is { HasOnlyNoise: true };
            }
        }
    }

    private StreamTracker? Tracker { get; set; }

    /// <summary>Never the producer's name for it: a daemon without stored state may decide differently on the same bits.</summary>
    public static string NewName(DateTimeOffset start) =>
        start.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z-'", CultureInfo.InvariantCulture)
        + RandomNumberGenerator.GetHexString(8, lowercase: true);

    /// <summary>What <c>{segment}</c> stands for in the output of an event.</summary>
    public string SegmentName(long sequence) => $"{Name}-{sequence}";

    public void Read(InputChunk chunk) => Decode(() => Cursor.Read(chunk, _push));

    public void Declare(BitFormat format) => Decode(() => Cursor.Declare(format, _push));

    /// <summary>A break in the input. One that is being read again was dealt with before, and only moves the cursor.</summary>
    /// <returns>The bits that are missing, as far as that is known.</returns>
    public long Interrupt(LossReason reason, long missingBytes = 0, long missingBits = 0, bool isReread = false)
    {
        Decode(() => Cursor.Break(_push));
        missingBits += Cursor.Format.BitsIn(missingBytes) ?? 0;
        Cursor.Skip(missingBits);
        if (!isReread)
        {
            WithTracker(tracker => tracker.Interrupt(reason, Math.Max(0, Cursor.Position - tracker.Position)));
        }

        return missingBits;
    }

    /// <summary>Decides the format on the bytes that are held, and reads them.</summary>
    public void SettleFormat() => Decode(() => Cursor.Settle(_push));

    public void Finish()
    {
        Decode(() => Cursor.Break(_push));
        WithTracker(tracker => tracker.Finish());
    }

    /// <summary>Lets a restored tracker announce again what it had decided on the bits that it holds.</summary>
    public void Resume() => WithTracker(tracker => tracker.Push([]));

    public void Accept(SearchOutcome outcome) => WithTracker(tracker => tracker.Accept(outcome));

    public void KeepTo(StreamShare share) => WithTracker(tracker =>
    {
        tracker.IsHostCrowded = share.IsCrowded;
        tracker.LimitHistory(share.HistoryBits);
    });

    public void ReleaseOutput(TrackerOutputs except) => WithTracker(tracker => tracker.ReleaseOutput(except));

    /// <summary>The search for a link. Null if the stream has found one meanwhile.</summary>
    public SearchJob? TakeSearch(bool spare) => FromTracker(tracker => IsSearching ? tracker.TakeSearch(spare) : null);

    /// <summary>The same, within what the stream has earned.</summary>
    public EarnedSearch? TakeEarnedSearch(SearchSize allowed, bool spare) => FromTracker(tracker => tracker.TakeEarnedSearch(allowed, spare));

    /// <summary>Where the input last changed, the bits since then, and whether those look like a signal.</summary>
    public (long Since, long Bits, bool HasSignal) Steadiness()
    {
        lock (_gate)
        {
            return Tracker is { } tracker ? (tracker.SteadySince, tracker.Position - tracker.SteadySince, tracker.HasSignal) : default;
        }
    }

    /// <summary>The search for further stages of a locked stream, which the tracker gives only once.</summary>
    public SearchJob? TakeDeeperSearch(bool spare) => FromTracker(tracker => _options!.BackgroundSearch && !IsSearching ? tracker.TakeSearch(spare) : null);

    public TrackerStatus? Status() => FromTracker(tracker => tracker.Status);

    public InputStatistics? Inspect() => FromTracker(tracker => tracker.Inspect());

    public TrackerCheckpoint? Checkpoint(int maxEmbeddedBits) => FromTracker(tracker => tracker.Checkpoint(maxEmbeddedBits));

    private void StartTracker(bool bitOrderUnknown, TrackerCheckpoint? checkpoint)
    {
        BitOrderUnknown = bitOrderUnknown;
        Tracker = new(_options! with { BitOrderUnknown = bitOrderUnknown }, Outbox, checkpoint);
        Origin = checkpoint ?? Tracker.Checkpoint(0);
    }

    /// <summary>A daemon that only forwards reads the bytes just to count them, and leaves it to the next reader to refuse them.</summary>
    private void Decode(Action read)
    {
        try
        {
            read();
        }
        catch (InvalidInputException) when (_options is null)
        {
            Cursor.ForgetFormat();
        }
    }

    private void Push(long position, ReadOnlySpan<sbyte> values)
    {
        if (_options is null)
        {
            return;
        }

        lock (_gate)
        {
            if (Tracker is null)
            {
                StartTracker(Cursor.BitOrderUnknown, null);
            }

            if (position > Tracker!.Position)
            {
                Tracker.Interrupt(LossReason.Gap, position - Tracker.Position);
            }

            // A record that is read again may begin before the history that the tracker asked for.
            Tracker.Push(values[(int)Math.Min(Tracker.Position - position, values.Length)..]);
        }
    }

    private void WithTracker(Action<StreamTracker> act) => FromTracker(tracker =>
    {
        act(tracker);
        return tracker;
    });

    private T? FromTracker<T>(Func<StreamTracker, T?> read)
        where T : class
    {
        lock (_gate)
        {
            return Tracker is null ? null : read(Tracker);
        }
    }
}
