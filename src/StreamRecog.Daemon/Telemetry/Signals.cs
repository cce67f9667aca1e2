using System.Reflection;

namespace StreamRecog.Daemon.Telemetry;

/// <summary>What metrics, spans and logs have in common.</summary>
internal static class Signals
{
    /// <summary>The name of the meter and of the activity source.</summary>
    public const string Name = "StreamRecog";

    /// <summary>How long a collector that does not answer may delay the daemon's exit.</summary>
    public const int FlushMilliseconds = 1500;

    public static string Version =>
        typeof(Signals).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
