using Microsoft.Extensions.Hosting;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Outputs;
using StreamRecog.Daemon.Streams;
using StreamRecog.Daemon.Transports;

namespace StreamRecog.Daemon;

/// <summary>Opens the outputs, runs every input until it ends or the daemon stops, and closes the outputs.</summary>
internal sealed class InputWorker(
    TransportContexts contexts, StreamDirectory streams, OutputSet outputs, DaemonHooks hooks) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await GuardAsync(async () =>
        {
            outputs.Open();
            await Task.WhenAll(contexts.Settings.Inputs.Select(input => GuardAsync(() => Open(input).RunAsync(streams))));
        });
        await GuardAsync(outputs.CloseAsync);
    }

    private IInputSource Open(InputSettings input)
    {
        var context = contexts.For($"input {input.Endpoint}", isInput: true);
        return hooks.Input is { } chunks && input.Endpoint.IsStandardStream
            ? new InProcessSource(chunks, input, context)
            : TransportCatalogue.Of(input.Endpoint).OpenSource!(input, context);
    }

    // The first error stops the other inputs too, which still drain.
    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (OperationCanceledException) when (contexts.Shutdown.Stopping.IsCancellationRequested)
        {
            // The host reports a drain that ran out of time.
        }
        catch (Exception error)
        {
            contexts.Shutdown.Fail(error);
        }
    }
}
