using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using StreamRecog.Daemon.Configuration;

namespace StreamRecog.Daemon;

/// <summary>Logs go to standard error, one line each, since standard output may carry events or bits.</summary>
internal static class Logging
{
    public const string Category = "StreamRecog";

    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    public static void Configure(ILoggingBuilder logging, LogSettings settings)
    {
        logging.SetMinimumLevel(settings.Level).AddFilter("Microsoft", LogLevel.Error);
        _ = settings.Json
            ? logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (Timestamp, true))
            : logging.AddSimpleConsole(text => (text.TimestampFormat, text.UseUtcTimestamp, text.SingleLine) = (Timestamp + " ", true, true));

        // A reader of the log that stalls must not stall the streams. The logger says how many lines it dropped.
        logging.Services.Configure<ConsoleLoggerOptions>(console =>
            (console.LogToStandardErrorThreshold, console.QueueFullMode) = (LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite));
    }
}
