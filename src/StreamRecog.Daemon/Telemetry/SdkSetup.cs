using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;

namespace StreamRecog.Daemon.Telemetry;

/// <summary>Hands the daemon's variables to one signal of OpenTelemetry's SDK, in place of the process's environment.</summary>
internal sealed class SdkSetup(OtelVariables variables, string signal)
{
    private static readonly string InstanceId = Guid.NewGuid().ToString();

    /// <summary>The variables come last, so that they can rename the service.</summary>
    public static void Describe(ResourceBuilder resource) => resource
        .AddService("streamrecog", serviceVersion: Signals.Version, serviceInstanceId: InstanceId)
        .AddAttributes([new("host.name", Environment.MachineName)])
        .AddEnvironmentVariableDetector();

    public void Configure(IServiceCollection services) =>
        services.AddSingleton<IConfiguration>(new ConfigurationBuilder().AddInMemoryCollection(variables.For(signal)).Build());

    public void Aim(OtlpExporterOptions exporter)
    {
        if (variables.OwnEndpoint(signal) is { } endpoint)
        {
            exporter.Endpoint = endpoint;
        }
    }
}
