using StreamRecog.Algebra;
using StreamRecog.Checks;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.Interleaving;

/// <summary>One check, of either parity, behind one front.</summary>
/// <param name="Subject">Which of the ranked checks.</param>
/// <param name="Front">The front.</param>
/// <param name="Phase">The place in the window where check and front both begin a cycle.</param>
/// <param name="Evidence">Its standard deviations above noise, by hard decisions.</param>
internal readonly record struct Fit(int Subject, Front Front, int Phase, float Evidence);

/// <summary>Finds the fronts behind which known checks hold, by giving ever fewer of them ever more tests.</summary>
internal static class FrontRanking
{
    private const int Shortlist = 48;
    private const int Finalists = 6;
    private const int MoreTests = 8;

    // Beyond this period it pays to count placements of one shape together.
    private const int LongPeriod = 1024;

    /// <summary>The best few fits, the strongest first. Each check comes with the tests that a first look at it gets.</summary>
    public static Fit[] Best(SearchContext context, IReadOnlyList<(ParityChecks Check, int Tests)> subjects, IEnumerable<Front> fronts, double bar)
    {
        var window = context.Window;
        Front[] fitting = [.. fronts.Where(front => front.FitsIn(window.Length))];
        var firstLook = context.Map(fitting, front =>
        {
            List<Fit>? fits = null;
            for (int subject = 0; subject < subjects.Count; subject++)
            {
                if (Look(subjects[subject].Check, subject, front, window, subjects[subject].Tests) is var fit && fit.Evidence >= bar)
                {
                    (fits ??= []).Add(fit);
                }
            }

            return fits;
        });
        var shortlist = Strongest(firstLook.SelectMany(fits => fits ?? []), Shortlist, bar);
        var finalists = Strongest(
            context.Map(shortlist, fit => Look(subjects[fit.Subject].Check, fit.Subject, fit.Front, window, MoreTests * subjects[fit.Subject].Tests)),
            Finalists,
            bar);
        return Strongest(context.Map(finalists, fit => Peak(subjects[fit.Subject].Check, fit.Subject, fit.Front, window, int.MaxValue)), Finalists, bar);
    }

    private static Fit[] Strongest(IEnumerable<Fit> fits, int count, double bar) =>
        [.. fits.Where(fit => fit.Evidence >= bar).OrderByDescending(fit => fit.Evidence).Take(count)];

    private static Fit Look(ParityChecks check, int subject, Front front, SearchWindow window, int tests)
    {
        int period = Integers.Lcm(check.Period, front.Map.Period);
        if (period > LongPeriod)
        {
            return Peak(check, subject, front, window, 1 + (tests / Math.Max(1, window.Length / period)));
        }

        var (phase, evidence) = PhaseScan.Sample(check, front.Map, window, tests);
        return new Fit(subject, front, phase, evidence);
    }

    private static Fit Peak(ParityChecks check, int subject, Front front, SearchWindow window, int mostPlaces)
    {
        float[] scores = PhaseScan.Exact(check, front.Map, window, mostPlaces);
        float highest = scores.Max(), lowest = scores.Min(), peak = highest >= -lowest ? highest : lowest;
        return new Fit(subject, front, Array.IndexOf(scores, peak), Math.Abs(peak));
    }
}
