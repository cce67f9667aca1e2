using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Detection;
using StreamRecog.Features;

namespace StreamRecog.Stages.Iterative;

/// <summary>Tests long words by a sample of their light checks, which costs far less than decoding them.</summary>
internal sealed class WordDetector(IterativeCode code) : IDetector
{
    public const int WordsToPlace = 6;

    private const float SureNats = 6;
    private const int MostInAGroup = 1536;
    private const int MostScored = 512;
    private const int FewestScored = 48;
    private const int WordsExamined = 32;
    private const int WordsDecoded = 6;

    // In long runs the checks fail together, so that a word or two somewhere pass far too many.
    private const int AmpleWords = 8;

    // In standard deviations: what a group is to show in one word, how far it may fall short of its share, and what shows by itself.
    private const double Aim = 7;
    private const double MaxShortfall = 3.5;
    private const double Shows = 4;
    private const double MinShareOfBias = 0.6;
    private const double SlightShare = 0.3;

    // Whoever decodes takes this, so that threads may share the detector. A standard's code lives for ever, and should not keep it.
    private WeakReference<IIterativeDecoder>? _spare;

    private Sets Checks => field ??= new Sets(code);

    /// <summary>The checks that are scored.</summary>
    public CheckSet[] Groups => Checks.Groups;

    /// <summary>More checks, lightest first, of those that hold in either polarity.</summary>
    public CheckSet OfEvenWeight => Checks.Even;

    public CheckSet OfOddWeight => Checks.Odd;

    public double MeanWeight => Groups.Sum(group => (double)group.AllTaps.Length) / Groups.Sum(group => group.Count);

    public bool IsTransparent => OfOddWeight.Count == 0 && Decodes(InverseOfAWord());

    public int Period => code.N;

    public int Reach => 0;

    public bool HasLongWords => true;

    public bool CanHoldInPart => true;

    public void Score(ReadOnlySpan<sbyte> values, int cellBits, Span<CellScore> cells)
    {
        for (int cell = 0; cell < cells.Length; cell++)
        {
            Tally tally = default;
            foreach (var group in Groups)
            {
                tally += Total(group, values.Slice(cell * cellBits, cellBits), int.MaxValue);
            }

            cells[cell] = new CellScore((float)tally.Evidence, tally.Balance, tally.Tests);
        }
    }

    public bool Confirms(ReadOnlySpan<sbyte> values) =>
        Array.TrueForAll(Totals(values), tally => tally.Evidence >= Shows) ? HoldsThroughout(values, IndexMap.Identity, 0)
            : code.TurnsWithASlip ? StepToPlace(values[^Math.Min(values.Length, WordsToPlace * code.N)..]) == 0
            : Decodes(values[^code.N..]);

    /// <summary>Whether some words should be cut a bit later (1), earlier (-1) or as they are (0); null if they do not tell.</summary>
    public int? StepToPlace(ReadOnlySpan<sbyte> words)
    {
        var (early, late) = (0f, 0f);
        for (int failed = 0; words.Length >= code.N && 2 * failed < WordsToPlace && Math.Max(early, late) > -2 * SureNats; words = words[code.N..])
        {
            (early, late, failed) = Decode(words[..code.N]).SlipOdds is { } odds ? (early + odds.Early, late + odds.Late, failed) : (early, late, failed + 1);
        }

        return Math.Max(early, late) < -SureNats ? 0 : Math.Max(early, late) < 0 || early == late ? null : Math.Sign(early - late);
    }

    // A code of low rate decodes where its checks hardly show.
    public CellScore? ScoreFrame(ReadOnlySpan<sbyte> frame)
    {
        CellScore score = default;
        if (frame.Length < code.N || !Repeats.Vary(frame))
        {
            return null;
        }

        Score(frame, (int)Integers.RoundDown(frame.Length, code.N), new Span<CellScore>(ref score));
        float decoded = (float)FalseAlarm.Evidence(code.CheckSurprise(code.N));
        return score.Tests == 0 ? null
            : score.Evidence is > 0 and < (float)Shows && decoded > Shows && Tells(frame[..code.N]) ? score with { Evidence = decoded }
            : score;
    }

    public double ErrorRate(double balance) => Checks.Typical.ErrorRate(balance);

    public IEnumerable<Alignment> Align(SearchWindow window, IndexMap reordering) => new WordAligner(code, window, reordering).Best();

    public bool HoldsThroughout(ReadOnlySpan<sbyte> values, IndexMap reordering, long firstIndex)
    {
        var groups = Groups.Zip(Totals(values), (group, tally) => (Weight: group.MeanWeight, Tally: tally)).ToList();
        double bitBias = groups.Max(each => each.Tally.Balance > Shows * Math.Sqrt(each.Tally.Tests) ? Math.Pow(each.Tally.Bias, 1 / each.Weight) : 0);
        return groups.TrueForAll(each =>
            each.Tally.Balance >= (MinShareOfBias * Math.Pow(bitBias, each.Weight) * each.Tally.Tests) - (MaxShortfall * Math.Sqrt(each.Tally.Tests)));
    }

    // Plain data passes as well with each tap some bytes further on, or in another word. In doubt, a word that decodes settles it.
    public double? PayloadShare(ReadOnlySpan<sbyte> values)
    {
        int n = code.N, words = Math.Min(WordsExamined, values.Length / n);
        var own = Totals(values);
        Tally within = default, across = default;
        foreach (var group in Groups)
        {
            within += Total(group.Moved((tap, number) => (tap + (8 * number * number)) % n), values, WordsExamined);
            for (int word = 0; word < words && words > 2; word += 2)
            {
                across += group.Moved((tap, number) => tap + ((word + number) % words * n)).Test(values);
            }
        }

        double share = Math.Max(0, Math.Max(within.Bias, across.Bias)) / Math.Max(1e-9, own.Aggregate((a, b) => a + b).Bias);
        if (share <= SlightShare && words >= AmpleWords && Array.TrueForAll(own, tally => tally.Evidence >= 2 * Shows))
        {
            return share;
        }

        for (int word = 0, step = Math.Max(1, values.Length / n / WordsDecoded); (word + 1L) * n <= values.Length; word += step)
        {
            if (Tells(values.Slice(word * n, n)))
            {
                return Math.Min(share, SlightShare);
            }
        }

        return null;
    }

    public bool Decodes(ReadOnlySpan<sbyte> word) => Decode(word).Message is not null;

    /// <summary>Whether a word decodes, or would if it had not slipped.</summary>
    public bool Converges(ReadOnlySpan<sbyte> word) => Decode(word) is not (null, null);

    // Fill is a word of every code.
    private bool Tells(ReadOnlySpan<sbyte> word) => Repeats.Vary(word) && Decode(word).Message is { } message && !PacketDecoder.IsIdle(message);

    private (sbyte[]? Message, (float Early, float Late)? SlipOdds) Decode(ReadOnlySpan<sbyte> word)
    {
        var decoder = Interlocked.Exchange(ref _spare, null) is { } spare && spare.TryGetTarget(out var kept) ? kept : code.CreateDecoder(Kernel.Widest);
        var message = new sbyte[code.K];
        var result = (decoder.Decode(word, message) == WordVerdict.Failed ? null : message, decoder.SlipOdds);
        Volatile.Write(ref _spare, new(decoder));
        return result;
    }

    private sbyte[] InverseOfAWord()
    {
        var word = new sbyte[code.N];
        code.Encode(new sbyte[code.K], word);
        SoftArithmetic.Invert(word);
        return word;
    }

    private Tally[] Totals(ReadOnlySpan<sbyte> values)
    {
        var totals = new Tally[Groups.Length];
        for (int group = 0; group < totals.Length; group++)
        {
            totals[group] = Total(Groups[group], values, WordsExamined);
        }

        return totals;
    }

    private Tally Total(CheckSet checks, ReadOnlySpan<sbyte> values, int maxWords)
    {
        Tally total = default;
        for (int word = 0; word < Math.Min(maxWords, values.Length / code.N); word++)
        {
            total += checks.Test(values[(word * code.N)..]);
        }

        return total;
    }

    private sealed class Sets
    {
        public Sets(IterativeCode code)
        {
            IReadOnlyList<ParityCheck>[] groups = [.. code.LightChecks(MostInAGroup).Where(group => group.Count > 0)];
            Groups = [.. groups.Select(group => new CheckSet(group))
                .Select(all => all.First(Math.Clamp(code.DesignPoint.TestsFor(Aim, all.MeanWeight), FewestScored, MostScored)))];
            List<ParityCheck> even = [], odd = [];
            foreach (var check in groups.SelectMany(group => group).OrderBy(check => check.Taps.Length))
            {
                (check.Taps.Length % 2 == 0 ? even : odd).Add(check);
            }

            (Even, Odd) = (new CheckSet(even), new CheckSet(odd));
        }

        public CheckSet[] Groups { get; }

        public CheckSet Even { get; }

        public CheckSet Odd { get; }

        /// <summary>A fair sample of the checks that are scored, whose weights turn a balance into an error rate.</summary>
        public ParityDetector Typical => field ??= new(new ParityChecks(1, [.. Groups.SelectMany(group =>
            Enumerable.Range(0, (group.Count + 31) / 32).Select(at => new ParityCheck([.. group.TapsOf(32 * at)])))]));
    }
}
