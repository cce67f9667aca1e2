using System.CommandLine;
using StreamRecog.Cli.Analysis;
using StreamRecog.Cli.Options;
using StreamRecog.Tracking;

namespace StreamRecog.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("analyze", "Find the code and interleaver of each link in a recording, with nothing told.");
        var recording = new RecordingOptions(command);
        var report = RecordingOptions.Output("--report", "Write the result and its evidence as one HTML page.");
        command.Add(report);
        var search = new SearchOptionSet(command);
        command.SetAction((parsed, cancellation) =>
        {
            var request = recording.Read(parsed) with
            {
                Tracking = new TrackerOptions { Search = search.Read(parsed) },
                Report = parsed.GetValue(report),
            };
            return AnalysisJob.RunAsync(request, terminal, cancellation);
        });
        return command;
    }
}
