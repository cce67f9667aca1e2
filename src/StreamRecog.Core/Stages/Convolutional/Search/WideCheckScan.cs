using StreamRecog.Algebra;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>Looks for the long checks of long and punctured codes, and for faint short ones, at each period and phase in turn.</summary>
internal static class WideCheckScan
{
    /// <summary>The bits of a check that one transform covers.</summary>
    public const int Transformed = 18;

    private const int MostLeads = 4;
    private const int SoftShortlist = 256;

    /// <summary>Tries checks of up to <paramref name="memory"/> periods, on at most <paramref name="mostRows"/> rows of each phase.</summary>
    public static IEnumerable<Lead> Behind(SearchContext context, IEnumerable<Front> fronts, int[] periods, int memory, int mostRows, bool everyWidth)
    {
        var window = context.Window.Tail(mostRows * periods.Max());
        (Front Front, int Phase, int Period)[] trials =
            [.. from front in fronts
                where front.FitsIn(window.Length)
                from phase in Enumerable.Range(0, front.Map.Period)
                from period in periods
                select (front, phase, period)];
        var found = context.Map(trials, trial =>
        {
            var (front, phase, period) = trial;
            var scratch = SlidingRows.Scratch(mostRows * (period + 1));
            int skipped = (int)Integers.RoundDown(Math.Max(0, window.Length - front.Map.Span - phase - (mostRows * period)), front.Map.Period);
            var rows = SlidingRows.Behind(front.Map, window.Hard, phase + skipped, scratch[mostRows..]);
            int needed = Levels(period * memory, Transformed, rows.Length / period), cancelled = needed * CollisionSearch.BitsALevel(rows.Length / period);
            int transformed = everyWidth ? Transformed : Math.Clamp((period * memory) - cancelled, WalshSpectrum.LeastBits, Transformed);
            (ulong Check, double Evidence)? best = null;
            for (int end = 0; end < period; end++)
            {
                var picked = SlidingRows.AtPhase(rows, end, period, scratch[..mostRows]);
                for (int levels = everyWidth ? 0 : needed; levels <= needed; levels++)
                {
                    best = CollisionSearch.OfThread.Find(picked, transformed, levels) is { } check && !(best?.Evidence >= check.Evidence) ? check : best;
                }
            }

            return best is { } lead ? new Lead(window, front, window.Start + phase, ParityCheck.TapsOf(lead.Check), lead.Evidence) : null;
        });
        return found.OfType<Lead>().OrderByDescending(lead => lead.Evidence).Take(MostLeads);
    }

    /// <summary>
    /// Finds a short check that hard decisions leave among the noise peaks: the strongest few hundred of each phase are scored
    /// again on the soft values, where a true one gains and the others do not.
    /// </summary>
    public static IEnumerable<Lead> Faint(SearchContext context, int[] periods)
    {
        var window = context.Window;
        int shortlist = window.IsSoft ? SoftShortlist : 1;
        var leads = context.Map([.. periods.SelectMany(period => Enumerable.Range(0, period).Select(end => (period, end)))], trial =>
        {
            var scratch = SlidingRows.Scratch(window.Length + (window.Length / 2));
            var everyRow = SlidingRows.Behind(IndexMap.Identity, window.Hard, 0, scratch[..window.Length]);
            var rows = SlidingRows.AtPhase(everyRow, trial.end, trial.period, scratch[window.Length..]);
            var spectrum = WalshSpectrum.OfThread.Of(rows, Transformed);
            spectrum.DropTrivial();
            return spectrum.Above(2.5 * Math.Sqrt(rows.Length), shortlist)
                .Select(peak => new ParityCheck(ParityCheck.TapsOf(peak.Check)).EndingAt(trial.end, trial.period))
                .Select(check => new Lead(window, Front.None, window.Start, check.Taps, Math.Abs(Syndrome.Total(check, trial.period, window.Fresh).Evidence)))
                .MaxBy(lead => lead.Evidence);
        });
        return leads.OfType<Lead>().OrderByDescending(lead => lead.Evidence).Take(MostLeads);
    }

    /// <summary>The levels of cancelling that reach a span.</summary>
    public static int Levels(int span, int transformed, int rows)
    {
        int bits = CollisionSearch.BitsALevel(Math.Min(rows, CollisionSearch.MostRows));
        return Math.Clamp((Math.Min(span, 60) - transformed + bits - 1) / bits, 0, CollisionSearch.MostLevels);
    }
}
