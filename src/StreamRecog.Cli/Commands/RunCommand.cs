using System.CommandLine;
using StreamRecog.Cli.Files;
using StreamRecog.Cli.Options;
using StreamRecog.Daemon;
using StreamRecog.Daemon.Configuration;

namespace StreamRecog.Cli.Commands;

/// <summary><c>run</c>: the daemon. Each option only sets a setting, so that all mistakes are found in one place and reported at once.</summary>
internal static class RunCommand
{
    private const string Outputs = "kafka://, tcp://, tcp-listen://, zmq-pub://, a path or -";

    private static readonly (string Name, string Value, string Setting, string Description)[] Values =
    [
        ("--input", "URI", "input", "tcp://, tcp-listen://, udp://, zmq-sub://, kafka://, a path or -."),
        ("--format", "FORMAT", "format", $"How the input holds its bits: {string.Join(", ", Formats.BitFormats.Names)}. Default: auto."),
        ("--stream", "ID", "stream", "The stream's name in events and records. Default: default."),
        ("--events", "URI", "outputs:events", $"Where events go: {Outputs}, or off. Default: -."),
        ("--deinterleaved", "URI", "outputs:deinterleaved", "Where the de-interleaved stream goes. A path may hold {stream} and {segment}."),
        ("--decoded", "URI", "outputs:decoded", "Where the payload goes. A path may hold {stream} and {segment}."),
        ("--frames", "URI", "outputs:frames", "Where each frame goes, with its verdict. A path may hold {stream} and {segment}."),
        ("--frames-format", "jsonl|kiss|pcap", "outputs:framesFormat", RecordingOptions.FramesFormatHelp),
        ("--raw", "URI", "outputs:raw", "Where a copy of the input goes. Kafka gets it as input records."),
        ("--output-format", "FORMAT", "outputs:format", "How the de-interleaved stream and the payload hold their bits. Default: packed."),
        ("--chain", "NAME|FILE", "search:chain", "Only align and watch this chain, and search for no other."),
        ("--standards", "DIR", "standards", "Add the JSON files in this folder to the catalogue."),
        ("--effort", "quick|normal|deep", "search:effort", "How far the search goes. Default: normal."),
        ("--method", "auto|rank", "search:method", "Search by correlation, or by the published rank methods. Default: auto."),
        ("--http", "ADDR:PORT|off", "http", "Where to serve the live page, metrics and health. Default: 127.0.0.1:9464."),
    ];

    private static readonly (string Name, string Setting, string Description)[] Flags =
    [
        ("--once", "once", "End at the end of the input, and let the events depend on the bits alone."),
        ("--forward-only", "forwardOnly", "Only copy the input to --raw."),
    ];

    public static Command Create(Terminal terminal)
    {
        var config = new Option<string>("--config") { HelpName = "FILE", Description = "Settings. Variables and options override them." };
        var check = new Option<bool>("--check") { Description = "Only check the settings." };
        var interleavers = new Option<string[]>("--interleaver") { HelpName = "TYPE", Description = "Try only this type. May be repeated." };
        var ranges = new Option<string[]>("--range") { HelpName = "NAME=MIN..MAX", Description = "Search this range. May be repeated." };
        var values = Values.ToDictionary(
            each => each.Setting, each => new Option<string>(each.Name) { HelpName = each.Value, Description = each.Description });
        var flags = Flags.ToDictionary(each => each.Setting, each => new Option<bool>(each.Name) { Description = each.Description });

        var command = new Command("run", "Follows live streams: publishes their changes, and outputs them de-interleaved and decoded.");
        Array.ForEach<Option>([config, .. values.Values, interleavers, ranges, .. flags.Values, check], command.Add);
        command.SetAction((parsed, cancellation) =>
        {
            Dictionary<string, string> options = [];
            foreach (var (setting, option) in values.Where(entry => parsed.GetValue(entry.Value) is not null))
            {
                // A path in the file is found beside the file, and one in an option from here.
                var value = parsed.GetValue(option)!;
                var isPath = (setting == "standards" && value.Length > 0) || (setting == "search:chain" && File.Exists(value));
                options[setting] = isPath ? Path.GetFullPath(value) : value;
            }

            foreach (var (setting, option) in flags.Where(entry => parsed.GetResult(entry.Value) is { Implicit: false }))
            {
                options[setting] = parsed.GetValue(option).ToString();
            }

            if (parsed.GetValue(interleavers) is { Length: > 0 } types)
            {
                options["search:interleavers"] = string.Join(',', types);
            }

            foreach (var range in (parsed.GetValue(ranges) ?? []).Select(text => text.Split('=', 2)))
            {
                options[$"search:ranges:{range[0]}"] = range[^1];
            }

            return RunAsync(parsed.GetValue(config), options, parsed.GetValue(check), terminal, cancellation);
        });
        return command;
    }

    private static async Task<int> RunAsync(
        string? file, Dictionary<string, string> options, bool onlyCheck, Terminal terminal, CancellationToken cancellation)
    {
        NativeBuild.Refuse("daemon");
        var settings = SettingsLoader.Load(file, options, SettingsLoader.ProcessEnvironment());
        OverwriteGuard.Check(settings.ReadFiles, settings.OutputFiles.Select(output => (output.Setting, (string?)output.Path)));
        if (onlyCheck)
        {
            terminal.Say("The settings are valid.");
            return ExitStatus.Done;
        }

        using var interruption = new Interruption(cancellation);
        var isDrained = await DaemonHost.RunAsync(settings, null, interruption.Token);
        if (!settings.IsFinite || !interruption.Token.IsCancellationRequested)
        {
            return ExitStatus.Done;
        }

        terminal.Say("Interrupted. The outputs cover only a part of the input.");
        return isDrained && settings.ReadsOnlyPipes ? ExitStatus.Done : ExitStatus.Interrupted;
    }
}
