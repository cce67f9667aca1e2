namespace StreamRecog.Tracking;

/// <summary>
/// Watches the <see cref="Moments"/> of an unrecognised stretch, a step at a time, for a sign that something new has begun.
/// A checkpoint stores it, so the names here are a format.
/// </summary>
internal sealed class Steadiness
{
    /// <summary>The values before a step that it reads too, so that a short packet is seen whole wherever it lies.</summary>
    public const int Overlap = ShortestPacket / 2;

    private const int Step = SearchSchedule.AcquisitionStep;
    private const int ShortestPacket = 256;
    private const int StepsRemembered = 16;

    // Noise never passes the first. It passes the second in about one step in a thousand.
    private const double ChangeDeviations = 7;
    private const double StirDeviations = 4.5;

    private const double DriftingLevel = 1.0 / 3;

    // Uniform values have 3/4, and so has a signal with 7% errors.
    private const double MostShapeOfNoise = 0.76;

    // Gaussian values have 2/π, and a signal with 12% errors has this.
    private const double MostShapeOfPlainNoise = 0.69;

    /// <summary>Where the last change was, or where the watch began.</summary>
    public long Since { get; set; }

    /// <summary>The end of the last step in which anything stood out, however briefly; 0 if nothing has.</summary>
    public long Stirred { get; set; }

    /// <summary>The steps since the change, up to those that are remembered.</summary>
    public int Steps { get; set; }

    /// <summary>The mean of the first steps since the change.</summary>
    public Moments First { get; set; }

    /// <summary>The moving mean of the latest steps.</summary>
    public Moments Recent { get; set; }

    /// <summary>Whether the magnitudes are those of noise, so that any signal which can be recognised would change them.</summary>
    internal bool IsNoise => Steps > 1 && First.Shape <= MostShapeOfNoise;

    /// <summary>Whether they leave no room even for a faint signal.</summary>
    internal bool IsPlainNoise => Steps > 0 && Math.Max(First.Shape, Recent.Shape) <= MostShapeOfPlainNoise;

    /// <summary>Whether the magnitudes are those of a signal. Hard bits are neither.</summary>
    internal bool IsSignal => Steps > 0 && First.Shape is > MostShapeOfNoise and < 0.999;

    private bool IsSettled => Steps > StepsRemembered;

    /// <summary>Takes the step that ends at a position, with the overlap before it as far as that is held.</summary>
    public void Note(ReadOnlySpan<sbyte> values, long end)
    {
        var now = Moments.Of(values[Math.Max(0, values.Length - Step)..]);

        // The one sees a step, and the other a signal that rises slowly out of the noise. The mean of few steps is itself unsure.
        bool hasChanged = Steps == 0 || now.Distance(Recent, Step * Steps / (Steps + 1), DriftingLevel) > ChangeDeviations
            || Recent.Distance(First, Step * StepsRemembered / 2, levelWeight: 0) > ChangeDeviations;
        Recent = Steps == 0 ? now : Recent;
        Stirred = (hasChanged && Steps > 0) || Stirs(now, values) ? end : Stirred;
        (Since, Steps) = hasChanged ? (end - Step, 1) : (Since, Steps + 1);
        Recent = Recent.Towards(now, 1.0 / Math.Min(Steps, StepsRemembered));
        (First, Steps) = IsSettled ? (First, StepsRemembered) : (Recent, Steps);
    }

    private bool Stirs(Moments step, ReadOnlySpan<sbyte> values)
    {
        bool stirs = Recent.Shape > MostShapeOfNoise || step.Distance(Recent, Step * Steps / (Steps + 1), levelWeight: 1) > StirDeviations;
        for (int at = 0; at + ShortestPacket <= values.Length && !stirs; at += Overlap)
        {
            stirs = Moments.Of(values.Slice(at, ShortestPacket)).Distance(Recent, ShortestPacket, levelWeight: 1) > StirDeviations;
        }

        return stirs;
    }
}
