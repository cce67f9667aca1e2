using System.Diagnostics.Metrics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using StreamRecog.Chains;

namespace StreamRecog.Daemon.Telemetry;

/// <summary>
/// The daemon's metrics with one exporter. OpenTelemetry's SDK stops exporting a series that is no longer observed, but keeps its
/// slot for ever, so streams that come and go would in time fill any limit. The provider is therefore replaced before it is full.
/// </summary>
/// <param name="registerProcess">Adds the metrics that belong to no stream.</param>
/// <param name="addExporter">Completes each provider.</param>
internal sealed class MetricsPipeline(Action<Meter> registerProcess, Action<MeterProviderBuilder> addExporter) : IDisposable
{
    /// <summary>The pairs of stream and chain that the smallest provider has room for.</summary>
    public const int LeastRoom = 256;

    private Generation? _current;

    /// <summary>Sets the streams that are reported from now on. One thread at a time may call it.</summary>
    public MeterProvider Show(StreamView[] streams)
    {
        if (_current?.TryShow(streams) != true)
        {
            _current?.Dispose();
            _current = new(streams, registerProcess, addExporter);
        }

        return _current.Provider;
    }

    public void Dispose() => _current?.Dispose();

    private sealed class Generation : IDisposable
    {
        private readonly Meter _meter = new(Signals.Name, Signals.Version);
        private readonly HashSet<(string Stream, Chain? Chain)> _seen = [];
        private readonly int _room;
        private volatile StreamView[] _streams = [];

        public Generation(StreamView[] streams, Action<Meter> registerProcess, Action<MeterProviderBuilder> addExporter)
        {
            _room = Math.Max(LeastRoom, 3 * streams.Length);
            TryShow(streams);
            StreamMetrics.Register(_meter, () => _streams);
            registerProcess(_meter);
            var builder = Sdk.CreateMeterProviderBuilder().AddMeter(Signals.Name, "System.Runtime").AddView(ViewOf);
            addExporter(builder);
            Provider = builder.Build();
        }

        public MeterProvider Provider { get; }

        public bool TryShow(StreamView[] streams)
        {
            _seen.UnionWith(streams.Select(stream => (stream.Id, stream.Segment?.Link.Chain)));
            var fits = _seen.Count <= _room;
            _streams = fits ? streams : _streams;
            return fits;
        }

        public void Dispose()
        {
            Provider.Shutdown(Signals.FlushMilliseconds);
            Provider.Dispose();
            _meter.Dispose();
        }

        // A provider hears every meter of that name in the process, those of the other pipeline too.
        private MetricStreamConfiguration? ViewOf(Instrument instrument) =>
            instrument.Meter.Name == Signals.Name && instrument.Meter != _meter ? MetricStreamConfiguration.Drop
            : StreamMetrics.MostSeries(instrument.Name) is { } each ? new() { CardinalityLimit = each * _room }
            : null;
    }
}
