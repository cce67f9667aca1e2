using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using StreamRecog.Daemon.Telemetry;

namespace StreamRecog.Daemon.Http;

/// <summary><c>/metrics</c>, through OpenTelemetry's Prometheus exporter, which is loaded by the first scrape.</summary>
internal sealed class MetricsRoute(OtelVariables variables, Action<Meter> registerProcess, Func<StreamView[]> streams) : IDisposable
{
    /// <summary>Scrapes take turns, so a reader that stalls is cut off.</summary>
    private static readonly TimeSpan LongestScrape = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim _turn = new(1);
    private MetricsPipeline? _pipeline;

    public async Task AnswerAsync(HttpContext context)
    {
        if (variables.IsSdkDisabled)
        {
            await context.ReplyAsync(StatusCodes.Status404NotFound, "There are no metrics, because OTEL_SDK_DISABLED is true.");
            return;
        }

        await _turn.WaitAsync(context.RequestAborted);
        try
        {
            using var patience = new CancellationTokenSource(LongestScrape);
            using var cutOff = patience.Token.Register(context.Abort);
            _pipeline ??= new(registerProcess, AddExporter);
            await HandlerOf(_pipeline.Show(streams()))(context);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _pipeline?.Dispose();

    private static RequestDelegate HandlerOf(MeterProvider provider) =>
        new ApplicationBuilder(new ServiceCollection().BuildServiceProvider())
        .UseOpenTelemetryPrometheusScrapingEndpoint(provider, predicate: _ => true, path: null, configureBranchedPipeline: null, optionsName: null)
        .Build();

    private void AddExporter(MeterProviderBuilder metrics) => metrics
        .ConfigureServices(new SdkSetup(variables, OtelVariables.Metrics).Configure)
        .ConfigureResource(SdkSetup.Describe)
        .AddPrometheusExporter(options => (options.ScrapeResponseCacheDurationMilliseconds, options.ScopeInfoEnabled) = (0, false));
}
