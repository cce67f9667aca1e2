using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using StreamRecog.Chains;
using StreamRecog.Tests.Support;
using StreamRecog.Tracking;

namespace StreamRecog.Tests;

/// <summary>What users stored with a release opens whole in this one.</summary>
public class ReleasedFormatTests
{
    private static readonly Dictionary<string, Func<Capture>> Receptions = new()
    {
        ["interleaved"] = () => Signals.Receive(Links.Parse("171,133 forney:4,2"), 60_000, 0.005, seed: 1),
        ["frames"] = () => Frames.Receive(Frames.Named("ccsds-rs"), 120_000, 0.0005, seed: 1),
        ["layered"] = () => Frames.Receive(Frames.Named("ccsds"), 240_000, 0.005, seed: 1),
    };

    [Theory]
    [InlineData("interleaved", "searching")]
    [InlineData("interleaved", "decided")]
    [InlineData("interleaved", "locked")]
    [InlineData("frames", "locked")]
    [InlineData("layered", "locked")]
    public void ACheckpointKeepsEveryFieldAndGoesOn(string reception, string state)
    {
        var capture = Receptions[reception]();
        byte[] stored = Released.Read($"checkpoint-2-{reception}-{state}.bin");
        var checkpoint = TrackerCheckpoint.Parse(stored);
        Released.AssertKept(StateOf(stored), StateOf(checkpoint.WithDecisions([]).ToBytes()));

        var sink = new Continuation();
        var tracker = new StreamTracker(Recorder.Live, sink, checkpoint);
        tracker.Push(capture.Values.AsSpan((int)checkpoint.ResumePosition));
        Assert.Equal(capture.Chain, tracker.Status.Segment.Link.Chain);
        tracker.Finish();
        Assert.Equal(state == "locked" ? [] : [EventKind.Locked], sink.Kinds);
        Assert.InRange(sink.Decoded.Count, 0.4 * capture.Values.Length * capture.Chain.Rate, capture.Payload.Length);
        Assert.Contains(Signals.ToText(sink.Decoded)[100..^100], Signals.ToText(capture.Payload), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("chains-1.json")]
    [InlineData("result-1.json")]
    public void AFileKeepsEveryFieldOfItsChains(string name)
    {
        string text = Encoding.UTF8.GetString(Released.Read(name));
        var (segments, links) = (JsonNode.Parse(text)["segments"].AsArray(), ChainFile.Parse(text));
        Assert.Equal(segments.Count, links.Count);
        Assert.All(links, (link, i) =>
        {
            Released.AssertKept(segments[i]["chain"], link.Chain.ToJson());
            Assert.Equal((int)segments[i]["offset"], link.Offset);
        });
    }

    private static JsonNode StateOf(byte[] checkpoint) => JsonNode.Parse(checkpoint.AsSpan(24, BinaryPrimitives.ReadInt32LittleEndian(checkpoint.AsSpan(20))));

    // Unlike a recorder, it has not seen the events before the checkpoint.
    private sealed class Continuation : ITrackerSink
    {
        public List<EventKind> Kinds { get; } = [];

        public List<sbyte> Decoded { get; } = [];

        public void OnEvent(StreamEvent decision) => Kinds.Add(decision.Kind);

        public void OnOutput(OutputChunk chunk) => Decoded.AddRange(chunk.Kind == OutputKind.Decoded ? chunk.Values : []);
    }
}
