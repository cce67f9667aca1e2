namespace StreamRecog.Daemon;

/// <summary>How a program that hosts the daemon in its own process feeds it and listens to it.</summary>
public sealed record DaemonHooks
{
    /// <summary>Read in place of standard input, where the settings name <c>-</c>. Each chunk is copied before the next is asked for.</summary>
    public IAsyncEnumerable<ReadOnlyMemory<byte>>? Input { get; init; }

    /// <summary>Called after each event is published, on its stream's worker.</summary>
    public Action<AnnouncedEvent>? OnEvent { get; init; }

    /// <summary>The daemon's clock.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Changes the host's services last of all. Tests reach the status and the log through it.</summary>
    internal Action<Microsoft.Extensions.DependencyInjection.IServiceCollection>? ConfigureServices { get; init; }
}
