using System.CommandLine;
using StreamRecog.Cli.Demo;
using StreamRecog.Cli.Options;
using StreamRecog.Cli.Signals;
using StreamRecog.Daemon;
using StreamRecog.Daemon.Configuration;

namespace StreamRecog.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var endless = new Option<bool>("--endless") { Description = "Repeat until Ctrl-C, slowly and with HTTP on, to feed a dashboard." };
        var http = new Option<string>("--http") { HelpName = "ADDR:PORT|off", Description = "Where the live page and metrics are served." };
        var rate = OptionParsing.Count("--rate", "BITS", "Channel bits a second. Default: 40k, or 4k with --endless.", least: 1);
        var json = new Option<bool>("--json") { Description = "Print only the events, as the daemon publishes them." };
        var command = new Command("demo", "Watch the daemon follow a built-in noisy transmitter that changes its parameters.")
        {
            endless, http, rate, json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            NativeBuild.Refuse("daemon");
            var repeats = parsed.GetValue(endless);
            var bitsPerSecond = parsed.GetValue(rate) ?? (repeats ? 4_000 : 40_000);
            var settings = Settings(repeats, parsed.GetValue(http));
            var narrator = new DemoNarrator(terminal, parsed.GetValue(json));
            var transmitter = new DemoTransmitter(new Pacer(bitsPerSecond, TimeProvider.System), narrator.Transmitting);

            using var interruption = new Interruption(cancellation);
            narrator.Introduce(bitsPerSecond);
            var hooks = new DaemonHooks { Input = transmitter.SendAsync(repeats, interruption.Token), OnEvent = narrator.Announced };
            await DaemonHost.RunAsync(settings, hooks, interruption.Token);
            narrator.Conclude();
            return ExitStatus.Done;
        });
        return command;
    }

    // The endless form stands in for a real station, so it heeds the STREAMRECOG_ variables: it can publish to Kafka, for one.
    private static DaemonSettings Settings(bool endless, string? http)
    {
        var environment = endless ? SettingsLoader.ProcessEnvironment().ToDictionary(StringComparer.OrdinalIgnoreCase) : [];
        environment.TryAdd("STREAMRECOG_OUTPUTS__EVENTS", "off");
        environment.TryAdd("STREAMRECOG_STREAM", "demo");
        environment.TryAdd("STREAMRECOG_LOG__LEVEL", endless ? "information" : "warning");
        var options = new Dictionary<string, string> { ["input"] = "-", ["format"] = "s8" };
        if ((http ?? (endless ? null : "off")) is { } address)
        {
            options["http"] = address;
        }

        return SettingsLoader.Load(file: null, options, environment);
    }
}
