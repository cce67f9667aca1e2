using StreamRecog.Recognition;
using StreamRecog.Tests.Support;
using StreamRecog.Tracking;

namespace StreamRecog.Tests.Tracking;

public class SteadyNoiseTests
{
    private const int Step = SearchSchedule.AcquisitionStep;

    private static readonly TrackerOptions Hosted = Recorder.Quick with { BackgroundSearch = true };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void NoiseShowsNoChange(bool soft)
    {
        var steady = Watch(soft ? Gaussian(4_000_000, 1) : Signals.Random(4_000_000, 1));
        Assert.Equal((0, soft, false), (steady.Since, steady.IsNoise, steady.IsSignal));
    }

    [Theory]
    [InlineData(2, 2 * Step)]
    [InlineData(1, 16 * Step)]
    public void ASignalAtTheNoisesOwnPowerIsAChange(double amplitude, int within)
    {
        var steady = Watch([.. Gaussian(100 * Step, 1), .. Gaussian(100 * Step, 2, amplitude)]);
        Assert.InRange(steady.Since, 100 * Step, (100 * Step) + within);
        Assert.Equal(amplitude > 1, steady.IsSignal);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1.4, false)]
    public void OnlyNoiseIsPlainNoise(double amplitude, bool isPlain)
    {
        var tracker = new StreamTracker(Hosted, new Recorder());
        tracker.Push(Gaussian(20 * Step, 1, amplitude));
        Assert.Equal(isPlain, tracker.HasOnlyNoise);
    }

    [Fact]
    public void AShortHistoryTakesLittleMoreMemoryThanItsLimit()
    {
        const int Limit = 100_000;
        var tracker = new StreamTracker(Hosted, new Recorder()) { IsHostCrowded = true };
        foreach (sbyte[] record in Gaussian(5 * Limit, 1).Chunk(4800))
        {
            tracker.Push(record);
            tracker.LimitHistory(Limit);
            Assert.InRange(tracker.Status.HistoryBytes, Limit, 1.3 * Limit);
        }
    }

    [Fact]
    public void BiasInHardBitsIsAChange() =>
        Assert.Equal(100 * Step, Watch([.. Signals.Random(100 * Step, 1), .. Signals.Biased(10 * Step, 0.35, 2)]).Since);

    [Fact]
    public void AShortPacketAcrossTwoStepsStirs()
    {
        var values = Gaussian(100 * Step, 1);
        Gaussian(320, 2, amplitude: 3).CopyTo(values, (99 * Step) - 160);
        Assert.Equal(100 * Step, Watch(values).Stirred);
    }

    [Fact]
    public void LastingNoiseFallsDormantAndAChangeWakesIt()
    {
        var (schedule, noise, surveys) = (new SearchSchedule(), Gaussian(1000 * Step, 1), new List<long>());
        void Run(sbyte[] values, long steps)
        {
            for (long step = 0; step < steps; step++)
            {
                schedule.Done(SearchDepth.Acquisition, schedule.Acquired + Step);
                schedule.Watch(values.AsSpan((int)(step * Step % values.Length), Step), Effort.Normal);
                if (schedule.Due(SearchDepth.Survey, Effort.Normal) is var due && due <= schedule.Acquired)
                {
                    Assert.InRange(due, schedule.Acquired - Step, schedule.Acquired);
                    schedule.Done(SearchDepth.Survey, due);
                    surveys.Add(due);
                }
            }
        }

        Run(noise, 100_000);
        Assert.Equal(2, surveys.Count(position => position > 1 << 25));
        long change = schedule.Acquired;
        Run(Gaussian(300 * Step, 2, amplitude: 2), 300);
        Assert.InRange(surveys[^1] - change, 1 << 19, (1 << 19) + Step);
        Assert.Equal(StreamRecog.Detection.SearchTier.Exhaustive, schedule.Budget());
    }

    [Fact]
    public void ACrowdedHostStillFindsABurstInNoise()
    {
        var recorder = new Recorder();
        var tracker = new StreamTracker(Hosted, recorder) { IsHostCrowded = true };
        tracker.Push([.. Gaussian(75_000, 1), .. Signals.Receive(Links.Parse("171,133"), 2000, 0.02, seed: 3, soft: true).Values, .. Gaussian(8000, 2)]);
        Assert.Equal(75_000.0, recorder.Events[0].Segment.Start, 200.0);
    }

    [Fact]
    public void AChangeEarnsSurveysThatTheHostHasNotAllowed()
    {
        var tracker = new StreamTracker(Hosted, new Recorder());
        List<SearchSize> Earned(sbyte[] values) => [.. values.Chunk(Step).Select(some =>
        {
            tracker.Push(some);
            return tracker.TakeEarnedSearch(SearchSize.None, spare: true)?.Size;
        }).OfType<SearchSize>()];

        SearchSize[] growing = [SearchSize.Moderate, SearchSize.Costly, SearchSize.Full];
        Assert.Equal(growing, Earned(Gaussian(600_000, 1)));
        Assert.Equal(growing, Earned(Gaussian(300_000, 2, amplitude: 3)));
        Assert.Equal(SearchSize.Probe, tracker.TakeEarnedSearch(SearchSize.Probe, spare: true).Size);
        Assert.Equal(SearchSize.Costly, tracker.TakeEarnedSearch(SearchSize.Costly, spare: true).Size);
    }

    // Random bits of an amplitude in Gaussian noise, at one power in all.
    private static sbyte[] Gaussian(int count, int seed, double amplitude = 0)
    {
        var (random, scale) = (new Random(seed), 30 / Math.Sqrt(1 + (amplitude * amplitude)));
        double Noise() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return [.. Enumerable.Range(0, count).Select(_ => sbyte.CreateSaturating(Math.Round(scale * (Noise() + (amplitude * ((2 * random.Next(2)) - 1))))))];
    }

    private static Steadiness Watch(sbyte[] values)
    {
        var steady = new Steadiness();
        for (int end = Step; end <= values.Length; end += Step)
        {
            steady.Note(values.AsSpan(Math.Max(0, end - Step - Steadiness.Overlap)..end), end);
        }

        return steady;
    }
}
