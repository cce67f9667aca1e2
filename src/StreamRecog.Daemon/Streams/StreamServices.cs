using Microsoft.Extensions.Logging;
using StreamRecog.Daemon.Configuration;
using StreamRecog.Daemon.Outputs;
using StreamRecog.Daemon.Status;

namespace StreamRecog.Daemon.Streams;

/// <summary>What all streams of the process share.</summary>
internal sealed record StreamServices(
    DaemonSettings Settings, OutputSet Outputs, SearchPool Searches, DaemonStatus Status, Shutdown Shutdown, DaemonHooks Hooks,
    ILogger Logger)
{
    public TimeProvider Time => Hooks.Time;
}
