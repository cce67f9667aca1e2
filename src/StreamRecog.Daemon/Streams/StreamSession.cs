using StreamRecog.Daemon.Telemetry;
using StreamRecog.Daemon.Transports;
using StreamRecog.Formats;
using StreamRecog.Tracking;

namespace StreamRecog.Daemon.Streams;

/// <summary>
/// The life of one stream: it begins and ends its epochs, and says when each is searched, published and stored. The order that keeps
/// the delivery promise is made here: store a decision, announce it, write its output, wait for the acknowledgements, and only then checkpoint.
/// </summary>
internal sealed class StreamSession(
    StreamPlan plan, StreamTally tally, StreamInbox inbox, StreamPublisher publisher, IStreamStore? store, StreamServices services) : IDisposable
{
    private readonly StreamSearches _searches = new(plan, tally, inbox, services);
    private readonly StreamSilence _silence = new(plan, inbox, store, services.Settings, services.Time);
    private readonly OutputHold _hold = new(plan.Id, services.Settings.HoldTime, services.Outputs, services.Time);
    private StreamEpoch? _epoch;
    private bool _isFlushed;
    private bool _hasFailed;

    public StreamCheckpoints Checkpoints { get; } = new(plan, tally, publisher, store, services);

    private StreamJournal? Journal => Checkpoints.Journal;

    /// <summary>False while a restored stream reads its history again.</summary>
    private bool IsUpToDate => Journal?.IsUpToDate != false;

    public void ClaimOutputs(StoredStream? stored)
    {
        if (store is not null)
        {
            publisher.ClaimOutputs(stored?.Counters ?? new());
        }
    }

    public async Task RestoreAsync(StoredStream? stored)
    {
        if (stored is null)
        {
            return;
        }

        tally.Counters = stored.Counters;
        try
        {
            _epoch = new(stored, plan.Tracking, NewOutbox());
        }
        catch (Exception error)
        {
            // Whatever the cause: every replica in turn would meet this checkpoint, and none may die of it.
            tally.Warn($"its checkpoint cannot be used, so it begins a new epoch: {error.Message}");
        }

        Checkpoints.Restore(stored, _epoch);
        if (_epoch is not null && !stored.Rereads)
        {
            Guarded(_epoch.Resume);
            await PublishAsync(isNews: false);
        }
    }

    public async ValueTask TakeAsync(InputChunk chunk)
    {
        (_isFlushed, tally.LastInput) = (chunk.AfterDisconnection, chunk.Arrival);
        _silence.NoteInput();
        tally.Logbook.NoteChunk(chunk);
        Checkpoints.NoteRecord(chunk);
        var problem = ChunkIntake.ProblemOf(chunk, _epoch?.Cursor.Format ?? plan.Format);
        var order = problem is null && Journal?.IsReread(chunk) != true ? _epoch?.Cursor.Order : null;
        var restarts = order is not null && _epoch!.Cursor.EndsBefore(chunk);
        if (restarts || chunk.AfterDisconnection || chunk.MissingBytes > 0 || order?.Jump(chunk) > 0)
        {
            await SearchBeforeBreakAsync(chunk.QueuedAt);
        }

        publisher.Trace = _searches.Trace = chunk.Headers.Trace;
        if (_epoch is null || restarts)
        {
            await BeginEpochAsync(chunk);
        }

        if (Journal?.Begin(chunk) == false)
        {
            return;
        }

        var (epoch, isReread, format) = (_epoch!, Journal?.IsReread(chunk) == true, _epoch!.Cursor.Format);
        var intake = problem is null ? await ReadAsync(chunk, epoch, isReread) : new(null, Problem: problem);
        Journal?.End(chunk);
        if (!isReread)
        {
            await AccountForAsync(epoch, chunk, intake, format);
        }

        await PublishAsync(isNews: !isReread);
        if (chunk.AfterDisconnection)
        {
            tally.Logbook.NoteStop(LossReason.Disconnected);
        }
    }

    public ValueTask CollectSearchAsync() => _searches.Collect() is { } outcome ? AcceptAsync(outcome) : default;

    /// <summary>What is due by the clock.</summary>
    public async ValueTask TendAsync(StreamShare share)
    {
        _silence.Measure();
        tally.Logbook.NoteSilence(_silence.IsUnusual);
        tally.Logbook.InspectionInterval = share.InspectionInterval;
        if (_silence.SettlesFormat && _epoch is { Cursor.CouldSettleFormat: true } unsettled)
        {
            Guarded(unsettled.SettleFormat);
            Journal?.NoteBreak();
            await PublishAsync(isNews: true);
        }

        if (_silence.EndsLink && !_isFlushed && !(_silence.IsPause && _epoch?.Status() is { AwaitsPackets: true }))
        {
            _isFlushed = true;
            await SearchBeforeBreakAsync(services.Time.GetTimestamp());
            Guarded(() => _epoch?.Interrupt(LossReason.Idle));
            Journal?.NoteBreak();
            await PublishAsync(isNews: _epoch is not null);
            tally.Logbook.NoteStop(LossReason.Idle);
        }

        if (plan.IsLasting && _epoch is { } holding && _hold.IsOver(holding.Name, holding.Status(), out var except) && IsUpToDate)
        {
            Guarded(() => holding.ReleaseOutput(except));
            await PublishAsync(isNews: true);
        }

        if (Checkpoints.IsDue)
        {
            await Checkpoints.TakeAsync();
        }

        if (_epoch is { } epoch)
        {
            if (IsUpToDate)
            {
                epoch.KeepTo(share);
                _searches.Tend(epoch);
            }

            tally.IsIdle = _isFlushed;
            tally.Publish(epoch);
        }

        // A stream that failed is forgotten at once, or its last records would hold back the partition's commits.
        if (store is not null && !Checkpoints.HasExpired && (_hasFailed || (_silence.ExpiresStream && !Checkpoints.HasNews)))
        {
            await Checkpoints.ExpireAsync();
            _epoch = null;
        }
    }

    public async Task EndAsync(bool flush)
    {
        // Before the flush, so that a later run on the same topic carries on as if there had been no end.
        await Checkpoints.TakeAsync();
        if (flush && _epoch is { } epoch)
        {
            Guarded(epoch.Finish);
            tally.WarnOfFormat(epoch.Cursor);
            await publisher.PublishAsync(epoch, Journal, plan.Abandoned);
            tally.Publish(epoch);
        }

        await publisher.WhenAcknowledged(plan.Abandoned);
    }

    public void Dispose() => _searches.Dispose();

    private Outbox NewOutbox() => new(services.Settings.OutputFormat, services.Outputs.KeepsRecords(OutputRole.Decoded))
    {
        BeginSearch = (depth, bits) =>
        {
            tally.Logbook.NoteSearch(depth, bits);
            return new SearchSpan(plan.Id, _searches.Trace, (depth, bits), services.Status.Process, services.Time);
        },
    };

    /// <summary>Nothing is published between the parts of a backlog's chunk, since a checkpoint cannot lie inside a record.</summary>
    private async ValueTask<Intake> ReadAsync(InputChunk chunk, StreamEpoch epoch, bool isReread)
    {
        var waits = plan is { IsLasting: true, Tracking: not null } && !isReread
            && _searches.IsBacklog(chunk, ChunkIntake.Declared(chunk, epoch.Cursor.Format));
        var intake = default(Intake);
        foreach (var part in waits ? ChunkPart.Cut(chunk, epoch) : [chunk])
        {
            intake = Guarded(() => ChunkIntake.Take(part, epoch, tally, isReread));
            intake = part.Part is { } cut ? intake with { Count = cut.WholeCount } : intake;
            while (waits && _epoch == epoch && await _searches.NextOverdueAsync(epoch, chunk.QueuedAt, beforeBreak: false) is { } outcome)
            {
                Guarded(() => epoch.Accept(outcome));
            }

            if (intake.Problem is not null || _epoch != epoch)
            {
                break;
            }
        }

        return intake;
    }

    private async ValueTask SearchBeforeBreakAsync(long queuedAt)
    {
        if (_epoch is { Cursor.CouldSettleFormat: true } unsettled)
        {
            Guarded(unsettled.SettleFormat);
        }

        while (plan.IsLasting && IsUpToDate && _epoch is not null
            && await _searches.NextOverdueAsync(_epoch, queuedAt, beforeBreak: true) is { } outcome)
        {
            await AcceptAsync(outcome);
        }
    }

    private ValueTask AcceptAsync(SearchOutcome outcome)
    {
        Guarded(() => _epoch?.Accept(outcome));
        return PublishAsync(isNews: false);
    }

    private async Task BeginEpochAsync(InputChunk chunk)
    {
        var options = plan.Tracking;
        if (_epoch is { } ending)
        {
            Guarded(() => ending.Interrupt(LossReason.Disconnected));
            await publisher.PublishAsync(ending, Journal, plan.Abandoned);
            options = options is null ? null : options with { Predecessor = ending.Checkpoint(0) };
        }

        _searches.Dispose();
        _hasFailed = false;
        _epoch = new(plan.Format, options, NewOutbox(), chunk.Arrival);
        await Checkpoints.BeginEpochAsync(_epoch, chunk);
    }

    private async ValueTask AccountForAsync(StreamEpoch epoch, InputChunk chunk, Intake intake, BitFormat formatBefore)
    {
        tally.CountDiscards(chunk, intake);
        var declared = ChunkIntake.Declared(chunk, plan.Format);
        if (formatBefore != epoch.Cursor.Format && declared == BitFormat.Auto)
        {
            tally.NoteFormat(epoch.Cursor.Format);
        }

        tally.WarnOfFormat(epoch.Cursor);
        if (intake.Problem is { } problem)
        {
            if (!plan.IsLasting && store is null)
            {
                throw new InvalidInputException($"{plan.Input}: {problem}");
            }

            services.Status.Process.CountRefusal();
            tally.Warn($"a chunk was refused: {problem}");
            store?.SetAside(plan.Id, chunk, problem);
        }
        else if (!intake.IsRepeat)
        {
            await publisher.CopyAsync(epoch, chunk, intake.Count, declared, plan.Abandoned);
        }
    }

    private async ValueTask PublishAsync(bool isNews)
    {
        var decided = _epoch is not null && await publisher.PublishAsync(_epoch, Journal, plan.Abandoned);
        if (isNews || decided)
        {
            Checkpoints.NoteNews();
        }

        if (decided)
        {
            await Checkpoints.TakeAsync();
        }
    }

    private void Guarded(Action act) => Guarded(() =>
    {
        act();
        return 0;
    });

    /// <summary>A lasting daemon outlives one stream's fault, and that stream begins afresh with its next chunk.</summary>
    private T? Guarded<T>(Func<T> act)
    {
        try
        {
            return act();
        }
        catch (InvalidInputException error) when (plan.IsLasting)
        {
            tally.Warn(error.Message);
            _epoch?.Cursor.ForgetFormat();
        }
        catch (Exception error) when (plan.IsLasting && error is not OperationCanceledException)
        {
            services.Logger.StreamFailed(plan.Id, error);
            (_epoch, _hasFailed) = (null, true);
            Checkpoints.Abandon();
        }

        return default;
    }
}
