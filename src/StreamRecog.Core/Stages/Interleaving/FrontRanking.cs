using StreamRecog.Checks;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.Interleaving;

/// <summary>One check, of either parity, behind one front.</summary>
/// <param name="Subject">Which of the ranked checks.</param>
/// <param name="Front">The front.</param>
/// <param name="Phase">The place in the window where check and front both begin a cycle.</param>
/// <param name="Evidence">Its standard deviations above noise, by hard decisions.</param>
internal sealed record Fit(int Subject, Front Front, int Phase, float Evidence);

/// <summary>Finds the fronts behind which known checks hold, by giving ever fewer of them ever more tests.</summary>
internal static class FrontRanking
{
    private const int Shortlist = 48;
    private const int Finalists = 6;
    private const int MoreTests = 8;

    // Beyond this period, and this many places in it, it pays to count placements of one shape together.
    private const int LongPeriod = 1024;
    private const int FewPlaces = 8;

    /// <summary>The best few fits, the strongest first. Each check comes with the tests that a first look at it gets.</summary>
    public static Fit[] Best(SearchContext context, IReadOnlyList<(ParityChecks Check, int Tests)> subjects, IEnumerable<Front> fronts, double bar)
    {
        var window = context.Window;
        Front[] fitting = [.. fronts.Where(front => front.FitsIn(window.Length))];
        Group[] groups =
            [.. Enumerable.Range(0, subjects.Count).GroupBy(subject => subjects[subject].Check.Period)
                .Select(group => new Group(group.Key, group.Max(subject => subjects[subject].Check.Reach), [.. group]))];
        var firstLook = context.Map(fitting, front =>
        {
            List<Fit>? fits = null;
            foreach (var (period, reach, members) in groups)
            {
                var scan = new PhaseScan(period, reach, front.Map, window);
                foreach (int subject in members)
                {
                    if (Look(scan, subject, front, subjects[subject].Tests) is var fit && fit.Evidence >= bar)
                    {
                        (fits ??= []).Add(fit);
                    }
                }
            }

            fits?.Sort((a, b) => a.Subject - b.Subject);
            return fits;
        });
        var shortlist = Strongest(firstLook.SelectMany(fits => fits ?? []), Shortlist, bar);
        var finalists = Strongest(context.Map(shortlist, LookAgain), Finalists, bar);
        return Strongest(context.Map(finalists, fit => Peak(subjects[fit.Subject].Check, fit.Subject, fit.Front, window, int.MaxValue)), Finalists, bar);

        Fit LookAgain(Fit fit)
        {
            var (check, tests) = subjects[fit.Subject];
            return Look(new PhaseScan(check.Period, check.Reach, fit.Front.Map, window), fit.Subject, fit.Front, MoreTests * tests);
        }

        Fit Look(PhaseScan scan, int subject, Front front, int tests)
        {
            if (scan.Period > LongPeriod && 1 + (tests / Math.Max(1, window.Length / scan.Period)) is > FewPlaces and int places)
            {
                return Peak(subjects[subject].Check, subject, front, window, places);
            }

            var (phase, evidence) = scan.Sample(subjects[subject].Check, tests, bar);
            return new Fit(subject, front, phase, evidence);
        }
    }

    private static Fit[] Strongest(IEnumerable<Fit> fits, int count, double bar) =>
        [.. fits.Where(fit => fit.Evidence >= bar).OrderByDescending(fit => (double)fit.Evidence).Take(count)];

    private static Fit Peak(ParityChecks check, int subject, Front front, SearchWindow window, int mostPlaces)
    {
        float[] scores = PhaseScan.Exact(check, front.Map, window, mostPlaces);
        int highest = 0, lowest = 0;
        for (int phase = 1; phase < scores.Length; phase++)
        {
            (highest, lowest) = (scores[phase] > scores[highest] ? phase : highest, scores[phase] < scores[lowest] ? phase : lowest);
        }

        int peak = scores[highest] >= -scores[lowest] ? highest : lowest;
        return new Fit(subject, front, peak, Math.Abs(scores[peak]));
    }

    private sealed record Group(int Period, int Reach, int[] Subjects);
}
