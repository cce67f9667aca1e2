using StreamRecog.Tracking;

namespace StreamRecog.Daemon;

/// <summary>An event as it was published.</summary>
/// <param name="Stream">The stream's id.</param>
/// <param name="Type">The CloudEvents type, such as <c>streamrecog.locked</c>.</param>
/// <param name="Time">When the deciding bits arrived.</param>
/// <param name="Decision">What the tracker decided.</param>
/// <param name="Json">The whole CloudEvent, on one line.</param>
public sealed record AnnouncedEvent(string Stream, string Type, DateTimeOffset Time, StreamEvent Decision, string Json);
