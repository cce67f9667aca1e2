using StreamRecog.Algebra;
using StreamRecog.Chains;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Standards;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>Takes well-known codes and blind leads through to verified links.</summary>
internal sealed class CodeFinder(SearchOptions options, InterleaverSpace space)
{
    /// <summary>The cost of the step that tries every short check behind every small interleaver.</summary>
    public const int SmallInterleaversCost = 300;

    private const double LeastPeriods = 3;
    private const double SparseBias = 0.1;
    private const int UsualLength = 7;
    private const int MostOutputsReordered = 4;

    // The interleavers and mappings that any effort tries, rounded up.
    private const double Log10Interleavers = 4.5;
    private const double Log10Mappings = 1;

    // With less evidence than this a near miss could pass for the truth, unless it has been compared with its rivals.
    private const double BeyondDoubt = 18;

    // Once one link is verified, leads much weaker than its own are only its near misses.
    private const double RivalShare = 0.8;

    private readonly IntRange _lengths = options.RangeOf(SearchOptions.ConstraintLength) ?? new(CodeSolver.Shortest, ConvolutionalCode.MaxConstraintLength);

    /// <summary>Tries known codes behind fronts on the latest <paramref name="bits"/>, with some tests for a first look at each.</summary>
    public List<Sighting> Known(SearchContext context, int bits, IEnumerable<ConvolutionalCode> codes, Front[] fronts, Func<int, int> tests, double bar)
    {
        var part = context.Tail(bits);
        ConvolutionalCode[] allowed = [.. codes.Where(code => _lengths.Contains(code.ConstraintLength))];
        var subjects = Array.ConvertAll(Array.ConvertAll(allowed, Telltale), check => (Check: check, Tests: tests(check.Lightest.Taps.Length)));
        var fits = FrontRanking.Best(part, subjects, fronts, bar);
        return Exhaust(fits, fit => fit.Evidence, fit =>
        {
            var proposal = Propose(allowed[fit.Subject], fit, part.Window);
            var sighting = Verify(proposal, context.Window, wellKnown: true);

            // One check may belong to another code too, and a stream may have more redundancy than the code explains.
            bool incomplete = sighting is null ? fit.Evidence >= BeyondDoubt / 2 : HasMoreChecks(proposal);
            var lead = new Lead(part.Window, fit.Front, proposal.Offset, subjects[fit.Subject].Check.Lightest.Taps, fit.Evidence);
            List<Sighting> found = incomplete ? Follow(context, lead) : [];
            if (sighting is not null)
            {
                var rivals = RunnersUp(fits, fit, other => allowed[other.Subject]);
                found.Insert(0, Challenge(context, proposal, sighting with { RunnersUp = rivals }, wellKnown: true));
            }

            return found;
        });
    }

    /// <summary>Follows blind leads, the strongest first.</summary>
    public List<Sighting> Blind(SearchContext context, IEnumerable<Lead> leads) => Exhaust(leads, lead => lead.Evidence, lead => Follow(context, lead));

    private static List<Sighting> Exhaust<T>(IEnumerable<T> strongestFirst, Func<T, double> evidence, Func<T, List<Sighting>> follow)
    {
        List<Sighting> found = [];
        double bar = 0;
        foreach (var item in strongestFirst.TakeWhile(item => evidence(item) >= bar))
        {
            found.AddRange(follow(item));
            bar = bar == 0 && found.Count > 0 ? RivalShare * evidence(item) : bar;
        }

        return found;
    }

    // The longest check involves the most outputs, so it tells a code from its relatives best.
    private static ParityChecks Telltale(ConvolutionalCode code) =>
        code.Checks.All.Length == 1 ? code.Checks : new ParityChecks(code.Checks.Period, [code.Checks.All.MaxBy(check => check.Span)!]);

    // At high noise a low-rate code shows its lightest check long before the others, and that one alone reads as a punctured code.
    private static bool MayHideChecks(ConvolutionalCode code, Sighting sighting)
    {
        const int HeavyCheck = 13, AmpleBits = 250_000;
        double bits = sighting.To - sighting.From, evidence = Math.Pow(1 - (2 * sighting.ErrorRate), HeavyCheck) * Math.Sqrt(bits / code.Sent.Length);
        return code.Puncture is not null && evidence < 9 && bits < AmpleBits;
    }

    // Enough for the link to stand six deviations above noise again.
    private static int TestsFor(Sighting sighting) =>
        (int)Math.Clamp(36 * (sighting.To - sighting.From) / (sighting.Evidence * sighting.Evidence), 256, 8192);

    private static Proposal Propose(ConvolutionalCode code, Fit fit, SearchWindow window)
    {
        long offset = window.Start + fit.Phase;
        return new Proposal(code, fit.Front, offset, Reconstruction.Restore(window, fit.Front.Map, offset, code.Checks.Period));
    }

    private static bool HasMoreChecks(Proposal proposal)
    {
        var checks = proposal.Code.Checks;
        return proposal.Code.Cycle is not (1, > 2)
            && CheckCollector.For(proposal.Values, checks.Period, checks.Lightest)[0].Checks.Length > checks.All.Length;
    }

    private static RunnerUp[] RunnersUp(Fit[] fits, Fit chosen, Func<Fit, ConvolutionalCode> codeOf) =>
        [.. fits.Where(fit => fit != chosen).Select(fit => new RunnerUp(fit.Front.Behind(codeOf(fit)), fit.Evidence / chosen.Evidence))];

    // A short interleaver can hide in a punctured code, and the longer the code, the likelier it is that one does.
    private static int SettledAtCost(ConvolutionalCode code) =>
        code.Puncture is null ? 0 : code.ConstraintLength <= UsualLength ? SmallInterleaversCost : int.MaxValue;

    private List<Sighting> Follow(SearchContext context, Lead lead) =>
        [.. from proposal in Reconstruction.Of(lead, context.Window)
            where _lengths.Contains(proposal.Code.ConstraintLength)
            let sighting = Verify(proposal, context.Window, wellKnown: false)
            where sighting is not null && (context.IsLastChance || !MayHideChecks(proposal.Code, sighting))
            from each in Undelayed(context, proposal.Code, sighting).Prepend(Challenge(context, proposal, sighting, wellKnown: false))
            select each];

    // An interleaver that only delays some outputs looks like a longer code whose generators are shifted against each other.
    private IEnumerable<Sighting> Undelayed(SearchContext context, ConvolutionalCode code, Sighting sighting)
    {
        int[] trimmed = [.. code.Generators.Select(generator => generator >> int.TrailingZeroCount(generator))];
        int length = int.Log2(trimmed.Max()) + 1;
        if (length == code.ConstraintLength || length < CodeSolver.Shortest || code.Puncture is not null || trimmed.Length > MostOutputsReordered)
        {
            return [];
        }

        var aligned = new ConvolutionalCode(length, trimmed.Select(generator => generator << (length - 1 - int.Log2(generator))));
        ConvolutionalCode[] orders = [.. aligned.Reorderings().Distinct()];
        Front[] delaying = [.. space.Plain.Concat(space.Small).Concat(space.Large).Where(front => sighting.Link.Chain.Period % front.Map.Period == 0)];
        return orders
            .SelectMany(each => FrontRanking.Best(context, [(Telltale(each), TestsFor(sighting))], delaying, bar: 3).Select(fit => Propose(each, fit, context.Window)))
            .Select(proposal => Verify(proposal, context.Window, wellKnown: false))
            .OfType<Sighting>();
    }

    // Now that the code is known, every interleaver can be tried cheaply, and one of them may fit better.
    private Sighting Challenge(SearchContext context, Proposal proposal, Sighting sighting, bool wellKnown)
    {
        var front = proposal.Front;
        if (front is not { Interleaver: not null, Mapping: null } || (sighting.Evidence >= BeyondDoubt && space.Small.Contains(front)))
        {
            return sighting;
        }

        var rivals = space.Small.Concat(space.Large).Concat(space.WithStride(front.Stride, context.Window.Length)).DistinctBy(each => each.Interleaver);
        var fits = FrontRanking.Best(context, [(Telltale(proposal.Code), TestsFor(sighting))], rivals, bar: 3);
        var best = fits.Take(1).Select(fit => Verify(Propose(proposal.Code, fit, context.Window), context.Window, wellKnown)).FirstOrDefault();
        bool beaten = best is not null && best.Evidence > sighting.Evidence + (2 * sighting.Level.Variance / sighting.Evidence);
        return (beaten ? best! : sighting) with { RunnersUp = RunnersUp(fits, fits.FirstOrDefault(), _ => proposal.Code) };
    }

    // A payload of mostly zeros biases the coded bits, and with them every sum that involves few payload bits. Such sums can
    // pass for another code on a noisy channel. The power is empirical: their apparent 1 - 2p is near the bias to the 0.2.
    private static bool IsSparsity(double bias, Sighting sighting) => 1 - (2 * sighting.ErrorRate) < Math.Pow(bias, 0.12) && bias > SparseBias;

    private static ReadOnlySpan<sbyte> ChannelOf(Sighting sighting, SearchWindow window)
    {
        var view = new LinkView(sighting.Link);
        return window.Fresh.AsSpan((int)(view.StartOf(sighting.From) - window.Start)..(int)(view.EndOf(sighting.To) - window.Start));
    }

    private static Sighting? Verify(Proposal proposal, SearchWindow window, bool wellKnown)
    {
        var (code, front, offset, values) = proposal;
        if (Polarity.Explain(code, front, values) is not { } chain)
        {
            return null;
        }

        int rank = Array.IndexOf(WellKnownCodes.Common, code) is >= 0 and int common ? common : Array.IndexOf(WellKnownCodes.All, code);
        int outputs = code.Generators.Count;
        double log10Chains = (outputs * Math.Log10(2))
            + (rank >= 0 ? Math.Log10(10.0 * (rank + 1)) : 2 + (outputs * (code.ConstraintLength + code.Steps - 1) * Math.Log10(2)))
            + (front.Interleaver is null ? 0 : Log10Interleavers)
            + (chain.Stages[^1] is Mapping.SymbolMapping ? Log10Mappings : 0);
        if (Verifier.Verify(window, new Link(chain, Integers.Mod(offset, chain.Period)), log10Chains, LeastPeriods) is not { } sighting)
        {
            return null;
        }

        var channel = ChannelOf(sighting, window);
        double bias = Math.Abs(Tally.Of(channel, 1).Bias);
        int settledAt = Math.Max(wellKnown ? 0 : SettledAtCost(code), bias > SparseBias ? SmallInterleaversCost : 0);
        return Mimicry.HoldsAtMostShifts(Telltale(code).Lightest, front.Map, chain.Period, channel) || IsSparsity(bias, sighting)
            ? null
            : sighting with { Simplicity = (code.ConstraintLength, rank < 0 ? int.MaxValue : rank), SettledAtCost = settledAt };
    }
}
