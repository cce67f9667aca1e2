using StreamRecog.Algebra;
using StreamRecog.Checks;

namespace StreamRecog.Stages.Block.Search;

/// <summary>Collects all the checks at one period, until they group its columns into words that are alike or no more turn up.</summary>
internal sealed class WordSearch
{
    public const int LongestWord = 32;

    private const int MostMisfits = 2;
    private const int MostChecks = 600;
    private const long WorkToConfirm = 6_000_000;
    private const int AttemptsInAWord = 24;

    // A check that the payload's own bias makes is weaker than one that only the channel's errors can break.
    private const double LeastShareOfExpected = 0.7;

    private readonly PeriodColumns _matrix;
    private readonly CheckFinder _finder;
    private readonly ColumnPicker _picker;
    private readonly List<FoundCheck> _checks = [];

    public WordSearch(PeriodColumns matrix, ulong seed)
    {
        _matrix = matrix;
        _finder = new CheckFinder(matrix, seed);
        _picker = new ColumnPicker(matrix.Period, ~seed);
        Groups = new WordGroups(matrix.Period, []);
        IsPatterned = Enumerable.Range(0, matrix.Period).Any(column => new FoundCheck([column], Math.Abs(matrix.Bias([column]))).IsPattern);
    }

    public WordGroups Groups { get; private set; }

    /// <summary>Whether some bits are constant or repeated at this period, so that it is no code's.</summary>
    public bool IsPatterned { get; private set; }

    /// <summary>The checks found, the weakest for its weight first.</summary>
    public IEnumerable<FoundCheck> Weakest => _checks.OrderBy(check => check.Bias / Math.Pow(Reliability, check.Taps.Length));

    /// <summary>A cautious estimate of 1 - 2p.</summary>
    private double Reliability { get; set; }

    private bool IsHopeless => IsPatterned || Groups.Misfits > MostMisfits || _checks.Count > MostChecks || !_picker.CanHoldWords;

    /// <summary>Whether the groups are now the words of a code, with no check left to find.</summary>
    /// <param name="first">A check to begin with, if one is known.</param>
    /// <param name="layout">The layout that gave it away, if any.</param>
    /// <param name="patience">The work after which to give up if nothing new turns up.</param>
    /// <param name="cancellation">Stops the search.</param>
    public bool Run(int[]? first, Layout? layout, long patience, CancellationToken cancellation)
    {
        if (first is not null && first[^1] < PeriodColumns.Reach && Math.Abs(_matrix.Bias(first)) is var bias && _matrix.IsSignificant(bias))
        {
            Take([new FoundCheck(first, bias)]);
        }

        for (long since = _finder.Work; !IsHopeless; since = _finder.Work)
        {
            cancellation.ThrowIfCancellationRequested();
            bool progress = false;
            while (!progress && !IsHopeless && _finder.Work - since < (Groups.AreAlike ? Math.Max(WorkToConfirm, patience / 8) : patience))
            {
                progress = Attempt(Draw(layout), eliminate: !_picker.OneIn(4));
            }

            if (!progress && !Array.Exists(Groups.All, group => Enumerable.Range(0, AttemptsInAWord).Any(i => Attempt(group.Columns, i > 3))))
            {
                break;
            }
        }

        return !IsHopeless && Groups.AreAlike && Groups.All[0].Columns.Length <= LongestWord && WouldShowEveryCheck(Groups.All[0]);
    }

    private int[] Draw(Layout? layout) =>
        layout is { } known && _picker.OneIn(2) ? _picker.Along(known)
        : Groups.All.Length > 0 && _picker.OneIn(8) ? Groups.At(_picker.Frame()[0]).Group?.Columns ?? _picker.Frame()
        : _picker.OneIn(4) ? _picker.Along(_picker.AnyLayout())
        : _picker.OneIn(24) ? _picker.Wide()
        : _picker.Around(Groups);

    // A missing check may be as heavy as the known ones. Added to those, it can be made to weigh about half the message.
    private bool WouldShowEveryCheck(WordGroup word)
    {
        double weight = Math.Max(word.Checks.LightBasis()[^1].Weight, 1 + ((word.Columns.Length - word.Checks.Dimension) / 2.0));
        return _matrix.IsSignificant(Math.Pow(Reliability, weight));
    }

    private bool Attempt(int[] columns, bool eliminate) => _finder.Try(columns, eliminate, Groups.Signatures) is [_, ..] found && Take(found);

    /// <summary>Files new checks, and tells whether the groups now hold more.</summary>
    private bool Take(List<FoundCheck> found)
    {
        var (count, rank) = (_checks.Count, Groups.Rank);
        foreach (var check in found.Where(IsReliable))
        {
            if (Add(_finder.Minimise(check)))
            {
                AddShifts(_checks[^1].Taps);
            }
        }

        if (_checks.Count > count)
        {
            Groups = new WordGroups(_matrix.Period, _checks.Where(IsReliable));
        }

        // One weak check is kept as a witness, since it may hold in full at a longer period.
        if (found is [{ IsTrivial: false } weak, ..] && !IsReliable(weak) && _checks.Count(check => !IsReliable(check)) < 4)
        {
            Add(_finder.Minimise(weak));
        }

        IsPatterned |= found.Exists(check => check.IsPattern);
        return Groups.Rank > rank;
    }

    // Regular interleavers and cyclic codes have the same check at many places.
    private void AddShifts(int[] taps)
    {
        for (int shift = -taps[0]; shift < _matrix.Period - taps[0] && taps[^1] + shift < PeriodColumns.Reach; shift++)
        {
            if (shift != 0 && Math.Abs(_matrix.Bias(taps, shift)) is var bias && _matrix.IsSignificant(bias) && !Groups.Explains(taps, shift))
            {
                Add(_finder.Minimise(new FoundCheck(Array.ConvertAll(taps, tap => tap + shift), bias)));
            }
        }
    }

    private bool Add(FoundCheck check)
    {
        int origin = (int)Integers.RoundDown(check.Taps[0], _matrix.Period);
        int[] taps = Array.ConvertAll(check.Taps, tap => tap - origin);
        IsPatterned |= check.IsPattern;
        if (check.IsTrivial || Groups.Explains(taps) || _checks.Exists(other => other.Taps.AsSpan().SequenceEqual(taps)))
        {
            return false;
        }

        _checks.Add(check with { Taps = taps });
        Reliability = Math.Max(Reliability, NearMiss.Reliability(check.Bias, taps.Length, _matrix.Rows));
        return true;
    }

    private bool IsReliable(FoundCheck check) =>
        !check.IsTrivial && check.Bias + (1 / Math.Sqrt(_matrix.Rows)) >= LeastShareOfExpected * Math.Pow(Reliability, check.Taps.Length);
}
