using System.Collections.Concurrent;
using Spectre.Console;
using StreamRecog.Cli.Display;
using StreamRecog.Cli.Files;
using StreamRecog.Daemon;
using StreamRecog.Tracking;

namespace StreamRecog.Cli.Demo;

/// <summary>Tells what the transmitter does and what the daemon makes of it.</summary>
internal sealed class DemoNarrator(Terminal terminal, bool eventsOnly)
{
    private static readonly string Indent = new(' ', 25);

    private readonly IAnsiConsole _console = terminal.Unwrapped();
    private readonly ConcurrentQueue<(long Position, string Story)> _untold = new();

    public void Introduce(long bitsPerSecond) => Say(
        $"A built-in transmitter sends {bitsPerSecond:N0} noisy bits a second to the daemon, which is told nothing about them.",
        $"",
        $"[dim]{"at bit",10}[/]");

    /// <summary>The transmitter runs ahead while the daemon searches, so its story waits to be told in order.</summary>
    public void Transmitting(long position, string story) => _untold.Enqueue((position, story));

    public void Announced(AnnouncedEvent announced)
    {
        while (_untold.TryPeek(out var scene) && scene.Position < announced.Decision.Position && _untold.TryDequeue(out _))
        {
            Say($"[dim]{scene.Position,10:N0}  transmitter  {scene.Story}[/]");
        }

        if (eventsOnly)
        {
            FileErrors.WhileWriting("-", () => terminal.Text.WriteLine(announced.Json));
            return;
        }

        var (decision, segment) = (announced.Decision, announced.Decision.Segment);
        var name = $"{decision.Kind}".ToLowerInvariant();
        if (segment is null)
        {
            Say($"{decision.Position,10:N0}  [bold yellow]{name,-11}[/]  ζ = {decision.Period?.Period}, with no chain yet");
            return;
        }

        if (decision.Kind == EventKind.Lost)
        {
            Say($"{decision.Position,10:N0}  [bold red]{name,-11}[/]  the link ended at bit {segment.End:N0}");
            return;
        }

        var figures = $"ζ = {segment.Link.Chain.Period}, φ = {segment.Link.Offset}, {Wording.Percent(segment.ErrorRate)} errors";
        var stages = decision.Kind == EventKind.Resynced ? [] : segment.Link.Chain.Stages;
        Say([
            $"{decision.Position,10:N0}  [bold green]{name,-11}[/]  from bit {segment.Start:N0}: {figures}",
            .. stages.Select(stage => (FormattableString)$"{Indent}{stage}"),
        ]);
    }

    public void Conclude() => Say(
        $"",
        $"Now try your own bits:  streamrecog analyze FILE",
        $"Or a live demodulator:  streamrecog run --input tcp://HOST:PORT");

    private void Say(params FormattableString[] lines) =>
        FileErrors.WhileWriting("-", () => Array.ForEach(eventsOnly ? [] : lines, _console.MarkupLineInterpolated));
}
