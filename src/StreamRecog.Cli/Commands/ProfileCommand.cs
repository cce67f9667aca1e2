using System.CommandLine;
using StreamRecog.Cli.Options;
using StreamRecog.Cli.Profiles;
using StreamRecog.Published;

namespace StreamRecog.Cli.Commands;

internal static class ProfileCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("profile", "Plot rank and zero-mean ratio against matrix width, and give the period that they show.");
        var recording = new RecordingOptions(command, withOutputs: false);
        var maxWidth = OptionParsing.Count("--max-width", "BITS", $"The widest matrix. Default: {WidthProfile.DefaultMaxWidth}.", least: 2);
        command.Add(maxWidth);
        command.SetAction((parsed, cancellation) =>
        {
            var widest = parsed.GetValue(maxWidth) ?? WidthProfile.DefaultMaxWidth;
            return widest <= WidthProfile.GreatestMaxWidth
                ? ProfileJob.RunAsync(recording.Read(parsed), (int)widest, terminal, cancellation)
                : throw new InvalidInputException($"--max-width {widest} is too wide. Give at most {WidthProfile.GreatestMaxWidth}.");
        });
        return command;
    }
}
